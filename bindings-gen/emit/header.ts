// NAME.h, and the NAME_impl.c that --stubs adds.
import { docComment, inlineComment, joinBlocks, stringLiteral } from './c-text.ts';
import { banner, includeGuard, type Plan } from './plan.ts';
import { formatPrototype, type Prototype } from './prototypes.ts';

function section(title: string, prototypes: Prototype[]): string[][] {
  const blocks = prototypes.map((each) => [...docComment(each.doc), formatPrototype(each, ';')]);
  return blocks.length > 0 ? [[`/* ---- ${title} ---- */`], ...blocks] : [];
}

export function emitHeader(plan: Plan): string {
  const guard = includeGuard(plan);
  return joinBlocks([
    [inlineComment(banner(plan)), ...docComment(plan.module.doc), `#ifndef ${guard}`, `#define ${guard}`],
    ['#include <txiki/bindings.h>'],
    ['#ifdef __cplusplus', 'extern "C" {', '#endif'],
    ...plan.declarations.map((declaration) => declaration.lines),
    ...section('What the host implements', plan.implemented),
    ...section('What the glue provides', plan.services),
    ['#ifdef __cplusplus', '}', '#endif'],
    ['#endif'],
  ]);
}

function stubResult(result: string): string[] {
  if (result === 'void') return [];
  if (result === 'JSValue') return ['    return JS_UNDEFINED;'];
  if (result.endsWith('*')) return ['    return NULL;'];
  return [/^(bool|double|float|u?int\d+_t)$/.test(result) ? '    return 0;' : `    return (${result}){0};`];
}

function stub(prototype: Prototype): string[] {
  const canFail = prototype.parameters[0]?.name === 'call' && !prototype.name.endsWith('_finalize');
  const unused = prototype.parameters.slice(canFail ? 1 : 0).map((parameter) => `    (void)${parameter.name};`);
  const failure = `    TJS_Fail(call, NULL, "ERR_NOT_IMPLEMENTED", ${stringLiteral(`${prototype.name}() is not implemented`)});`;
  return [
    formatPrototype(prototype, ' {'),
    ...unused,
    ...(canFail ? [failure] : []),
    ...stubResult(prototype.result),
    '}',
  ];
}

export function emitStubs({ module, implemented }: Plan): string {
  return joinBlocks([
    [inlineComment(`Implements ${module.name}.idl.ts. txiki-bindgen never overwrites this file.`)],
    [`#include "${module.name}.h"`],
    ...implemented.map(stub),
  ]);
}

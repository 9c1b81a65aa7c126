// The C that calls the host's functions.
import type { NativeFunction, ScalarName, Type } from '../model.ts';
import { isEmpty, storedFields } from '../type-graph.ts';
import { LINE_WIDTH, wrapList } from './c-text.ts';
import type { Names } from './names.ts';

/** How a scalar is checked and made without the tables. */
interface InlineScalar {
  local: string;
  read: (value: string, local: string) => string;
  make: string;
}

function inlineInteger(bits: number, isSigned: boolean): InlineScalar {
  const range = isSigned ? `INT${bits}_MIN, INT${bits}_MAX` : `0, UINT${bits}_MAX`;
  const make = bits === 32 && !isSigned ? 'JS_NewUint32' : 'JS_NewInt32';
  return { local: 'int64_t', read: (value, local) => `tjs_glue_integer(${value}, ${range}, &${local})`, make };
}

function inlineScalar(local: string, reader: string, make: string): InlineScalar {
  return { local, read: (value, name) => `${reader}(${value}, &${name})`, make };
}

const INLINE_SCALARS: Partial<Record<ScalarName, InlineScalar>> = {
  boolean: inlineScalar('bool', 'tjs_glue_bool', 'JS_NewBool'),
  number: inlineScalar('double', 'tjs_glue_number', 'tjs_glue_new_number'),
  f32: inlineScalar('double', 'tjs_glue_float', 'tjs_glue_new_number'),
  i8: inlineInteger(8, true),
  u8: inlineInteger(8, false),
  i16: inlineInteger(16, true),
  u16: inlineInteger(16, false),
  i32: inlineInteger(32, true),
  u32: inlineInteger(32, false),
};

function inlineFormOf(type: Type): InlineScalar | undefined {
  return type.kind === 'scalar' ? INLINE_SCALARS[type.name] : undefined;
}

/** Calls the host's function with arguments that the library converted. */
export function emitInvoker(each: NativeFunction, struct: string | undefined, names: Names): string[] {
  const hasResult = each.mode !== 'promise' && !isEmpty(each.result);
  const values = [
    'call',
    ...(each.self ? ['self'] : []),
    ...storedFields(each.parameters).map((parameter) => `given->${parameter.cName}`),
    ...(each.mode === 'promise' ? ['result'] : []),
  ];
  const unused = [!each.self && 'self', !struct && 'arguments', !hasResult && each.mode !== 'promise' && 'result'];
  const target = hasResult ? `*(${names.pointer(each.result)})result = ` : '';
  return [
    `static void glueInvoke_${each.cName}(TJSCall *call, void *self, void *arguments, void *result) {`,
    ...unused.flatMap((name) => (name ? [`    (void)${name};`] : [])),
    ...(struct ? [`    const ${struct} *given = arguments;`] : []),
    wrapList(`    ${target}${names.symbol(each.cName)}(`, values, ');'),
    '}',
  ];
}

/** An argument of a fast entry. Only a scalar has a `form`. */
interface InlineArgument {
  kind: Type['kind'];
  form: InlineScalar | undefined;
  value: string;
  local: string;
  cType: string;
}

/** Runs `call`, which sets `value`, while the text of each string is borrowed. */
function borrowStrings(strings: InlineArgument[], call: string[]): string[] {
  const conversions = strings.map(({ value, local }, index) => {
    const previous = strings[index - 1]?.local;
    const text = `tjs_glue_string(ctx, ${value})`;
    return `    TJSString ${local} = ${previous ? `${previous}.data ? ${text} : ${previous}` : text};`;
  });
  return [
    '    JSValue value = JS_EXCEPTION;',
    ...conversions,
    `    if (${strings[strings.length - 1].local}.data) {`,
    ...call,
    '    }',
    ...strings.map(({ local }) => `    JS_FreeCString(ctx, ${local}.data);`),
    '    return value;',
  ];
}

/**
 * For a function that takes scalars, strings and `unknown`, and gives a scalar: an entry that does it all inline, and leaves only
 * bad arguments to the library.
 */
export function emitFastEntry(each: NativeFunction, names: Names): string[] | undefined {
  const output = inlineFormOf(each.result);
  const isInline = each.parameters.every(({ type }) => ['string', 'unknown'].includes(type.kind) || inlineFormOf(type));
  if (each.mode !== 'sync' || !isInline || !(output || each.result.kind === 'void')) return undefined;
  const inputs = each.parameters.map(({ type }, index): InlineArgument => {
    // The engine pads `argv` only as far as the required parameters. Of the inline types, only `unknown` can be optional.
    const value = index < each.requiredCount ? `argv[${index}]` : `argc > ${index} ? argv[${index}] : JS_UNDEFINED`;
    const local = type.kind === 'unknown' ? value : `argument${index}`;
    return { kind: type.kind, form: inlineFormOf(type), value, local, cType: names.cType(type) };
  });
  const strings = inputs.filter(({ kind }) => kind === 'string');
  const self = each.self ? 'self' : 'NULL';
  const checks = [
    ...(each.self ? ['!self'] : []),
    ...inputs.flatMap(({ form, value, local }) => (form ? [`!${form.read(value, local)}`] : [])),
    ...strings.map(({ value }) => `!JS_IsString(${value})`),
  ];
  const condition = checks.join(checks.join(' || ').length + 12 > LINE_WIDTH ? ' ||\n        ' : ' || ');
  const values = [
    '&call',
    ...(each.self ? ['self->pointer'] : []),
    ...inputs.map(({ form, local, cType }) => (!form || form.local === cType ? local : `(${cType})${local}`)),
  ];
  const parameters = [
    'JSContext *ctx',
    'JSValueConst this_value',
    'int argc',
    'JSValueConst *argv',
    'int index',
    'void *instance',
  ];
  const fallback = [
    `    if (${condition}) {`,
    '        return TJS_GlueCall(ctx, this_value, argc, argv, index, instance);',
    '    }',
  ];
  const target = output ? `${names.cType(each.result)} result = ` : '';
  const call = (indent: string, destination: string): string[] => [
    `${indent}TJSCall call;`,
    `${indent}tjs_glue_begin(&call, instance, ${self});`,
    wrapList(`${indent}${target}${names.symbol(each.cName)}(`, values, ');'),
    `${indent}${destination} tjs_glue_end(&call, ${self}, ${output ? `${output.make}(ctx, result)` : 'JS_UNDEFINED'});`,
  ];
  return [
    wrapList(`static JSValue glueEnter_${each.cName}(`, parameters, ') {'),
    ...(each.self
      ? [`    TJSGlueObject *self = tjs_glue_self(instance, this_value, &${names.classTable(each.self)});`]
      : []),
    ...inputs.flatMap(({ form, local }) => (form ? [`    ${form.local} ${local};`] : [])),
    ...(checks.length > 0 ? fallback : ['    (void)ctx, (void)this_value, (void)argc, (void)argv, (void)index;']),
    ...(strings.length > 0 ? borrowStrings(strings, call('        ', 'value =')) : call('    ', 'return')),
    '}',
  ];
}

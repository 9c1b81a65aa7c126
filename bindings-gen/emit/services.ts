// The functions that the glue provides to the host.
import type { CallbackType } from '../model.ts';
import { isEmpty, isPlain, storedFields } from '../type-graph.ts';
import { initializer, stringLiteral, wrapList } from './c-text.ts';
import type { Plan } from './plan.ts';
import { formatPrototype, type ServicePrototype } from './prototypes.ts';
import type { TypeTables } from './type-tables.ts';

function callbackSignature(callback: CallbackType, tables: TypeTables): string {
  return initializer(`static const TJSGlueSignature glueSignature_${callback.name} = `, {
    module: '&glueModule',
    label: stringLiteral(`${callback.name} callback`),
    parameters: tables.parameters(callback, callback.name).table,
    result: tables.of(callback.result),
  });
}

function callbackBody(prototype: ServicePrototype, kind: string, callback: CallbackType, tables: TypeTables): string[] {
  const { struct } = tables.parameters(callback, callback.name);
  const given = prototype.parameters.slice(1, 1 + storedFields(callback.parameters).length).map((each) => each.name);
  const values = ['callback', `&glueSignature_${callback.name}`, struct ? '&glueArguments' : 'NULL'];
  if (kind !== 'post') values.push(isEmpty(callback.result) ? 'NULL' : 'result');
  if (kind === 'wait') values.push(isPlain(callback.result) ? 'NULL' : 'storage');
  return [
    ...(struct ? [wrapList(`    const ${struct} glueArguments = {`, given, '};')] : []),
    wrapList(`    return TJS_Glue${kind.charAt(0).toUpperCase()}${kind.slice(1)}Callback(`, values, ');'),
  ];
}

function bodyOf(prototype: ServicePrototype, { module, names }: Plan, tables: TypeTables): string[] {
  const { service } = prototype;
  switch (service.kind) {
    case 'exports':
      return ['    return TJS_GlueExports(runtime, &glueModule, user);'];
    case 'register':
      return [
        '    if (TJS_GlueSetUser(runtime, &glueModule, user) < 0) {',
        '        return -1;',
        '    }',
        `    return TJS_RegisterNativeModule(runtime, ${stringLiteral(module.specifier)}, ${names.symbol('exports')}, user);`,
      ];
    case 'resolve': {
      const { result } = service.function;
      return [
        initializer('    static const TJSGlueSignature signature = ', {
          module: '&glueModule',
          result: tables.of(result),
        }),
        `    return TJS_GlueResolve(promise, &signature, ${isEmpty(result) ? 'NULL' : '&value'});`,
      ];
    }
    case 'wrap':
      return [`    return TJS_GlueWrap(runtime, ${tables.of(service.object)}, self);`];
    case 'unwrap':
      return [`    return TJS_GlueUnwrap(runtime, &${names.classTable(service.object)}, value);`];
    case 'invalidate':
      return [`    TJS_GlueInvalidate(runtime, &${names.classTable(service.object)}, self);`];
    case 'dispose':
      return [`    TJS_GlueDispose(runtime, &${names.classTable(service.object)}, self);`];
    default:
      return callbackBody(prototype, service.kind, service.callback, tables);
  }
}

export function emitServices(plan: Plan, tables: TypeTables): string[][] {
  const signatures = plan.types.flatMap((type) => (type.kind === 'callback' ? [callbackSignature(type, tables)] : []));
  return [
    signatures,
    ...plan.services.map((each) => [formatPrototype(each, ' {'), ...bodyOf(each, plan, tables), '}']),
  ];
}

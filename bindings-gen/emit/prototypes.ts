// The C functions of a module: those that the host implements, and those that the glue offers it.
import type { CallbackType, Declared, Field, Module, NativeFunction, ObjectType, Type } from '../model.ts';
import {
  allFunctions,
  contains,
  isConcrete,
  isEmpty,
  isPlain,
  needsClassOf,
  ownClasses,
  storedFields,
  typesOfSignature,
} from '../type-graph.ts';
import { declarator, wrapList } from './c-text.ts';
import type { Names } from './names.ts';

export interface Parameter {
  type: string;
  name: string;
}

export interface Prototype extends Declared {
  name: string;
  result: string;
  parameters: Parameter[];
}

/** Which of the glue's functions a prototype is. */
export type Service =
  | { kind: 'exports' | 'register' }
  | { kind: 'resolve'; function: NativeFunction }
  | { kind: 'call' | 'post' | 'wait'; callback: CallbackType }
  | { kind: 'wrap' | 'unwrap' | 'invalidate' | 'dispose'; object: ObjectType };

export type ServicePrototype = Prototype & { service: Service };

const CALL = { type: 'TJSCall *', name: 'call' };
const RUNTIME = { type: 'TJSRuntime *', name: 'runtime' };
const PROMISE = { type: 'TJSPromise *', name: 'promise' };

export function formatPrototype({ name, result, parameters }: Prototype, tail: string): string {
  const items = parameters.map((parameter) => declarator(parameter.type, parameter.name));
  return wrapList(`${declarator(result, name)}(`, items, `)${tail}`);
}

/** The parameters around the user's own, whose names give way to them. */
export function surround(before: Parameter[], fields: Field[], after: Parameter[], names: Names): Parameter[] {
  const fixed = [...before, ...after].map((parameter) => parameter.name);
  const taken = new Set([...fixed, ...fields.map((field) => field.cName)]);
  const own = storedFields(fields).map((field) => {
    let name = field.cName;
    while (fixed.includes(field.cName) && taken.has(name)) name += '_';
    return { type: names.cType(field.type), name };
  });
  return [...before, ...own, ...after];
}

function selfOf(type: ObjectType, names: Names): Parameter {
  return { type: names.cType(type), name: 'self' };
}

function withNote(doc: string, note: string): string {
  return [doc, note].filter((text) => text !== '').join('\n');
}

function implementationOf(each: NativeFunction, names: Names): Prototype {
  const name = names.symbol(each.cName);
  const before = each.self ? [CALL, selfOf(each.self, names)] : [CALL];
  const parameters = surround(before, each.parameters, each.mode === 'promise' ? [PROMISE] : [], names);
  const documented = storedFields(each.parameters).filter((parameter) => parameter.doc !== '');
  const notes = {
    sync: [],
    promise: [`Settle \`promise\` with ${name}_resolve() or TJS_Reject().`],
    worker: ['Called on a thread of the pool.'],
  }[each.mode];
  const doc = withNote(each.doc, [...documented.map((one) => `@param ${one.cName} ${one.doc}`), ...notes].join('\n'));
  return {
    name,
    result: each.mode === 'promise' ? 'void' : names.cType(each.result),
    parameters,
    source: each.source,
    doc,
  };
}

export function hasFinalizer(type: ObjectType): boolean {
  return type.isOwnedByScripts && isConcrete(type);
}

export function finalizerName(type: ObjectType, names: Names): string {
  return names.symbol(`${type.name}_finalize`);
}

export function classOfName(type: ObjectType, names: Names): string {
  return names.symbol(`${type.name}_class_of`);
}

export function implementedPrototypes(module: Module, types: Type[], names: Names): Prototype[] {
  const finalizers = ownClasses(types)
    .filter(hasFinalizer)
    .map((type) => ({
      name: finalizerName(type, names),
      result: 'void',
      parameters: [CALL, selfOf(type, names)],
      source: type.source,
      doc: 'Frees `self`, once scripts have disposed of it or lost it. It cannot call scripts.',
    }));
  const classOfs = types
    .filter((type): type is ObjectType => type.kind === 'object' && needsClassOf(type))
    .map((type) => ({
      name: classOfName(type, names),
      result: names.classEnum(type),
      parameters: [selfOf(type, names)],
      source: type.source,
      doc: 'Says what `self` really is, when scripts first get it.',
    }));
  return [...allFunctions(module, types).map((each) => implementationOf(each, names)), ...finalizers, ...classOfs];
}

function callbackServices(callback: CallbackType, names: Names): ServicePrototype[] {
  const before = [{ type: names.cType(callback), name: 'callback' }];
  const result = isEmpty(callback.result) ? [] : [{ type: names.pointer(callback.result), name: 'result' }];
  const storage = isPlain(callback.result) ? [] : [{ type: 'TJSStorage **', name: 'storage' }];
  const service = (kind: 'call' | 'post' | 'wait', after: Parameter[], doc: string): ServicePrototype => ({
    name: `${names.declared(callback)}_${kind}`,
    result: 'bool',
    parameters: surround(before, callback.parameters, after, names),
    source: callback.source,
    doc,
    service: { kind, callback },
  });
  const call = service('call', result, "Calls it now, on the runtime's thread. False if it threw or is gone.");
  if (typesOfSignature(callback).some((type) => contains(type, 'unknown'))) return [call];
  const post = service('post', [], 'Copies the arguments and queues the call. Any thread.');
  if (contains(callback.result, 'object', 'callback')) return [call, post];
  const freeing = storage.length > 0 ? ' Free `*storage` with TJS_FreeStorage().' : '';
  const waitDoc = `Queues the call and blocks until it is made. Any thread but the runtime's.${freeing}`;
  return [call, post, service('wait', [...result, ...storage], waitDoc)];
}

function objectServices(object: ObjectType, names: Names): ServicePrototype[] {
  const self = selfOf(object, names);
  const service = (
    kind: 'wrap' | 'unwrap' | 'invalidate' | 'dispose',
    result: string,
    doc: string,
  ): ServicePrototype => ({
    name: `${names.declared(object)}_${kind}`,
    result,
    parameters: [RUNTIME, kind === 'unwrap' ? { type: 'JSValueConst', name: 'value' } : self],
    source: object.source,
    doc,
    service: { kind, object },
  });
  const canWrap = isConcrete(object) || needsClassOf(object);
  return [
    ...(canWrap
      ? [service('wrap', 'JSValue', "The script's object for `self`, as if a function had returned it.")]
      : []),
    service('unwrap', self.type, 'The native object, or NULL when `value` is none that can be used.'),
    service(
      'invalidate',
      'void',
      'Call it before you destroy `self`: scripts can no longer use it, and no finalizer runs.',
    ),
    ...(object.isOwnedByScripts ? [service('dispose', 'void', 'Does what [Symbol.dispose]() does.')] : []),
  ];
}

function resolveService(each: NativeFunction, names: Names): ServicePrototype {
  const value = isEmpty(each.result) ? [] : [{ type: names.cType(each.result), name: 'value' }];
  const thread = contains(each.result, 'unknown') ? "The runtime's thread only." : 'Any thread.';
  return {
    name: names.symbol(`${each.cName}_resolve`),
    result: 'bool',
    parameters: [PROMISE, ...value],
    source: each.source,
    doc: `Settles and frees \`promise\`. ${thread} False if the value cannot reach the runtime.`,
    service: { kind: 'resolve', function: each },
  };
}

export function servicePrototypes(module: Module, types: Type[], names: Names): ServicePrototype[] {
  const entry = (kind: 'exports' | 'register', result: string, doc: string): ServicePrototype => ({
    name: names.symbol(kind),
    result,
    parameters: [RUNTIME, { type: 'void *', name: 'user' }],
    source: module.source,
    doc,
    service: { kind },
  });
  const promising = allFunctions(module, types).filter((each) => each.mode === 'promise');
  return [
    entry('register', 'int', `Lets scripts import "${module.specifier}". TJS_GetModuleData() gives \`user\`. 0 or -1.`),
    entry('exports', 'JSValue', 'An object with the exports, for a host that offers them some other way.'),
    ...promising.map((each) => resolveService(each, names)),
    ...types.flatMap((type) => (type.kind === 'callback' ? callbackServices(type, names) : [])),
    ...ownClasses(types).flatMap((type) => objectServices(type, names)),
  ];
}

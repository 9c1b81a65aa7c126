// Making and walking the model's types.
import type { BufferName, Field, Member, Module, NativeFunction, ObjectType, ScalarName, Type } from './model.ts';

export const VOID: Type = { kind: 'void' };
export const STRING: Type = { kind: 'string' };
export const UNKNOWN: Type = { kind: 'unknown' };
export const SIGNAL: Type = { kind: 'signal' };

/** Makes the types that have no declaration, each of them once. */
export class TypeFactory {
  readonly #made = new Map<Type, Map<string, Type>>();

  #intern(item: Type, key: string, type: Type): Type {
    const siblings = this.#made.get(item) ?? new Map<string, Type>();
    const interned = siblings.get(key) ?? type;
    this.#made.set(item, siblings.set(key, interned));
    return interned;
  }

  scalar(name: ScalarName): Type {
    return this.#intern(VOID, name, { kind: 'scalar', name });
  }

  buffer(name: BufferName): Type {
    return this.#intern(VOID, name, { kind: 'buffer', name });
  }

  wrapper(kind: 'array' | 'record' | 'iterator' | 'box', item: Type): Type {
    return this.#intern(item, kind, { kind, item });
  }

  optional(item: Type, allowsUndefined: boolean, allowsNull: boolean): Type {
    if (item === VOID || (!allowsUndefined && !allowsNull)) return item;
    const type: Type = { kind: 'optional', item, allowsUndefined, allowsNull };
    return this.#intern(item, `optional ${allowsUndefined} ${allowsNull}`, type);
  }
}

export function isPointer(type: Type): boolean {
  return type.kind === 'object' || type.kind === 'callback' || type.kind === 'signal' || type.kind === 'box';
}

/** Whether an optional is only its item, with NULL for none. */
export function isBarePointer(type: Type): boolean {
  return type.kind === 'optional' && isPointer(type.item) && type.allowsUndefined !== type.allowsNull;
}

/** Whether C has nothing to hold for it. */
export function isEmpty(type: Type): boolean {
  return type.kind === 'void' || type.kind === 'literal';
}

export function storedFields(fields: Field[]): Field[] {
  return fields.filter((field) => !isEmpty(field.type));
}

/** The types of the values within a value. */
export function partsOf(type: Type): Type[] {
  if ('fields' in type) return type.fields.map((field) => field.type);
  return 'item' in type ? [type.item] : [];
}

/** The parts that a C struct holds by value. */
export function embeddedPartsOf(type: Type): Type[] {
  return 'fields' in type || type.kind === 'optional' ? partsOf(type) : [];
}

/** `roots` and all that they lead to, each after the types that it leads to, as far as cycles allow. */
export function reachable(roots: Type[], next: (type: Type) => Type[]): Type[] {
  const seen = new Set<Type>();
  const order: Type[] = [];
  const visit = (type: Type): void => {
    if (seen.has(type)) return;
    seen.add(type);
    next(type).forEach(visit);
    order.push(type);
  };
  roots.forEach(visit);
  return order;
}

export function contains(type: Type, ...kinds: Type['kind'][]): boolean {
  return reachable([type], partsOf).some((part) => kinds.includes(part.kind));
}

/** Whether a value holds no pointer and no JSValue. */
export function isPlain(type: Type): boolean {
  const plainKinds = ['void', 'scalar', 'literal', 'enum', 'struct', 'tuple', 'union', 'optional'];
  return reachable([type], embeddedPartsOf).every((part) => plainKinds.includes(part.kind));
}

export function functionsOf(members: Member[]): NativeFunction[] {
  return members.flatMap((member) => ('overloads' in member ? member.overloads : []));
}

export function typesOfSignature(signature: { parameters: Field[]; result: Type }): Type[] {
  return [...signature.parameters.map((parameter) => parameter.type), signature.result];
}

function typesOfMembers(members: Member[]): Type[] {
  return members.flatMap((member) =>
    'overloads' in member ? member.overloads.flatMap(typesOfSignature) : member.type,
  );
}

function mentionedBy(type: Type): Type[] {
  if (type.kind === 'callback') return typesOfSignature(type);
  if (type.kind !== 'object') return partsOf(type);
  const relatives = type.base ? [type.base, ...type.subclasses] : type.subclasses;
  return [...type.constructors.flatMap(typesOfSignature), ...typesOfMembers(type.members), ...relatives];
}

export function typesOf(module: Module): Type[] {
  return reachable([...module.aliases.map((alias) => alias.type), ...typesOfMembers(module.exports)], mentionedBy);
}

/** The classes and interfaces that the module implements, in the order of their declarations. */
export function ownClasses(types: Type[]): ObjectType[] {
  return types
    .filter((type): type is ObjectType => type.kind === 'object' && !type.foreignModule)
    .sort((first, second) => first.source.start - second.source.start);
}

export function allFunctions(module: Module, types: Type[]): NativeFunction[] {
  const methods = ownClasses(types).flatMap((type) => [...type.constructors, ...functionsOf(type.members)]);
  return [...functionsOf(module.exports), ...methods];
}

/** Whether an object can be of exactly this class. */
export function isConcrete(type: ObjectType): boolean {
  return !type.isAbstract || type.subclasses.length === 0;
}

/** What an object of this type can really be. */
export function concreteClassesOf(type: ObjectType): ObjectType[] {
  return [...(isConcrete(type) ? [type] : []), ...type.subclasses.flatMap(concreteClassesOf)];
}

export function needsClassOf(type: ObjectType): boolean {
  return type.isGivenToScripts && type.subclasses.length > 0;
}

/** Turns each field through which a type would contain itself into a pointer. */
export function boxRecursiveFields(module: Module, factory: TypeFactory): void {
  const recursive = typesOf(module).flatMap((owner) =>
    owner.kind === 'struct' || owner.kind === 'tuple'
      ? owner.fields.filter((field) => reachable([field.type], embeddedPartsOf).includes(owner))
      : [],
  );
  for (const field of recursive) {
    const { type } = field;
    field.type =
      type.kind === 'optional'
        ? factory.optional(factory.wrapper('box', type.item), type.allowsUndefined, type.allowsNull)
        : factory.wrapper('box', type);
  }
}

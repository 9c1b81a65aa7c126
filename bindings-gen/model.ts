// What an interface file says, as plain data. Types form a graph that may have cycles, and equal types are one object.
// A `cName` lacks the module's prefix.

/** A stretch of a source file. */
export interface Source {
  path: string;
  text: string;
  start: number;
  end: number;
}

export interface Declared {
  source: Source;
  doc: string;
}

export type LiteralValue = string | number | boolean | null | undefined;

export const INTEGER_NAMES = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32'] as const;
export const BIGINT_NAMES = ['i64', 'u64'] as const;
export type ScalarName = (typeof INTEGER_NAMES)[number] | (typeof BIGINT_NAMES)[number] | 'f32' | 'number' | 'boolean';

export const BUFFER_NAMES = [
  'ArrayBuffer',
  'ArrayBufferView',
  'DataView',
  'Uint8ClampedArray',
  'Int8Array',
  'Uint8Array',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'BigInt64Array',
  'BigUint64Array',
  'Float32Array',
  'Float64Array',
] as const;
export type BufferName = (typeof BUFFER_NAMES)[number];

/** A field, a tuple's item, a parameter or a union's case. */
export interface Field extends Declared {
  name: string;
  cName: string;
  type: Type;
}

export interface EnumMember extends Declared {
  name: string;
  value: LiteralValue;
  constant: number;
}

export interface EnumType extends Declared {
  kind: 'enum';
  name: string;
  members: EnumMember[];
}

export interface StructType extends Declared {
  kind: 'struct';
  name: string;
  fields: Field[];
}

export interface TupleType extends Declared {
  kind: 'tuple';
  name: string;
  fields: Field[];
  requiredCount: number;
}

export interface UnionType extends Declared {
  kind: 'union';
  name: string;
  /** Its cases. */
  fields: Field[];
  discriminant?: { name: string; values: LiteralValue[] };
}

export interface OptionalType {
  kind: 'optional';
  item: Type;
  allowsUndefined: boolean;
  allowsNull: boolean;
}

/** A box is the pointer that keeps a type from containing itself. */
export interface WrapperType {
  kind: 'array' | 'record' | 'iterator' | 'box';
  item: Type;
  /** Only for one that is its own item, and so cannot be named after that. */
  name?: string;
}

export interface Signature {
  parameters: Field[];
  requiredCount: number;
  hasRest: boolean;
  result: Type;
}

export interface CallbackType extends Declared, Signature {
  kind: 'callback';
  name: string;
}

export interface ObjectType extends Declared {
  kind: 'object';
  name: string;
  /** The name of the interface file that implements it, when that is another. */
  foreignModule?: string;
  base?: ObjectType;
  subclasses: ObjectType[];
  isOwnedByScripts: boolean;
  isAbstract: boolean;
  /** Whether C gives it to scripts other than through a constructor. */
  isGivenToScripts: boolean;
  constructors: NativeFunction[];
  members: Member[];
}

export type Type =
  | { kind: 'void' | 'string' | 'unknown' | 'signal' }
  | { kind: 'scalar'; name: ScalarName }
  | { kind: 'buffer'; name: BufferName }
  | { kind: 'literal'; value: LiteralValue }
  | EnumType
  | StructType
  | TupleType
  | UnionType
  | OptionalType
  | WrapperType
  | CallbackType
  | ObjectType;

export interface NativeFunction extends Declared, Signature {
  /** How errors name it: "Polygon.moveBy()". */
  label: string;
  cName: string;
  /** For the last two, `result` is what the promise is resolved with. */
  mode: 'sync' | 'promise' | 'worker';
  self?: ObjectType;
}

export type Member = Declared & { name: string; isStatic: boolean } & (
    | { kind: 'function' | 'iterator' | 'getter' | 'setter' | 'constant'; overloads: NativeFunction[] }
    | { kind: 'literal'; type: Type & { kind: 'literal' }; cName: string }
    | { kind: 'enum'; type: EnumType }
    | { kind: 'class'; type: ObjectType }
  );

export interface Alias extends Declared {
  name: string;
  type: Type;
}

export interface Module extends Declared {
  /** The file's name without `.idl.ts`. */
  name: string;
  specifier: string;
  exports: Member[];
  /** Every name that was given to a type. */
  aliases: Alias[];
}

export interface Problem {
  source: Source;
  message: string;
  /** What to write instead. */
  hint?: string;
}

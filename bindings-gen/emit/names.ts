// The C name of everything in a module.
import type { BufferName, EnumType, Module, ObjectType, ScalarName, Type, UnionType, WrapperType } from '../model.ts';
import { pascalCase, snakeCase } from '../spelling.ts';
import { isBarePointer } from '../type-graph.ts';

const SCALAR_TYPES: Record<ScalarName, string> = {
  boolean: 'bool',
  number: 'double',
  f32: 'float',
  i8: 'int8_t',
  u8: 'uint8_t',
  i16: 'int16_t',
  u16: 'uint16_t',
  i32: 'int32_t',
  u32: 'uint32_t',
  i64: 'int64_t',
  u64: 'uint64_t',
};

const BYTE_BUFFERS: BufferName[] = ['ArrayBuffer', 'ArrayBufferView', 'DataView', 'Uint8Array', 'Uint8ClampedArray'];

/** "OptionalStringArray" is an optional array, so an array of optionals is "ArrayOfOptionalString". */
function startsWithQualifier(type: Type): boolean {
  if (type.kind === 'optional') return true;
  return 'item' in type && !type.name && startsWithQualifier(type.item);
}

function wrapperName(word: string, item: Type): string {
  return startsWithQualifier(item) ? `${word}Of${baseName(item)}` : baseName(item) + word;
}

/** A type's name without the module's prefix. */
export function baseName(type: Type): string {
  switch (type.kind) {
    case 'scalar':
      return pascalCase(type.name);
    case 'signal':
      return 'AbortSignal';
    case 'optional':
      return (type.allowsUndefined ? 'Optional' : '') + (type.allowsNull ? 'Nullable' : '') + baseName(type.item);
    case 'box':
      return wrapperName('Pointer', type.item);
    case 'array':
    case 'record':
    case 'iterator':
      return type.name ?? wrapperName(pascalCase(type.kind), type.item);
    default:
      return 'name' in type ? type.name : pascalCase(type.kind);
  }
}

export function modulePrefix(prefix: string, moduleName: string): string {
  return `${prefix}${/^[A-Za-z]\w*$/.test(moduleName) ? moduleName : snakeCase(moduleName)}_`;
}

export class Names {
  readonly #prefix: string;
  readonly #module: string;

  constructor(module: Module, prefix: string) {
    this.#prefix = prefix;
    this.#module = modulePrefix(prefix, module.name);
  }

  symbol(name: string): string {
    return this.#module + name;
  }

  macro(name: string): string {
    return this.symbol(name).toUpperCase();
  }

  /** The name of the struct, enum or typedef that is generated for a type. */
  declared(type: Type): string {
    const isForeign = type.kind === 'object' && type.foreignModule;
    return isForeign ? modulePrefix(this.#prefix, isForeign) + type.name : this.symbol(baseName(type));
  }

  /** How a value of the type is declared. */
  cType(type: Type): string {
    switch (type.kind) {
      case 'void':
      case 'literal':
        return 'void';
      case 'scalar':
        return SCALAR_TYPES[type.name];
      case 'string':
        return 'TJSString';
      case 'unknown':
        return 'JSValue';
      case 'signal':
        return 'TJSAbortSignal *';
      case 'buffer':
        return BYTE_BUFFERS.includes(type.name) ? 'TJSBytes' : `TJS${type.name}`;
      case 'box':
        return this.constPointer(type.item);
      case 'object':
      case 'callback':
        return `${this.declared(type)} *`;
      default:
        return type.kind === 'optional' && isBarePointer(type) ? this.cType(type.item) : this.declared(type);
    }
  }

  pointer(type: Type): string {
    const name = this.cType(type);
    return name.endsWith('*') ? `${name}*` : `${name} *`;
  }

  constPointer(type: Type): string {
    const name = this.cType(type);
    return name.endsWith('*') ? `${name}const *` : `const ${name} *`;
  }

  entry(record: WrapperType): string {
    return this.symbol(record.name ? `${record.name}Entry` : wrapperName('Entry', record.item));
  }

  /** The constant of an enum's member or a union's case. */
  constant(type: EnumType | UnionType, name: string): string {
    return this.macro(`${snakeCase(type.name)}_${snakeCase(name)}`);
  }

  tagEnum(union: UnionType): string {
    return this.symbol(`${union.name}Tag`);
  }

  classEnum(base: ObjectType): string {
    return this.symbol(`${base.name}Class`);
  }

  classConstant(base: ObjectType, concrete: ObjectType): string {
    return this.macro(`${snakeCase(base.name)}_class_${snakeCase(concrete.name)}`);
  }

  /** The table of a class, which other modules link to. */
  classTable(type: ObjectType): string {
    return `${this.declared(type)}_glue_class`;
  }
}

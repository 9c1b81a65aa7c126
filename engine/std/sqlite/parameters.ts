/** Puts a script's parameters in the order and the types that SQLite takes. */
import type { Row } from '../../native/sqlite.idl.ts';
import { asBytes, typeName } from '../arguments.ts';

/** A boolean is stored as 0 or 1. */
export type Parameter = null | boolean | number | bigint | string | ArrayBufferView | ArrayBuffer;

export type StatementParameters = Parameter[] | [readonly Parameter[]] | [Readonly<Record<string, Parameter>>];

function toCell(value: unknown, label: string | number): Row[number] {
  switch (typeof value) {
    case 'string':
      return value;
    case 'boolean':
      return Number(value);
    case 'number':
      if (Number.isNaN(value)) throw new RangeError(`SQL parameter ${label} is NaN, which SQLite would store as NULL`);
      return value;
    case 'bigint':
      if (BigInt.asIntN(64, value) !== value) throw new RangeError(`SQL parameter ${label} does not fit in 64 bits`);
      return value;
    default: {
      const bytes = value === null ? null : asBytes(value);
      if (bytes !== undefined) return bytes;
      const expected = 'null, a boolean, a number, a bigint, a string or bytes';
      throw new TypeError(`SQL parameter ${label} must be ${expected}, got ${typeName(value)}`);
    }
  }
}

function byPosition(names: string[], values: readonly unknown[]): Row {
  if (values.length !== names.length) {
    throw new RangeError(`the statement takes ${names.length} parameter(s), got ${values.length}`);
  }
  return names.map((_, index) => toCell(values[index], index + 1));
}

function byName(names: string[], values: Record<string, unknown>): Row {
  return names.map((name, index) => {
    if (name === '') throw new TypeError(`SQL parameter ${index + 1} has no name, so pass the values by position`);
    const key = Object.hasOwn(values, name) ? name : name.slice(1);
    if (!Object.hasOwn(values, key)) throw new RangeError(`SQL parameter ${name} is missing`);
    return toCell(values[key], name);
  });
}

export function arrangeParameters(names: string[], args: unknown[]): Row {
  const first = args[0];
  if (args.length !== 1 || typeof first !== 'object') return byPosition(names, args);
  if (Array.isArray(first)) return byPosition(names, first);
  const isRecord = first !== null && Object.prototype.toString.call(first) === '[object Object]';
  return isRecord ? byName(names, first as Record<string, unknown>) : byPosition(names, args);
}

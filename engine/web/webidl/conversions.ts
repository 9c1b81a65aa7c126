/**
 * Converts arguments. `place` names the class, the method and the parameter for an error, as in
 * `'Blob.slice(): start'`. An undefined optional argument is the caller's to handle.
 */

export type Dictionary = Readonly<Record<string, unknown>>;

const EMPTY_DICTIONARY: Dictionary = Object.freeze(Object.create(null));
const hasEnumerable = Function.prototype.call.bind(Object.prototype.propertyIsEnumerable);

export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

/** The error for a value of the wrong type: `wrongType(place, 'a Blob', value)`. */
export function wrongType(place: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${place} must be ${expected}, got ${value === null ? 'null' : typeof value}`);
}

/** `operation` is written as `'Headers.get()'`. */
export function requireArguments(given: number, needed: number, operation: string): void {
  if (given < needed) {
    throw new TypeError(`${operation}: ${needed} argument${needed === 1 ? '' : 's'} required, got ${given}`);
  }
}

export function toDOMString(value: unknown, place: string): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'symbol') throw wrongType(place, 'a string', value);
  return `${value}`;
}

export function toUSVString(value: unknown, place: string): string {
  return (typeof value === 'string' ? value : toDOMString(value, place)).toWellFormed();
}

export function toEnum<Value extends string>(value: unknown, allowed: readonly Value[], place: string): Value {
  const text = toDOMString(value, place) as Value;
  if (!allowed.includes(text)) throw new TypeError(`${place} must be one of '${allowed.join("', '")}', got '${text}'`);
  return text;
}

/** `unrestricted double`. */
export function toNumber(value: unknown, place: string): number {
  if (typeof value === 'symbol' || typeof value === 'bigint') throw wrongType(place, 'a number', value);
  return +(value as number);
}

export function toDouble(value: unknown, place: string): number {
  const number = toNumber(value, place);
  if (!Number.isFinite(number)) throw new TypeError(`${place} must be a finite number, got ${number}`);
  return number;
}

export function toUnsignedShort(value: unknown, place: string): number {
  return toNumber(value, place) & 0xffff;
}

export function toUnsignedLong(value: unknown, place: string): number {
  return toNumber(value, place) >>> 0;
}

export function toLongLong(value: unknown, place: string): number {
  const number = Math.trunc(toNumber(value, place));
  if (Number.isSafeInteger(number)) return number + 0;
  return Number.isFinite(number) ? Number(BigInt.asIntN(64, BigInt(number))) : 0;
}

/** An integer type with `[Clamp]`, which rounds a half to the even side. */
export function toClamped(value: unknown, min: number, max: number, place: string): number {
  const number = Math.min(Math.max(toNumber(value, place), min), max);
  const rounded = Math.round(number);
  return (rounded - number === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) || 0;
}

/** An unsigned integer type with `[EnforceRange]`. */
export function toEnforcedUnsigned(value: unknown, max: number, place: string): number {
  const number = Math.trunc(toDouble(value, place)) + 0;
  if (number < 0 || number > max) throw new TypeError(`${place} must be from 0 to ${max}, got ${number}`);
  return number;
}

export function toCallback<Callback>(value: Callback, place: string): Callback {
  if (typeof value !== 'function') throw wrongType(place, 'a function', value);
  return value;
}

/** Read each member once, in alphabetical order, inherited dictionaries first. */
export function toDictionary(value: unknown, place: string): Dictionary {
  if (value === undefined || value === null) return EMPTY_DICTIONARY;
  if (!isObject(value)) throw wrongType(place, 'an object', value);
  return value as Dictionary;
}

/** Converts a dictionary's member, or any optional value, unless it is undefined. */
export function toOptional<Value>(
  value: unknown,
  convert: (value: unknown, place: string) => Value,
  place: string,
): Value | undefined {
  return value === undefined ? undefined : convert(value, place);
}

/** For a union with a sequence in it: undefined when `value` is not iterable, so that the next type can be tried. */
export function toSequenceIfIterable<Item>(
  value: unknown,
  convert: (item: unknown, place: string) => Item,
  place: string,
): Item[] | undefined {
  const method = isObject(value) ? (value as Iterable<unknown>)[Symbol.iterator] : undefined;
  return method === undefined || method === null ? undefined : toSequenceWith(value, method, convert, place);
}

/** For a caller that has already read `method`, the value's `Symbol.iterator`. */
export function toSequenceWith<Item>(
  value: unknown,
  method: unknown,
  convert: (item: unknown, place: string) => Item,
  place: string,
): Item[] {
  if (typeof method !== 'function') throw wrongType(place, 'iterable', value);

  // Not for-of, which would look the method up again and close the iterator after an error.
  const iterator: Iterator<unknown> = Reflect.apply(method, value, []);
  if (!isObject(iterator)) throw wrongType(`${place}'s iterator`, 'an object', iterator);
  const { next } = iterator;
  const itemPlace = `${place}[]`;
  const items: Item[] = [];
  for (;;) {
    const step: IteratorResult<unknown> = Reflect.apply(next, iterator, []);
    if (!isObject(step)) throw wrongType(`${place}'s iterator result`, 'an object', step);
    if (step.done) return items;
    items.push(convert(step.value, itemPlace));
  }
}

export function toSequence<Item>(
  value: unknown,
  convert: (item: unknown, place: string) => Item,
  place: string,
): Item[] {
  const items = toSequenceIfIterable(value, convert, place);
  if (!items) throw wrongType(place, 'an iterable object', value);
  return items;
}

/** `record<K, K>`, as its entries. */
export function toRecord(
  value: unknown,
  convert: (value: unknown, place: string) => string,
  place: string,
): [string, string][] {
  if (!isObject(value)) throw wrongType(place, 'an object', value);
  const keys = Reflect.ownKeys(value);
  const entries: [string, string][] = [];
  let mayRepeat = false;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (!hasEnumerable(value, key)) continue;
    const name = convert(key, place);
    mayRepeat ||= name !== key;
    entries.push([name, convert((value as Dictionary)[key as string], place)]);
  }
  return mayRepeat ? [...new Map(entries)] : entries;
}

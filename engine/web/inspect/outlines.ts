/** What each kind of built-in object shows, apart from its own properties. */
import { promiseResult, promiseState } from '../../native/inspect.idl.ts';
import type { Outline } from './layout.ts';
import { plural, showPrimitive } from './primitives.ts';

export type ShowChild = (value: unknown) => string;

const MOST_ITEMS = 100;
const MOST_BYTES = 50;
const BOXES = [Number, String, Boolean, Symbol, BigInt];

/** Whether `value` has the internal slots that the built-in `method` needs, which no prototype can feign. */
function accepts(method: (...args: never[]) => unknown, value: object): boolean {
  try {
    Reflect.apply(method, value, []);
    return true;
  } catch {
    return false;
  }
}

function className(value: object): string | null {
  for (let owner = Object.getPrototypeOf(value); owner !== null; owner = Object.getPrototypeOf(owner)) {
    const ownConstructor: unknown = Object.getOwnPropertyDescriptor(owner, 'constructor')?.value;
    if (typeof ownConstructor === 'function' && ownConstructor.name) return ownConstructor.name;
  }
  return null;
}

function tagOf(value: object): string {
  const tag: unknown = Reflect.get(value, Symbol.toStringTag);
  return typeof tag === 'string' ? tag : '';
}

export function labelOf(value: object): string {
  const name = className(value);
  const tag = tagOf(value);
  if (name === null) return `[${tag || 'Object'}: null prototype]`;
  return tag && tag !== name && !isBuiltInCollection(value) ? `${name} [${tag}]` : name;
}

function isBuiltInCollection(value: object): boolean {
  return value instanceof Map || value instanceof Set || ArrayBuffer.isView(value);
}

export function isList(value: object): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function firstItems<Item>(items: Iterable<Item>, size: number | undefined, show: (item: Item) => string): string[] {
  const entries: string[] = [];
  for (const item of items) {
    if (entries.length === MOST_ITEMS) {
      entries.push(size === undefined ? '... more items' : `... ${plural(size - MOST_ITEMS, 'more item')}`);
      break;
    }
    entries.push(show(item));
  }
  return entries;
}

function listOutline(list: ArrayLike<unknown>, showChild: ShowChild): Outline {
  const entries: string[] = [];
  let presentIndexes: number[] | undefined;
  let index = 0;
  while (index < list.length && entries.length < MOST_ITEMS) {
    if (Object.hasOwn(list, index)) {
      entries.push(showChild(list[index++]));
      continue;
    }
    // From the keys, since a hole may be billions of items long.
    presentIndexes ??= Object.keys(list).map(Number);
    const holeStart = index;
    index = presentIndexes.find((present) => present > holeStart && Number.isInteger(present)) ?? list.length;
    entries.push(`<${plural(index - holeStart, 'empty item')}>`);
  }
  if (index < list.length) entries.push(`... ${plural(list.length - index, 'more item')}`);
  const label = labelOf(list);
  return { label: label === 'Array' ? '' : `${label}(${list.length})`, isList: true, entries };
}

function functionLabel(value: object): string {
  const name: unknown = Object.getOwnPropertyDescriptor(value, 'name')?.value;
  const hasName = typeof name === 'string' && name !== '';
  if (Function.prototype.toString.call(value).startsWith('class')) {
    const base: string | undefined = Object.getPrototypeOf(value)?.name;
    return `[class ${hasName ? name : '(anonymous)'}${base ? ` extends ${base}` : ''}]`;
  }
  return `[${className(value) ?? 'Function'}${hasName ? `: ${name}` : ' (anonymous)'}]`;
}

function errorOutline(error: Error, showChild: ShowChild): Outline {
  const name = error.name === 'Error' ? (className(error) ?? 'Error') : error.name;
  const heading = error.message ? `${name}: ${error.message}` : `${name}`;
  const frames = typeof error.stack === 'string' ? error.stack.trimEnd() : '';
  const entries = ['cause', 'errors']
    .filter((key) => Object.getOwnPropertyDescriptor(error, key)?.enumerable === false)
    .map((key) => `[${key}]: ${showChild(Reflect.get(error, key))}`);
  return { label: frames ? `${heading}\n${frames}` : `[${heading}]`, isList: false, entries, isSelfContained: true };
}

function bufferEntries(buffer: ArrayBuffer): string[] {
  if (buffer.detached) return ['(detached)'];
  const shown = new Uint8Array(buffer, 0, Math.min(buffer.byteLength, MOST_BYTES));
  const bytes = Array.from(shown, (byte) => byte.toString(16).padStart(2, '0'));
  if (buffer.byteLength > MOST_BYTES) bytes.push(`... ${plural(buffer.byteLength - MOST_BYTES, 'more byte')}`);
  return [`[Uint8Contents]: <${bytes.join(' ')}>`, `byteLength: ${buffer.byteLength}`];
}

/** A web or host object keeps its state behind enumerable getters on its prototypes, or in its `entries()`. */
function interfaceEntries(value: object, showChild: ShowChild): string[] {
  const tag = tagOf(value);
  if (tag === 'Headers' || tag === 'URLSearchParams' || tag === 'FormData') {
    const pairs = value as Iterable<[string, unknown]>;
    return firstItems(pairs, undefined, ([key, item]) => `${showChild(key)} => ${showChild(item)}`);
  }
  const entries: string[] = [];
  for (let owner = Object.getPrototypeOf(value); tag && owner !== null; owner = Object.getPrototypeOf(owner)) {
    for (const key of Object.keys(owner)) {
      const getter = Object.getOwnPropertyDescriptor(owner, key)?.get;
      if (getter && accepts(getter, value)) entries.push(`${key}: ${showChild(getter.call(value))}`);
    }
  }
  return entries;
}

function contents(value: object, showChild: ShowChild): string[] {
  const state = promiseState(value);
  if (state === 'pending') return ['<pending>'];
  if (state !== 'none') return [`${state === 'rejected' ? '<rejected> ' : ''}${showChild(promiseResult(value))}`];
  if (value instanceof WeakMap || value instanceof WeakSet) return ['<items unknown>'];
  if (value instanceof WeakRef && accepts(WeakRef.prototype.deref, value)) return [showChild(value.deref())];
  if (value instanceof ArrayBuffer && value.constructor.prototype !== value) return bufferEntries(value);
  if (value instanceof DataView) return [`byteLength: ${value.byteLength}`, `byteOffset: ${value.byteOffset}`];
  return interfaceEntries(value, showChild);
}

/** The whole text of an object that is shown like a primitive, or undefined. */
export function atomLabel(value: object): string | undefined {
  if (typeof value === 'function') return functionLabel(value);
  if (value instanceof RegExp) return RegExp.prototype.toString.call(value);
  if (value instanceof Date && accepts(Date.prototype.getTime, value)) {
    return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  }
  const box = BOXES.find((type) => value instanceof type && accepts(type.prototype.valueOf, value));
  return box && `[${box.name}: ${showPrimitive(Reflect.apply(box.prototype.valueOf, value, []))}]`;
}

export function outlineOf(value: object, showChild: ShowChild): Outline {
  const atom = atomLabel(value);
  if (atom !== undefined) return { label: atom, isList: false, entries: [], isSelfContained: true };
  if (isList(value)) return listOutline(value, showChild);
  if (value instanceof Error) return errorOutline(value, showChild);

  const label = labelOf(value);
  if (value instanceof Map && accepts(Map.prototype.keys, value)) {
    const entries = firstItems(value, value.size, ([key, item]) => `${showChild(key)} => ${showChild(item)}`);
    return { label: `${label}(${value.size})`, isList: false, entries };
  }
  if (value instanceof Set && accepts(Set.prototype.keys, value)) {
    return { label: `${label}(${value.size})`, isList: false, entries: firstItems(value, value.size, showChild) };
  }
  return { label: label === 'Object' ? '' : label, isList: false, entries: contents(value, showChild) };
}

import { toHeaderValue, toLowerToken } from '../../native/headers.idl.ts';
import {
  createPairIteration,
  createSlot,
  defineInterface,
  requireArguments,
  toRecord,
  toSequence,
  toSequenceIfIterable,
} from '../webidl/index.ts';
import { isForbiddenOverride, isNoCorsSafelisted } from './header-guards.ts';
import { HeaderList } from './header-list.ts';
import { toByteString } from './syntax.ts';

/** Pairs of name and value, or an object with a property for each header. */
export type HeadersInit = Iterable<readonly [string, string] | readonly string[]> | Record<string, string>;

export type HeadersGuard = 'none' | 'immutable' | 'request' | 'request-no-cors';

export interface GuardedList {
  list: HeaderList;
  guard: HeadersGuard;
}

const slot = createSlot<GuardedList>('Headers');
const iteration = createPairIteration('Headers', (state: GuardedList) => state.list.sorted());

export function wrapHeaders(list: HeaderList, guard: HeadersGuard): Headers {
  return slot.set(Object.create(Headers.prototype), { list, guard });
}

/** The origin of a HeadersInit, which a copy of it inherits. */
export function originOfHeaders(init: unknown): string | undefined {
  return slot.find(init)?.list.origin;
}

function toPair(value: unknown, place: string): string[] {
  return toSequence(value, toByteString, place);
}

/** Converts a HeadersInit. */
export function toHeaderPairs(value: unknown, place: string): string[][] {
  return toSequenceIfIterable(value, toPair, place) ?? toRecord(value, toByteString, place);
}

function toKey(name: string, operation: string): string {
  const key = toLowerToken(name);
  if (key === null) throw new TypeError(`${operation}: ${JSON.stringify(name)} is not a valid header name`);
  return key;
}

function checkMutable({ guard }: GuardedList, operation: string): void {
  if (guard === 'immutable') throw new TypeError(`${operation}: these headers are immutable`);
}

function addHeader(state: GuardedList, name: string, given: string, replaces: boolean, operation: string): void {
  const { list, guard } = state;
  const key = toKey(name, operation);
  const value = toHeaderValue(given);
  // The value may be a secret, so it is not repeated.
  if (value === null) throw new TypeError(`${operation}: the value of ${name} holds CR, LF or NUL`);
  checkMutable(state, operation);
  if (guard === 'request' && isForbiddenOverride(key, value)) return;
  if (guard === 'request-no-cors') {
    const combined = replaces || !list.has(key) ? value : `${list.get(key)}, ${value}`;
    if (!isNoCorsSafelisted(key, combined)) return;
  }
  if (replaces) list.set(name, value, key);
  else list.append(name, value, key);
}

export function fillHeaders(state: GuardedList, pairs: readonly (readonly string[])[], operation: string): void {
  for (let index = 0; index < pairs.length; index++) {
    const pair = pairs[index];
    if (pair.length !== 2) {
      throw new TypeError(`${operation}: a header must be a name and a value, got ${pair.length} items`);
    }
    addHeader(state, pair[0], pair[1], false, operation);
  }
}

/** Checks a HeadersInit, and gives names and values by turns. */
export function toWireHeaders(value: unknown, operation: string): string[] {
  const list = new HeaderList();
  fillHeaders({ list, guard: 'none' }, toHeaderPairs(value, `${operation}: headers`), operation);
  return list.toWire();
}

function toKeyArgument(count: number, name: unknown, operation: string): string {
  const key = typeof name === 'string' ? toLowerToken(name) : null;
  if (key !== null) return key;
  requireArguments(count, 1, operation);
  return toKey(toByteString(name, `${operation}: name`), operation);
}

/** The headers of a request or a response. Names are matched in any case. @global */
export class Headers {
  declare [Symbol.iterator]: () => IterableIterator<[string, string]>;

  constructor(init: HeadersInit | undefined = undefined) {
    const state: GuardedList = { list: new HeaderList(), guard: 'none' };
    slot.set(this, state);
    if (init === undefined) return;
    fillHeaders(state, toHeaderPairs(init, 'Headers(): init'), 'Headers()');
    const origin = originOfHeaders(init);
    if (origin !== undefined) state.list.origin = origin;
  }

  /** Adds a value, beside any that the name has. A TypeError if it holds CR, LF or NUL. */
  append(name: string, value: string): void {
    const state = slot.get(this, 'append');
    requireArguments(arguments.length, 2, 'Headers.append()');
    const text = toByteString(name, 'Headers.append(): name');
    addHeader(state, text, toByteString(value, 'Headers.append(): value'), false, 'Headers.append()');
  }

  delete(name: string): void {
    const state = slot.get(this, 'delete');
    const key = toKeyArgument(arguments.length, name, 'Headers.delete()');
    checkMutable(state, 'Headers.delete()');
    state.list.delete(key);
  }

  /** All the values of that name, joined with `, `. */
  get(name: string): string | null {
    return slot.get(this, 'get').list.get(toKeyArgument(arguments.length, name, 'Headers.get()'));
  }

  /** The values of Set-Cookie, which cannot be joined. */
  getSetCookie(): string[] {
    return slot.get(this, 'getSetCookie').list.getAll('set-cookie');
  }

  has(name: string): boolean {
    return slot.get(this, 'has').list.has(toKeyArgument(arguments.length, name, 'Headers.has()'));
  }

  /** Replaces all the values of that name. */
  set(name: string, value: string): void {
    const state = slot.get(this, 'set');
    requireArguments(arguments.length, 2, 'Headers.set()');
    const text = toByteString(name, 'Headers.set(): name');
    addHeader(state, text, toByteString(value, 'Headers.set(): value'), true, 'Headers.set()');
  }

  /** Sorted by name, in lower case. */
  entries(): IterableIterator<[string, string]> {
    return iteration.entries(slot.get(this, 'entries'));
  }

  keys(): IterableIterator<string> {
    return iteration.keys(slot.get(this, 'keys'));
  }

  values(): IterableIterator<string> {
    return iteration.values(slot.get(this, 'values'));
  }

  forEach(callback: (value: string, name: string, headers: Headers) => void, thisArg: unknown = undefined): void {
    iteration.forEach(slot.get(this, 'forEach'), this, callback, thisArg);
  }
}
defineInterface(Headers, { isPairIterable: true });

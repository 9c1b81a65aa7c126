import { HeaderList, type HeaderPair, isHeaderValue, isToken } from '../../native/records.idl.ts';
import { createPairIteration, defineInterface, requireArguments } from '../webidl/index.ts';
import { isAllowedWithoutCors } from './header-guards.ts';
import { appendHeaders, type HeadersInit, headerError } from './headers-init.ts';
import { ADOPT, wrongThis } from './own-record.ts';
import { toByteString } from './syntax.ts';

/** The standard's guard 'request' is not among them, since a RequestHead applies it by itself. */
export type HeadersGuard = 'none' | 'immutable' | 'request-no-cors';

let listOf: (headers: unknown, member: string) => HeaderList;
let sortedPairsOf: (headers: Headers) => readonly HeaderPair[];

/** The Headers object of a list, which from then on nothing else changes. */
export let wrapHeaders: (list: HeaderList, guard: HeadersGuard) => Headers;

/** Lets `list`, which was filled from `init`, remember the fetched response that that came from, if any. */
export let inheritOrigin: (list: HeaderList, init: object) => void;

const iteration = createPairIteration('Headers', (headers: Headers) => sortedPairsOf(headers));

function toName(count: number, value: unknown, operation: string): string {
  if (typeof value === 'string' && isToken(value)) return value;
  requireArguments(count, 1, operation);
  const name = toByteString(value, `${operation}: name`);
  if (!isToken(name)) throw headerError('name', name, operation);
  return name;
}

function immutableError(operation: string): TypeError {
  return new TypeError(`${operation}: these headers are immutable`);
}

/** Throws for an invalid header or an immutable list. False for a header that is to be ignored. */
function passesGuard(
  guard: HeadersGuard,
  name: string,
  value: string,
  kept: string | null,
  operation: string,
): boolean {
  if (!isToken(name)) throw headerError('name', name, operation);
  if (!isHeaderValue(value)) throw headerError('value', name, operation);
  if (guard === 'immutable') throw immutableError(operation);
  return isAllowedWithoutCors(name, value, kept);
}

/** The headers of a request or a response. Names are matched in any case. @global */
export class Headers {
  declare [Symbol.iterator]: () => IterableIterator<[string, string]>;
  readonly #list: HeaderList;
  #guard: HeadersGuard = 'none';
  /** What iteration goes through, until the list changes. */
  #sortedPairs: readonly HeaderPair[] | undefined;

  static {
    listOf = (headers, member) => {
      try {
        return (headers as Headers).#list;
      } catch {
        throw wrongThis('Headers', member, headers);
      }
    };
    inheritOrigin = (list, init) => {
      if (#list in init) list.inheritOrigin(init.#list);
    };
    sortedPairsOf = (headers) => {
      headers.#sortedPairs ??= headers.#list.sorted();
      return headers.#sortedPairs;
    };
    wrapHeaders = (list, guard) => {
      const headers = new Headers(ADOPT, list);
      headers.#guard = guard;
      return headers;
    };
  }

  constructor(init?: HeadersInit);
  /** @internal */
  constructor(mark: typeof ADOPT, list: HeaderList);
  constructor(init: unknown = undefined, adopted?: HeaderList) {
    const list = init === ADOPT ? (adopted as HeaderList) : new HeaderList();
    this.#list = list;
    if (init === ADOPT || init === undefined) return;
    const refusal = appendHeaders(list, init, 'Headers()', 'init');
    if (refusal) throw refusal;
    inheritOrigin(list, init as object);
  }

  /** Adds a value, beside any that the name has. A TypeError if it holds CR, LF or NUL. */
  append(name: string, value: string): void {
    const list = listOf(this, 'append');
    requireArguments(arguments.length, 2, 'Headers.append()');
    const key = toByteString(name, 'Headers.append(): name');
    const text = toByteString(value, 'Headers.append(): value');
    if (this.#guard !== 'none' && !passesGuard(this.#guard, key, text, list.get(key), 'Headers.append()')) return;
    this.#sortedPairs = undefined;
    const fault = list.append(key, text);
    if (fault) throw headerError(fault, key, 'Headers.append()');
  }

  delete(name: string): void {
    const list = listOf(this, 'delete');
    const key = toName(arguments.length, name, 'Headers.delete()');
    if (this.#guard === 'immutable') throw immutableError('Headers.delete()');
    this.#sortedPairs = undefined;
    list.delete(key);
  }

  /** All the values of that name, joined with `, `. */
  get(name: string): string | null {
    const list = listOf(this, 'get');
    // A name that is found is valid.
    return (typeof name === 'string' && list.get(name)) || list.get(toName(arguments.length, name, 'Headers.get()'));
  }

  /** The values of Set-Cookie, which cannot be joined. */
  getSetCookie(): string[] {
    return listOf(this, 'getSetCookie').getAll('set-cookie');
  }

  has(name: string): boolean {
    return listOf(this, 'has').has(toName(arguments.length, name, 'Headers.has()'));
  }

  /** Replaces all the values of that name. */
  set(name: string, value: string): void {
    const list = listOf(this, 'set');
    requireArguments(arguments.length, 2, 'Headers.set()');
    const key = toByteString(name, 'Headers.set(): name');
    const text = toByteString(value, 'Headers.set(): value');
    if (this.#guard !== 'none' && !passesGuard(this.#guard, key, text, null, 'Headers.set()')) return;
    this.#sortedPairs = undefined;
    const fault = list.set(key, text);
    if (fault) throw headerError(fault, key, 'Headers.set()');
  }

  /** Sorted by name, in lower case. */
  entries(): IterableIterator<[string, string]> {
    listOf(this, 'entries');
    return iteration.entries(this);
  }

  keys(): IterableIterator<string> {
    listOf(this, 'keys');
    return iteration.keys(this);
  }

  values(): IterableIterator<string> {
    listOf(this, 'values');
    return iteration.values(this);
  }

  forEach(callback: (value: string, name: string, headers: Headers) => void, thisArg: unknown = undefined): void {
    listOf(this, 'forEach');
    iteration.forEach(this, this, callback, thisArg);
  }
}
defineInterface(Headers, { isPairIterable: true });

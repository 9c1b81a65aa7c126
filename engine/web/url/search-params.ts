import { type FormPair, parseForm, serializeForm } from '../../native/url.idl.ts';
import { PairList } from '../pair-list.ts';
import {
  createPairIteration,
  createSlot,
  defineInterface,
  isObject,
  requireArguments,
  toOptional,
  toRecord,
  toSequence,
  toSequenceIfIterable,
  toUSVString,
} from '../webidl/index.ts';

export type URLSearchParamsInit = string | Iterable<readonly string[]> | Record<string, string>;

export const paramsSlot = createSlot<PairList<string>>('URLSearchParams');

/** Each change adds its list. A URL rewrites its query only when it is next read, so that many changes stay linear. */
export const changedLists = new WeakSet<PairList<string>>();

const iteration = createPairIteration('URLSearchParams', (list: PairList<string>) => list.pairs);

function parseQuery(query: string): FormPair[] {
  return query === '' ? [] : parseForm(query[0] === '?' ? query.slice(1) : query);
}

/** What `toString()` gives, whatever a script has made of that method. */
export function serializeSearchParams(params: URLSearchParams): string {
  return serializeForm(paramsSlot.get(params, 'toString').pairs);
}

function toPairs(init: unknown): FormPair[] {
  const place = 'URLSearchParams(): init';
  if (!isObject(init)) return parseQuery(toUSVString(init, place));
  const lists = toSequenceIfIterable(init, (pair, pairPlace) => toSequence(pair, toUSVString, pairPlace), place);
  if (!lists) return toRecord(init, toUSVString, place);
  const index = lists.findIndex((list) => list.length !== 2);
  if (index >= 0)
    throw new TypeError(`${place}[${index}] must be a name and a value, got ${lists[index].length} items`);
  return lists as FormPair[];
}

/** The names and values of a query string, in order. A name may occur more than once. @global */
export class URLSearchParams {
  declare [Symbol.iterator]: () => IterableIterator<[string, string]>;

  constructor(init: URLSearchParamsInit = '') {
    paramsSlot.set(this, new PairList(toPairs(init)));
  }

  get size(): number {
    return paramsSlot.get(this, 'size').pairs.length;
  }

  append(name: string, value: string): void {
    const list = paramsSlot.get(this, 'append');
    requireArguments(arguments.length, 2, 'URLSearchParams.append()');
    const key = toUSVString(name, 'URLSearchParams.append(): name');
    const text = toUSVString(value, 'URLSearchParams.append(): value');
    list.pairs.push([key, text]);
    changedLists.add(list);
  }

  /** Removes every pair of that name, or only those that also have `value`. */
  delete(name: string, value: string | undefined = undefined): void {
    const list = paramsSlot.get(this, 'delete');
    requireArguments(arguments.length, 1, 'URLSearchParams.delete()');
    const key = toUSVString(name, 'URLSearchParams.delete(): name');
    const text = toOptional(value, toUSVString, 'URLSearchParams.delete(): value');
    list.remove(key, (pair) => text === undefined || pair[1] === text);
    changedLists.add(list);
  }

  /** The first value of that name. */
  get(name: string): string | null {
    const list = paramsSlot.get(this, 'get');
    if (!name) requireArguments(arguments.length, 1, 'URLSearchParams.get()');
    const key = typeof name === 'string' ? name.toWellFormed() : toUSVString(name, 'URLSearchParams.get(): name');
    return list.first(key)?.[1] ?? null;
  }

  getAll(name: string): string[] {
    const list = paramsSlot.get(this, 'getAll');
    requireArguments(arguments.length, 1, 'URLSearchParams.getAll()');
    const key = toUSVString(name, 'URLSearchParams.getAll(): name');
    return list.named(key).map((pair) => pair[1]);
  }

  has(name: string, value: string | undefined = undefined): boolean {
    const list = paramsSlot.get(this, 'has');
    requireArguments(arguments.length, 1, 'URLSearchParams.has()');
    const key = toUSVString(name, 'URLSearchParams.has(): name');
    const text = toOptional(value, toUSVString, 'URLSearchParams.has(): value');
    return list.named(key).some((pair) => text === undefined || pair[1] === text);
  }

  /** Replaces the first value of that name and removes the others, or else appends. */
  set(name: string, value: string): void {
    const list = paramsSlot.get(this, 'set');
    requireArguments(arguments.length, 2, 'URLSearchParams.set()');
    const key = toUSVString(name, 'URLSearchParams.set(): name');
    const text = toUSVString(value, 'URLSearchParams.set(): value');
    list.set(key, text);
    changedLists.add(list);
  }

  /** Sorts by name. The values of one name keep their order. */
  sort(): void {
    const list = paramsSlot.get(this, 'sort');
    list.replace(list.pairs.sort((left, right) => Number(left[0] > right[0]) - Number(left[0] < right[0])));
    changedLists.add(list);
  }

  entries(): IterableIterator<[string, string]> {
    return iteration.entries(paramsSlot.get(this, 'entries'));
  }

  keys(): IterableIterator<string> {
    return iteration.keys(paramsSlot.get(this, 'keys'));
  }

  values(): IterableIterator<string> {
    return iteration.values(paramsSlot.get(this, 'values'));
  }

  forEach(
    callback: (value: string, name: string, params: URLSearchParams) => void,
    thisArg: unknown = undefined,
  ): void {
    iteration.forEach(paramsSlot.get(this, 'forEach'), this, callback, thisArg);
  }

  /** The query string, without a `?`. */
  toString(): string {
    return serializeSearchParams(this);
  }
}
defineInterface(URLSearchParams, { isPairIterable: true });

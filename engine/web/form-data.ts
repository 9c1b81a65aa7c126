import type { Blob, File } from './blob/index.ts';
import { PairList } from './pair-list.ts';
import {
  createPairIteration,
  createSlot,
  defineInterface,
  implementsInterface,
  requireArguments,
  toOptional,
  toUSVString,
  wrongType,
} from './webidl/index.ts';

export type FormDataEntryValue = File | string;
export type FormDataEntry = [name: string, value: FormDataEntryValue];

type FormState = PairList<FormDataEntryValue>;

const slot = createSlot<FormState>('FormData');
const iteration = createPairIteration('FormData', (state: FormState) => state.pairs);

/** The form's own list, which a parser may also push to. */
export function formDataEntries(form: FormData): FormDataEntry[] {
  return slot.get(form, 'entries').pairs;
}

function toFile(blob: Blob, filename: string | undefined): File {
  const original = implementsInterface(blob, 'File') ? (blob as File) : undefined;
  if (original && filename === undefined) return original;
  const blobs = require('./blob/index.ts') as typeof import('./blob/index.ts');
  return new blobs.File([blob], filename ?? 'blob', { type: blob.type, lastModified: original?.lastModified });
}

function toEntry(count: number, name: unknown, value: unknown, filename: unknown, operation: string): FormDataEntry {
  requireArguments(count, 2, operation);
  const key = toUSVString(name, `${operation}: name`);
  if (implementsInterface(value, 'Blob')) {
    return [key, toFile(value as Blob, toOptional(filename, toUSVString, `${operation}: filename`))];
  }
  if (count > 2) throw wrongType(`${operation}: value`, 'a Blob when there is a filename', value);
  return [key, toUSVString(value, `${operation}: value`)];
}

function toName(count: number, name: unknown, operation: string): string {
  requireArguments(count, 1, operation);
  return toUSVString(name, `${operation}: name`);
}

/** The fields of a form, in order. As a body, it is sent as multipart/form-data. @global */
export class FormData {
  declare [Symbol.iterator]: () => IterableIterator<[string, FormDataEntryValue]>;

  /** There are no form elements to read, so `form` can only be left out. */
  constructor(form: undefined = undefined) {
    if (form !== undefined) throw wrongType('FormData(): form', 'left out, as there is no DOM', form);
    slot.set(this, new PairList([]));
  }

  /** A Blob is stored as a File, named `filename` or else `'blob'`. */
  append(name: string, value: string | Blob, filename: string | undefined = undefined): void {
    const state = slot.get(this, 'append');
    const entry = toEntry(arguments.length, name, value, filename, 'FormData.append()');
    state.pairs.push(entry);
  }

  delete(name: string): void {
    const state = slot.get(this, 'delete');
    const key = toName(arguments.length, name, 'FormData.delete()');
    state.remove(key, () => true);
  }

  /** The first value of that name. */
  get(name: string): FormDataEntryValue | null {
    const state = slot.get(this, 'get');
    const key = toName(arguments.length, name, 'FormData.get()');
    return state.named(key)[0]?.[1] ?? null;
  }

  getAll(name: string): FormDataEntryValue[] {
    const state = slot.get(this, 'getAll');
    const key = toName(arguments.length, name, 'FormData.getAll()');
    return state.named(key).map((entry) => entry[1]);
  }

  has(name: string): boolean {
    const state = slot.get(this, 'has');
    const key = toName(arguments.length, name, 'FormData.has()');
    return state.named(key).length > 0;
  }

  /** Replaces the first value of that name and removes the others, or else appends. */
  set(name: string, value: string | Blob, filename: string | undefined = undefined): void {
    const state = slot.get(this, 'set');
    const entry = toEntry(arguments.length, name, value, filename, 'FormData.set()');
    state.set(entry[0], entry[1]);
  }

  entries(): IterableIterator<[string, FormDataEntryValue]> {
    return iteration.entries(slot.get(this, 'entries'));
  }

  keys(): IterableIterator<string> {
    return iteration.keys(slot.get(this, 'keys'));
  }

  values(): IterableIterator<FormDataEntryValue> {
    return iteration.values(slot.get(this, 'values'));
  }

  forEach(
    callback: (value: FormDataEntryValue, name: string, form: FormData) => void,
    thisArg: unknown = undefined,
  ): void {
    iteration.forEach(slot.get(this, 'forEach'), this, callback, thisArg);
  }
}
defineInterface(FormData, { isPairIterable: true });

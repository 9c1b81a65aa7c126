import { findHeader } from '../../native/headers.idl.ts';
import { noteShownCoding } from './response-origin.ts';
import { makeSparse } from './sparse.ts';

export type HeaderPair = readonly [name: string, value: string];

/** The name is as it was first written. */
type Field = [name: string, ...values: string[]];

/** Most lists stay empty, so they share this until something is added. */
const NO_FIELDS = new Map<string, Field>();

/** About as many searches of the lines as cost the same as taking them apart. */
const MAX_SEARCHES = 8;

/** Names and values by turns, from text that has a line for each. */
export function splitHeaderLines(lines: string): string[] {
  return lines.split('\n').slice(0, -1);
}

function join(field: Field, separator: string): string {
  return field.length === 2 ? field[1] : field.slice(1).join(separator);
}

/** The standard's header list. Names and values are already valid, and a `key` is a name in lower case. */
export class HeaderList {
  /** Set when these are a fetched response's, or began as a copy of those. See response-origin.ts. */
  declare origin: string | undefined;
  declare private fields: Map<string, Field>;
  /** Received headers stay as they came while scripts only ask for a few of them. */
  declare private lines: string | undefined;
  declare private searchesLeft: number | undefined;
  declare private sortedPairs: HeaderPair[] | undefined;

  static {
    makeSparse(HeaderList);
    HeaderList.prototype.fields = NO_FIELDS;
  }

  /** From names and values by turns. */
  static from(flat: readonly string[]): HeaderList {
    const list = new HeaderList();
    for (let index = 0; index < flat.length; index += 2) list.append(flat[index], flat[index + 1]);
    return list;
  }

  /** From text that has a line for each name and each value. */
  static fromLines(lines: string): HeaderList {
    const list = new HeaderList();
    list.lines = lines;
    return list;
  }

  /** All or nothing, since a deadline may end it. */
  private parseLines(lines: string): void {
    this.fields = HeaderList.from(splitHeaderLines(lines)).fields;
    this.lines = undefined;
  }

  private read(): ReadonlyMap<string, Field> {
    if (this.lines) this.parseLines(this.lines);
    return this.fields;
  }

  private change(): Map<string, Field> {
    if (this.lines) this.parseLines(this.lines);
    if (this.fields === NO_FIELDS) this.fields = new Map();
    this.sortedPairs &&= undefined;
    return this.fields;
  }

  clone(): HeaderList {
    const list = this.lines ? HeaderList.fromLines(this.lines) : new HeaderList();
    if (!this.lines) for (const [key, field] of this.fields) list.change().set(key, [...field]);
    if (this.origin !== undefined) list.origin = this.origin;
    return list;
  }

  has(key: string): boolean {
    return this.lines ? this.get(key) !== null : this.fields.has(key);
  }

  get(key: string): string | null {
    if (this.origin && key === 'content-encoding') noteShownCoding(findHeader(this.origin, key));
    if (this.lines) {
      this.searchesLeft = (this.searchesLeft ?? MAX_SEARCHES) - 1;
      if (this.searchesLeft >= 0) return findHeader(this.lines, key);
    }
    const field = this.read().get(key);
    return field ? join(field, ', ') : null;
  }

  getAll(key: string): string[] {
    return this.read().get(key)?.slice(1) ?? [];
  }

  append(name: string, value: string, key = name.toLowerCase()): void {
    const fields = this.change();
    const field = fields.get(key);
    if (field) field.push(value);
    else fields.set(key, [name, value]);
  }

  set(name: string, value: string, key = name.toLowerCase()): void {
    const fields = this.change();
    fields.set(key, [fields.get(key)?.[0] ?? name, value]);
  }

  setDefault(name: string, value: string, key = name.toLowerCase()): void {
    if (!this.has(key)) this.append(name, value, key);
  }

  delete(key: string): void {
    if (this.has(key)) this.change().delete(key);
  }

  /** The standard's "sort and combine". */
  sorted(): readonly HeaderPair[] {
    this.sortedPairs ??= [...this.read().keys()].sort().flatMap((key) => {
      const values = key === 'set-cookie' ? this.getAll(key) : [this.get(key) as string];
      return values.map((value): HeaderPair => [key, value]);
    });
    return this.sortedPairs;
  }

  /** Names and values by turns, as they go on the wire: in their order and case, one line to a name. */
  toWire(): string[] {
    const flat: string[] = [];
    if (this.fields === NO_FIELDS && !this.lines) return flat;
    this.read().forEach((field, key) => {
      if (field.length === 2) flat.push(field[0], field[1]);
      else if (key === 'set-cookie') for (const value of field.slice(1)) flat.push(field[0], value);
      else flat.push(field[0], join(field, key === 'cookie' ? '; ' : ', '));
    });
    return flat;
  }
}

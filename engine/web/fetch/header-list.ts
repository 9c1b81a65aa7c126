export type HeaderPair = readonly [name: string, value: string];

interface Field {
  /** As it was first written. */
  name: string;
  values: string[];
}

/** Most lists stay empty, so they share this until something is added. */
const NO_FIELDS = new Map<string, Field>();

/** The standard's header list. Names and values are already valid, and a `key` is a name in lower case. */
export class HeaderList {
  #fields = NO_FIELDS;
  #sorted: HeaderPair[] | undefined;

  /** From names and values by turns. */
  static from(flat: readonly string[]): HeaderList {
    const list = new HeaderList();
    for (let index = 0; index < flat.length; index += 2) list.append(flat[index], flat[index + 1]);
    return list;
  }

  clone(): HeaderList {
    const list = new HeaderList();
    for (const [key, { name, values }] of this.#fields) list.#put(key, { name, values: values.slice() });
    return list;
  }

  #put(key: string, field: Field): void {
    if (this.#fields === NO_FIELDS) this.#fields = new Map();
    this.#fields.set(key, field);
  }

  has(key: string): boolean {
    return this.#fields.has(key);
  }

  get(key: string): string | null {
    return this.#fields.get(key)?.values.join(', ') ?? null;
  }

  getAll(key: string): string[] {
    return this.#fields.get(key)?.values.slice() ?? [];
  }

  append(name: string, value: string): void {
    const key = name.toLowerCase();
    const field = this.#fields.get(key);
    if (field) field.values.push(value);
    else this.#put(key, { name, values: [value] });
    this.#sorted = undefined;
  }

  set(name: string, value: string): void {
    const key = name.toLowerCase();
    this.#put(key, { name: this.#fields.get(key)?.name ?? name, values: [value] });
    this.#sorted = undefined;
  }

  setDefault(name: string, value: string): void {
    if (!this.#fields.has(name.toLowerCase())) this.append(name, value);
  }

  delete(key: string): void {
    if (this.#fields.delete(key)) this.#sorted = undefined;
  }

  /** The standard's "sort and combine". */
  sorted(): readonly HeaderPair[] {
    this.#sorted ??= [...this.#fields.keys()].sort().flatMap((key) => {
      const values = key === 'set-cookie' ? this.getAll(key) : [this.get(key) as string];
      return values.map((value): HeaderPair => [key, value]);
    });
    return this.#sorted;
  }

  /** Names and values by turns, as they go on the wire: in their order and case, one line to a name. */
  toWire(): string[] {
    const flat: string[] = [];
    if (this.#fields === NO_FIELDS) return flat;
    this.#fields.forEach(({ name, values }, key) => {
      if (key === 'set-cookie') for (const value of values) flat.push(name, value);
      else flat.push(name, values.join(key === 'cookie' ? '; ' : ', '));
    });
    return flat;
  }
}

export type ListedPair<Value> = [name: string, value: Value];

const LONGEST_UNINDEXED = 8;
const MOST_SPLICES = 4;

/** The ordered names and values of URLSearchParams and FormData. A look-up by name does not search a long list. */
export class PairList<Value> {
  /** May be pushed to, but is otherwise changed only through the methods. */
  pairs: ListedPair<Value>[];
  #byName: Map<string, ListedPair<Value>[]> | undefined;
  #indexedCount = 0;

  constructor(pairs: ListedPair<Value>[]) {
    this.pairs = pairs;
  }

  /** The pairs of that name, in order. */
  named(name: string): readonly ListedPair<Value>[] {
    const { pairs } = this;
    if (!this.#byName && pairs.length <= LONGEST_UNINDEXED) return pairs.filter((pair) => pair[0] === name);
    this.#byName ??= new Map();
    for (; this.#indexedCount < pairs.length; this.#indexedCount++) {
      const pair = pairs[this.#indexedCount];
      const namesakes = this.#byName.get(pair[0]);
      if (namesakes) namesakes.push(pair);
      else this.#byName.set(pair[0], [pair]);
    }
    return this.#byName.get(name) ?? [];
  }

  /** Replaces the first value of that name and removes the others, or else appends. */
  set(name: string, value: Value): void {
    const namesakes = this.named(name);
    const first = namesakes[0];
    if (first) first[1] = value;
    else this.pairs.push([name, value]);
    if (first && namesakes.length > 1) this.remove(name, (pair) => pair !== first);
  }

  /** Removes the pairs of that name that match. */
  remove(name: string, matches: (pair: ListedPair<Value>) => boolean): void {
    const namesakes = this.named(name);
    const removed = namesakes.filter(matches);
    if (removed.length > MOST_SPLICES) {
      this.replace(this.pairs.filter((pair) => pair[0] !== name || !matches(pair)));
      return;
    }
    for (const pair of removed) this.pairs.splice(this.pairs.indexOf(pair), 1);
    if (!this.#byName) return;
    this.#indexedCount = this.pairs.length;
    const kept = namesakes.filter((pair) => !matches(pair));
    if (kept.length > 0) this.#byName.set(name, kept);
    else this.#byName.delete(name);
  }

  replace(pairs: ListedPair<Value>[]): void {
    this.pairs = pairs;
    this.#byName = undefined;
    this.#indexedCount = 0;
  }
}

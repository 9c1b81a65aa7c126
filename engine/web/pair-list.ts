export type ListedPair<Value> = [name: string, value: Value];

const LONGEST_UNINDEXED = 8;
const MOST_SPLICES = 4;

/** The ordered names and values of URLSearchParams and FormData. A look-up by name does not search a long list. */
export class PairList<Value> {
  /** May be pushed to, but is otherwise changed only through the methods. */
  pairs: ListedPair<Value>[];
  /** Covers the first `count` pairs. */
  #index: { byName: Map<string, ListedPair<Value>[]>; count: number } | undefined;

  constructor(pairs: ListedPair<Value>[]) {
    this.pairs = pairs;
  }

  /** The pairs of that name, in order. */
  named(name: string): readonly ListedPair<Value>[] {
    const { pairs } = this;
    if (!this.#index && pairs.length <= LONGEST_UNINDEXED) return pairs.filter((pair) => pair[0] === name);
    this.#index ??= { byName: new Map(), count: 0 };
    const index = this.#index;
    for (; index.count < pairs.length; index.count++) {
      const pair = pairs[index.count];
      const namesakes = index.byName.get(pair[0]);
      if (namesakes) namesakes.push(pair);
      else index.byName.set(pair[0], [pair]);
    }
    return index.byName.get(name) ?? [];
  }

  /** The first pair of that name. */
  first(name: string): ListedPair<Value> | undefined {
    const { pairs } = this;
    const { length } = pairs;
    if (length > LONGEST_UNINDEXED) return this.named(name)[0];
    for (let index = 0; index < length; index++) {
      if (pairs[index][0] === name) return pairs[index];
    }
    return undefined;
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
    if (!this.#index) return;
    this.#index.count = this.pairs.length;
    const kept = namesakes.filter((pair) => !matches(pair));
    if (kept.length > 0) this.#index.byName.set(name, kept);
    else this.#index.byName.delete(name);
  }

  replace(pairs: ListedPair<Value>[]): void {
    this.pairs = pairs;
    this.#index = undefined;
  }
}

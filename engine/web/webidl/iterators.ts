import { toCallback } from './conversions.ts';
import { createSlot } from './interfaces.ts';

type Pair<Value> = readonly [string, Value];

/** The members of an `iterable<string, Value>`. Each takes the state of the instance, and sees changes to it. */
export interface PairIteration<State, Value> {
  entries(state: State): IterableIterator<[string, Value]>;
  keys(state: State): IterableIterator<string>;
  values(state: State): IterableIterator<Value>;
  forEach<Owner>(
    state: State,
    owner: Owner,
    callback: (value: Value, key: string, owner: Owner) => void,
    thisArg: unknown,
  ): void;
}

export function createPairIteration<State, Value>(
  interfaceName: string,
  pairsOf: (state: State) => readonly Pair<Value>[],
): PairIteration<State, Value> {
  const name = `${interfaceName} Iterator`;
  const slot = createSlot<{ state: State; index: number; select: (pair: Pair<Value>) => unknown }>(name);
  const prototype = {
    __proto__: Object.getPrototypeOf(Object.getPrototypeOf([].values())),
    next(): IteratorResult<unknown> {
      const cursor = slot.get(this, 'next');
      const pairs = pairsOf(cursor.state);
      if (cursor.index >= pairs.length) return { value: undefined, done: true };
      return { value: cursor.select(pairs[cursor.index++]), done: false };
    },
  };
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true });

  function iterating<Item>(select: (pair: Pair<Value>) => Item): (state: State) => IterableIterator<Item> {
    return (state) => slot.set(Object.create(prototype), { state, index: 0, select });
  }

  return {
    entries: iterating((pair): [string, Value] => [pair[0], pair[1]]),
    keys: iterating((pair) => pair[0]),
    values: iterating((pair) => pair[1]),
    forEach(state, owner, callback, thisArg): void {
      toCallback(callback, `${interfaceName}.forEach(): callback`);
      for (let index = 0, pairs = pairsOf(state); index < pairs.length; index++, pairs = pairsOf(state)) {
        Reflect.apply(callback, thisArg, [pairs[index][1], pairs[index][0], owner]);
      }
    },
  };
}

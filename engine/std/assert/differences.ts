/** Deep equality, as a list of the places where two values differ. */
import { asBytes } from '../arguments.ts';

/** Stands for a property or an element that only the other side has. */
export const ABSENT: unique symbol = Symbol('absent');

export interface Pair {
  actual: unknown;
  expected: unknown;
  /** The pair that holds this one, and the step from there: a key, or a Map's key in a list of one. */
  parent?: Pair;
  step?: PropertyKey | [mapKey: unknown];
}

/** Pairs of objects that count as equal because their comparison has begun, which is what ends a cycle. */
interface Assumptions {
  pairs: Map<object, Set<object>>;
  outer?: Assumptions;
}

type Members = Record<PropertyKey, unknown>;

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

function enumerableKeys(value: object): PropertyKey[] {
  return Reflect.ownKeys(value).filter((key) => Object.prototype.propertyIsEnumerable.call(value, key));
}

/** False if it was assumed already. */
function assume(assumptions: Assumptions, actual: object, expected: object): boolean {
  for (let level: Assumptions | undefined = assumptions; level; level = level.outer) {
    if (level.pairs.get(actual)?.has(expected)) return false;
  }
  assumptions.pairs.set(actual, (assumptions.pairs.get(actual) ?? new Set<object>()).add(expected));
  return true;
}

function* propertyPairs(actual: object, expected: object): Generator<Pair> {
  const actualKeys = new Set(enumerableKeys(actual));
  const expectedKeys = new Set(enumerableKeys(expected));
  for (const step of actualKeys.union(expectedKeys)) {
    const actualValue = actualKeys.has(step) ? (actual as Members)[step] : ABSENT;
    const expectedValue = expectedKeys.has(step) ? (expected as Members)[step] : ABSENT;
    if (actualValue !== expectedValue) yield { step, actual: actualValue, expected: expectedValue };
  }
}

function* elementPairs(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>): Generator<Pair> {
  if (actual.length !== expected.length) yield { step: 'length', actual: actual.length, expected: expected.length };
  for (let step = 0; step < Math.min(actual.length, expected.length); step++) {
    if (actual[step] !== expected[step]) yield { step, actual: actual[step], expected: expected[step] };
  }
}

/** For members that order does not matter to. Those in the same order are matched in linear time. */
function* unmatchedPairs(actual: unknown[], expected: unknown[], outer: Assumptions): Generator<Pair> {
  const candidates = expected.reverse();
  for (const member of actual) {
    const isMatch = (other: unknown): boolean => findDifferences(member, other, 1, outer).length === 0;
    const index = isObject(member) ? candidates.findLastIndex(isMatch) : -1;
    if (index < 0) yield { actual: member, expected: ABSENT };
    else candidates.splice(index, 1);
  }
  for (const member of candidates.reverse()) yield { actual: ABSENT, expected: member };
}

function* mapPairs(
  actual: Map<unknown, unknown>,
  expected: Map<unknown, unknown>,
  outer: Assumptions,
): Generator<Pair> {
  for (const key of new Set([...actual.keys(), ...expected.keys()])) {
    if (isObject(key)) continue;
    const valueIn = (map: Map<unknown, unknown>): unknown => (map.has(key) ? map.get(key) : ABSENT);
    yield { step: [key], actual: valueIn(actual), expected: valueIn(expected) };
  }
  const hasObjectKey = ([key]: [unknown, unknown]): boolean => isObject(key);
  yield* unmatchedPairs([...actual].filter(hasObjectKey), [...expected].filter(hasObjectKey), outer);
}

/** What an object keeps outside its properties: a Date's time, a URL's text. Itself, if that cannot be seen. */
function hiddenValueOf(value: object): unknown {
  if (Object.prototype.toString.call(value) === '[object Object]' || Array.isArray(value)) return undefined;
  const primitive: unknown = typeof value.valueOf === 'function' ? value.valueOf() : value;
  if (!isObject(primitive)) return primitive;
  if (typeof value.toString === 'function' && value.toString !== Object.prototype.toString) return value.toString();
  return enumerableKeys(value).length === 0 ? value : undefined;
}

/** `expected` has the same prototype as `actual`. */
function* innerPairs(actual: object, expected: object, assumptions: Assumptions): Generator<Pair> {
  if (actual instanceof ArrayBuffer || actual instanceof DataView) {
    return yield* elementPairs(asBytes(actual) ?? [], asBytes(expected) ?? []);
  }
  if (ArrayBuffer.isView(actual)) return yield* elementPairs(actual as Uint8Array, expected as Uint8Array);

  if (Array.isArray(actual)) {
    const { length } = expected as unknown[];
    if (actual.length !== length) yield { step: 'length', actual: actual.length, expected: length };
  } else if (actual instanceof Map) {
    yield* mapPairs(actual, expected as Map<unknown, unknown>, assumptions);
  } else if (actual instanceof Set) {
    const other = expected as Set<unknown>;
    yield* unmatchedPairs([...actual.difference(other)], [...other.difference(actual)], assumptions);
  } else if (actual instanceof Error) {
    for (const step of ['name', 'message', 'cause', 'errors']) {
      if (Object.prototype.propertyIsEnumerable.call(actual, step)) continue;
      yield { step, actual: Reflect.get(actual, step), expected: Reflect.get(expected, step) };
    }
  } else if (isCollection(actual)) {
    yield* elementPairs([...(actual as Iterable<unknown>)], [...(expected as Iterable<unknown>)]);
  }
  yield* propertyPairs(actual, expected);
}

function isCollection(value: object): boolean {
  const isBuffer = value instanceof ArrayBuffer || ArrayBuffer.isView(value);
  return isBuffer || (Symbol.iterator in value && typeof Reflect.get(value, 'entries') === 'function');
}

function areAlike(actual: object, expected: object): boolean {
  if (Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected)) return false;
  return isCollection(actual) || actual instanceof Error || isSameValue(hiddenValueOf(actual), hiddenValueOf(expected));
}

/** At most `limit` of them, in the order of the values. It keeps its own stack, so depth is no problem. */
export function findDifferences(actual: unknown, expected: unknown, limit: number, outer?: Assumptions): Pair[] {
  const assumptions: Assumptions = { pairs: new Map(), outer };
  const differences: Pair[] = [];
  const stack: { parent?: Pair; pairs: Iterator<Pair> }[] = [{ pairs: [{ actual, expected }].values() }];
  while (stack.length > 0 && differences.length < limit) {
    const { parent, pairs } = stack[stack.length - 1];
    const next = pairs.next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const pair = next.value;
    if (isSameValue(pair.actual, pair.expected)) continue;
    pair.parent = parent;
    if (!isObject(pair.actual) || !isObject(pair.expected) || !areAlike(pair.actual, pair.expected)) {
      differences.push(pair);
    } else if (assume(assumptions, pair.actual, pair.expected)) {
      stack.push({ parent: pair, pairs: innerPairs(pair.actual, pair.expected, assumptions) });
    }
  }
  return differences;
}

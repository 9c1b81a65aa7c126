/** @module tjs:assert */
import { typeName } from '../arguments.ts';
import { findDifferences } from './differences.ts';
import { MOST_DIFFERENCES, show, showDifferences } from './report.ts';

/** A class that the error must be an instance of, or a pattern for its message or for the whole as text. */
export type ErrorMatcher = RegExp | (abstract new (...args: never[]) => unknown);

/** What a failed assertion throws. */
export class AssertionError extends Error {
  readonly actual: unknown;
  readonly expected: unknown;
  /** The assertion's main name, such as `equal`. */
  readonly operator: string;

  constructor(message: string, operator = 'fail', actual?: unknown, expected?: unknown) {
    super(message);
    this.operator = operator;
    this.actual = actual;
    this.expected = expected;
  }
}
Object.defineProperty(AssertionError.prototype, 'name', {
  value: 'AssertionError',
  writable: true,
  configurable: true,
});

/** Deep equality: the same prototypes, enumerable properties and contents. NaN equals NaN, and 0 equals -0. */
export function equal(actual: unknown, expected: unknown, description = 'should be equal'): void {
  const differences = findDifferences(actual, expected, MOST_DIFFERENCES + 1);
  if (differences.length === 0) return;
  throw new AssertionError(`${description}\n${showDifferences(differences)}`, 'equal', actual, expected);
}

/** The opposite of `equal`. */
export function notEqual(actual: unknown, expected: unknown, description = 'should not be equal'): void {
  if (findDifferences(actual, expected, 1).length > 0) return;
  throw new AssertionError(`${description}: both are ${show(actual)}`, 'notEqual', actual, expected);
}

/** The same value, as `Object.is` decides. */
export function is(actual: unknown, expected: unknown, description = 'should be the same'): void {
  if (Object.is(actual, expected)) return;
  throw new AssertionError(`${description}\n${showDifferences([{ actual, expected }])}`, 'is', actual, expected);
}

/** The opposite of `is`. */
export function isNot(actual: unknown, expected: unknown, description = 'should not be the same'): void {
  if (!Object.is(actual, expected)) return;
  throw new AssertionError(`${description}: both are ${show(actual)}`, 'isNot', actual, expected);
}

/** A truthy value. */
export function ok(actual: unknown, description = 'should be truthy'): void {
  if (!actual) throw new AssertionError(`${description}: got ${show(actual)}`, 'ok', actual, true);
}

/** A falsy value. */
export function notOk(actual: unknown, description = 'should be falsy'): void {
  if (actual) throw new AssertionError(`${description}: got ${show(actual)}`, 'notOk', actual, false);
}

/** Always fails. */
export function fail(description = 'failed'): never {
  throw new AssertionError(description);
}

/** Calls `body`, and returns what it threw, if anything. */
function attempt(operator: string, body: () => unknown, matcher: unknown): { thrown: unknown } | undefined {
  if (typeof body !== 'function') throw new TypeError(`${operator}(): fn must be a function, got ${typeName(body)}`);
  if (matcher !== undefined && matcher !== null && typeof matcher !== 'function' && !(matcher instanceof RegExp)) {
    throw new TypeError(`${operator}(): expected must be a class or a RegExp, got ${typeName(matcher)}`);
  }
  try {
    body();
    return undefined;
  } catch (thrown) {
    return { thrown };
  }
}

function matches(thrown: unknown, matcher: ErrorMatcher): boolean {
  if (typeof matcher === 'function') return thrown instanceof matcher;
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  const texts = [typeof thrown === 'string' ? thrown : show(thrown), message];
  // Unlike test(), search() keeps no position in a global pattern.
  return texts.some((text) => typeof text === 'string' && text.search(matcher) >= 0);
}

/** `fn` throws, and its error fits `expected`. A string in place of `expected` is the description. */
export function throws(fn: () => unknown, expected?: ErrorMatcher | string, description = 'should throw'): void {
  if (typeof expected === 'string') [expected, description] = [undefined, expected];
  const outcome = attempt('throws', fn, expected);
  if (!outcome) throw new AssertionError(`${description}: nothing was thrown`, 'throws', undefined, expected);
  if (!expected || matches(outcome.thrown, expected)) return;
  const wanted = typeof expected === 'function' ? expected.name : show(expected);
  const message = `${description}: expected ${wanted}, got ${show(outcome.thrown)}`;
  throw new AssertionError(message, 'throws', outcome.thrown, expected);
}

/** `fn` does not throw. An error that does not fit `expected` is passed on as it is. */
export function doesNotThrow(
  fn: () => unknown,
  expected?: ErrorMatcher | string,
  description = 'should not throw',
): void {
  if (typeof expected === 'string') [expected, description] = [undefined, expected];
  const outcome = attempt('doesNotThrow', fn, expected);
  if (!outcome) return;
  if (expected && !matches(outcome.thrown, expected)) throw outcome.thrown;
  throw new AssertionError(`${description}: got ${show(outcome.thrown)}`, 'doesNotThrow', outcome.thrown, expected);
}

export interface Assert {
  equal: typeof equal;
  equals: typeof equal;
  eq: typeof equal;
  deepEqual: typeof equal;
  notEqual: typeof notEqual;
  notEquals: typeof notEqual;
  notEq: typeof notEqual;
  notDeepEqual: typeof notEqual;
  is: typeof is;
  same: typeof is;
  isNot: typeof isNot;
  notSame: typeof isNot;
  ok: typeof ok;
  truthy: typeof ok;
  notOk: typeof notOk;
  falsy: typeof notOk;
  fail: typeof fail;
  throws: typeof throws;
  doesNotThrow: typeof doesNotThrow;
  AssertionError: typeof AssertionError;
}

const assert: Assert = {
  equal,
  equals: equal,
  eq: equal,
  deepEqual: equal,
  notEqual,
  notEquals: notEqual,
  notEq: notEqual,
  notDeepEqual: notEqual,
  is,
  same: is,
  isNot,
  notSame: isNot,
  ok,
  truthy: ok,
  notOk,
  falsy: notOk,
  fail,
  throws,
  doesNotThrow,
  AssertionError,
};

export default assert;

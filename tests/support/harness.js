// A small harness for NAME.tjs.js scripts. Tests run one after another, and a failure ends the script with an error.
//
//   test('adds', () => equal(1 + 1, 2));

const failures = [];
let queue = Promise.resolve();
let waiting = 0;
let passed = 0;

function finish() {
  console.log(`${passed} passed, ${failures.length} failed`);
  if (failures.length > 0) throw new Error(`failed: ${failures.join(', ')}`);
}

export function test(name, body) {
  waiting++;
  queue = queue.then(async () => {
    // Also keeps the process alive, so that a test which never settles cannot pass by falling silent.
    let timer;
    const timeout = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error('timed out')), 120_000);
    });
    try {
      await Promise.race([body(), timeout]);
      passed++;
    } catch (error) {
      failures.push(name);
      console.log(`FAILED ${name}: ${error}\n${error?.stack ?? ''}`);
    }
    clearTimeout(timer);
    if (--waiting === 0) finish();
  });
}

function show(value) {
  try {
    return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}n` : item)) ?? String(value);
  } catch {
    return String(value);
  }
}

function isSame(a, b) {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  if (a instanceof ArrayBuffer) return isSame(new Uint8Array(a), new Uint8Array(b));
  if (a instanceof Map || a instanceof Set) return isSame([...a], [...b]);
  if (a instanceof Date || a instanceof RegExp) return String(a.valueOf()) === String(b.valueOf());
  const keys = Object.keys(a);
  if (a.length !== b.length || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key]));
}

export function ok(value, message = 'expected a true value') {
  if (!value) throw new Error(message);
}

/** Compares primitives as Object.is does, and arrays, buffers, collections and plain objects by their contents. */
export function equal(actual, expected, message) {
  ok(isSame(actual, expected), `${message ? `${message}: ` : ''}got ${show(actual)}, expected ${show(expected)}`);
}

function checkError(error, expected) {
  if (expected instanceof RegExp) ok(expected.test(String(error)), `${error} does not match ${expected}`);
  else if (typeof expected === 'function') ok(error instanceof expected, `${error} is no ${expected.name}`);
  else equal(error?.name, expected, String(error));
  return error;
}

/** `expected` is a class, an error name, or a pattern for `String(error)`. Returns the error. */
export function throws(body, expected) {
  try {
    body();
  } catch (error) {
    return checkError(error, expected);
  }
  throw new Error('expected an exception');
}

export async function rejects(promise, expected) {
  try {
    await promise;
  } catch (error) {
    return checkError(error, expected);
  }
  throw new Error('expected a rejection');
}

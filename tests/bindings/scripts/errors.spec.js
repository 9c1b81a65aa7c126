import * as values from 'test:values';
import { equal, ok, rejects, test, throws } from '../../support/harness.js';
import { randomEverything } from './random.js';

function refusal(body) {
  const before = values.callCount();
  const error = throws(body, Error);
  equal(values.callCount(), before, 'calls that reached C');
  return String(error);
}

const scalars = (change) => ({ scalars: { ...randomEverything(1).scalars, ...change } });
const cases = [
  [scalars({ flag: 1 }), 'TypeError', 'scalars.flag must be a boolean, got number'],
  [scalars({ i8: 128 }), 'RangeError', 'scalars.i8 must be an integer from -128 to 127, got 128'],
  [scalars({ u8: -1 }), 'RangeError', 'scalars.u8 must be an integer from 0 to 255, got -1'],
  [scalars({ i16: -32769 }), 'RangeError', 'scalars.i16 must be an integer from -32768 to 32767, got -32769'],
  [scalars({ u16: 1.5 }), 'RangeError', 'scalars.u16 must be an integer from 0 to 65535, got 1.5'],
  [scalars({ i32: NaN }), 'RangeError', 'scalars.i32 must be an integer from -2147483648 to 2147483647, got NaN'],
  [scalars({ u32: 2 ** 32 }), 'RangeError', 'scalars.u32 must be an integer from 0 to 4294967295, got 4294967296'],
  [scalars({ u32: '1' }), 'TypeError', 'scalars.u32 must be a number, got string'],
  [scalars({ i64: 1 }), 'TypeError', 'scalars.i64 must be a bigint, got number'],
  [scalars({ u64: -1n }), 'RangeError', 'scalars.u64 must be a bigint from 0n to 18446744073709551615n, got -1n'],
  [
    scalars({ i64: 2n ** 63n }),
    'RangeError',
    'scalars.i64 must be a bigint from -9223372036854775808n to 9223372036854775807n, got 9223372036854775808n',
  ],
  [scalars({ f32: 1e39 }), 'RangeError', 'scalars.f32 must be in the range of a 32-bit float, got 1e+39'],
  [scalars({ f64: 1n }), 'TypeError', 'scalars.f64 must be a number, got bigint'],
  [{ text: Symbol() }, 'TypeError', 'text must be a string, got symbol'],
  [{ fill: 'dotted' }, 'TypeError', "fill must be 'solid', 'hatched' or 'none', got 'dotted'"],
  [{ fill: 'é'.repeat(99) }, 'TypeError', `fill must be 'solid', 'hatched' or 'none', got '${'é'.repeat(20)}...'`],
  [{ level: 'Low' }, 'TypeError', "level must be -1 or 10, got 'Low'"],
  [{ labelled: [] }, 'TypeError', 'labelled must be an object, got array'],
  [{ partial: () => {} }, 'TypeError', 'partial must be an object, got function'],
  [{ grid: [[], [1, '2']] }, 'TypeError', 'grid[1][1] must be a number, got string'],
  [{ grid: [new Float32Array(1)] }, 'TypeError', 'grid[0] must be an array, got Float32Array'],
  [{ grid: new Array(2 ** 32 - 1) }, 'RangeError', 'grid must have at most 100000000 items, got 4294967295'],
  [{ pair: ['a'] }, 'TypeError', 'pair must be an array of 2 to 3 items, got 1'],
  [{ pair: ['a', 1, { x: 1 }] }, 'TypeError', 'pair[2].y must be a number, got undefined'],
  [{ table: new Map() }, 'TypeError', 'table must be an object, got object'],
  [{ table: { 'a b': 1 } }, 'TypeError', "table['a b'] must be an object or null, got number"],
  [{ table: { a: { kind: 'oval' } } }, 'TypeError', "table.a.kind must be 'circle', 'polygon' or 'dot', got 'oval'"],
  [{ table: { a: { kind: 'circle' } } }, 'TypeError', 'table.a.radius must be a number, got undefined'],
  [{ outcome: { ok: 1 } }, 'TypeError', 'outcome.ok must be true or false, got 1'],
  [
    { mixed: [null] },
    'TypeError',
    'mixed[0] must be a string, a number, a bigint, a boolean, a Uint8Array, an object or an array, got null',
  ],
  [{ size: 'big' }, 'TypeError', "size must be 'auto', 'solid', 'hatched', 'none', a number or -1, got 'big'"],
  [{ buffers: { raw: new Uint8Array(1) } }, 'TypeError', 'buffers.raw must be an ArrayBuffer, got Uint8Array'],
];

test('a wrong argument names its place, and C is not called', async () => {
  for (const [change, name, text] of cases) {
    const value = { ...randomEverything(1), ...change };
    equal(
      refusal(() => values.echo(value)),
      `${name}: echo(): value.${text}`,
    );
    equal(String(await rejects(values.echoWorker(value), name)), `${name}: echoWorker(): value.${text}`);
  }
});

test('functions of scalars and rest parameters are checked alike', () => {
  equal(
    refusal(() => values.sum()),
    'TypeError: sum(): a must be a number, got undefined',
  );
  equal(
    refusal(() => values.sum(1, -1, 0, 0, true)),
    'RangeError: sum(): b must be an integer from 0 to 4294967295, got -1',
  );
  equal(
    refusal(() => values.sum(1, 1, 0, 0, 0)),
    'TypeError: sum(): negate must be a boolean, got number',
  );
  ok(refusal(() => values.showMixed(1, 2, undefined)).startsWith('TypeError: showMixed(): values[2] must be'));
});

test('a wrong value anywhere in a random value is refused there', () => {
  for (let seed = 0; seed < 60; seed++) {
    const value = randomEverything(seed);
    const field = Object.keys(value)[seed % Object.keys(value).length];
    let [holder, key] = [value, field];
    for (let keys; !ArrayBuffer.isView(holder[key]) && typeof holder[key] === 'object'; ) {
      keys = Object.keys(holder[key] ?? {});
      if (keys.length === 0) break;
      [holder, key] = [holder[key], keys[seed % keys.length]];
    }
    Object.defineProperty(holder, key, { value: Symbol() });
    const text = refusal(() => values.echo(value));
    ok(text.startsWith(`TypeError: echo(): value.${field}`) && text.endsWith('got symbol'), `seed ${seed}: ${text}`);
  }
});

test("a getter's exception passes through unchanged", () => {
  const error = new Error('from a getter');
  const value = Object.defineProperty(randomEverything(2), 'buffers', {
    get() {
      throw error;
    },
  });
  ok(throws(() => values.echo(value), Error) === error);
});

test('an array that changes while it is read keeps the length that it had', () => {
  const growing = Object.defineProperty([1, 0, 3], 1, { get: () => growing.push(100) && 2 });
  equal(values.total(growing), 6);
  const shrinking = Object.defineProperty([1, 0, 3], 1, { configurable: true, get: () => (shrinking.length = 0) });
  equal(
    refusal(() => values.total(shrinking)),
    'TypeError: total(): values[2] must be a number, got undefined',
  );
});

test('a cyclic or too deep value is an error, in either direction', () => {
  const cyclic = { value: 1, next: { value: 2 } };
  cyclic.next.next = cyclic;
  equal(
    refusal(() => values.countLinks(cyclic)),
    'TypeError: countLinks(): link.next.next is cyclic: it contains itself',
  );
  const chain = (length) => Array.from({ length }).reduce((next) => ({ value: 0, next }), undefined);
  equal(values.countLinks(chain(200)), 200);
  ok(/^RangeError: .*(nested more than 1000 levels|stack)/.test(refusal(() => values.countLinks(chain(5000)))));
  throws(() => values.makeLinks(2, true), /^RangeError: .*(cyclic|stack)/);
});

test('C fails a call with a class, a message and a code', () => {
  for (const Class of [Error, TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError]) {
    const error = throws(() => values.fail(Class.name, 'ERR_X', 'it broke'), Class);
    equal([error.constructor, error.message, error.code], [Class, 'it broke', 'ERR_X']);
    ok(error.stack.includes('errors.spec.js'));
  }
  const message = `%s é${'x'.repeat(5000)}`;
  const plain = throws(() => values.fail(null, null, message), Error);
  equal([plain.name, plain.message, 'code' in plain], ['Error', message, false]);
  equal(String(throws(() => values.fail('ZlibError', null, 'bad data'), Error)), 'ZlibError: bad data');
  const fromScalars = throws(() => values.sum(0, 0, 0, 13, false), RangeError);
  equal([fromScalars.message, fromScalars.code], ['13 is unlucky', 'ERR_UNLUCKY']);
});

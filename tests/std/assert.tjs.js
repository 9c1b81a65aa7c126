import assert, { AssertionError } from 'tjs:assert';
import { equal, ok, test, throws } from '../support/harness.js';

const failure = (body) => throws(body, AssertionError);

function ring(value) {
  const node = { value, members: new Set() };
  node.next = node;
  node.members.add(node);
  return node;
}

function nested(depth, leaf) {
  let value = leaf;
  for (let i = 0; i < depth; i++) value = { value };
  return value;
}

class Point {
  x = 1;
}
const key = Symbol('key');

const EQUAL = [
  () => Number.NaN,
  () => 2n ** 70n,
  () => ({ a: [1, { b: null }], [key]: 1 }),
  () => new Point(),
  () => Object.assign(Object.create(null), { a: 1 }),
  () => new Date(5),
  () => new Date(Number.NaN),
  () => /a/g,
  () => Object('text'),
  () => new Map().set('a', [1]).set({ id: 1 }, 2),
  () => new Set([1, { a: 1 }, [2]]),
  () => Float64Array.of(1, Number.NaN),
  () => new DataView(Uint8Array.of(1, 2).buffer),
  () => Uint8Array.of(1).buffer,
  () => new TypeError('x', { cause: { a: 1 } }),
  () => new URL('http://localhost/a'),
  () => new URLSearchParams('a=1'),
  () => ring(1),
  () => nested(5000, 1),
];

const DIFFERENT = [
  [1, '1'],
  [null, undefined],
  [{ a: undefined }, {}],
  [{ [key]: 1 }, { [key]: 2 }],
  [[], {}],
  [[], new Array(2)],
  [new Point(), { x: 1 }],
  [new Date(1), new Date(2)],
  [/a/g, /a/i],
  [Object(1), Object(2)],
  [new Map([['a', undefined]]), new Map()],
  [new Map([[{}, 1]]), new Map([[{}, 2]])],
  [new Set([{}, {}]), new Set([{}, []])],
  [new Set([1]), new Set([2])],
  [Uint8Array.of(1), Int8Array.of(1)],
  [Uint8Array.of(1), Uint8Array.of(1, 0)],
  [Uint8Array.of(1).buffer, Uint8Array.of(2).buffer],
  [new Error('a'), new Error('b')],
  [new Error('a', { cause: 1 }), new Error('a', { cause: 2 })],
  [new URL('http://localhost/a'), new URL('http://localhost/b')],
  [new URLSearchParams('a=1'), new URLSearchParams('a=2')],
  [Promise.resolve(1), Promise.resolve(2)],
  [new Blob(['a']), new Blob(['b'])],
  [() => 1, () => 1],
  [ring(1), ring(2)],
  [nested(5000, 1), nested(5000, 2)],
];

test('equal compares contents', () => {
  for (const make of EQUAL) {
    assert.equal(make(), make(), String(make));
    failure(() => assert.notEqual(make(), make()));
  }
  assert.equal(0, -0);
  assert.equal({ a: 1, b: 2 }, { b: 2, a: 1 });
  assert.equal(new Set([[1], [2]]), new Set([[2], [1]]));
});

test('equal sees each kind of difference, from either side', () => {
  for (const [index, [a, b]] of DIFFERENT.entries()) {
    assert.notEqual(a, b, `pair ${index}`);
    failure(() => assert.equal(a, b));
    failure(() => assert.equal(b, a));
  }
});

test('a failure names each place that differs', () => {
  const actual = { users: [{ name: 'ann', 'e-mail': 1 }], seen: new Map([['a', 1]]), extra: true };
  const expected = { users: [{ name: 'anne', 'e-mail': 2 }], seen: new Map([['a', 2]]) };
  const error = failure(() => assert.eq(actual, expected, 'users'));
  equal(error.message.split('\n\n'), [
    'users\n+ actual, - expected',
    "in .users[0].name\n+ 'ann'\n- 'anne'",
    "in .users[0]['e-mail']\n+ 1\n- 2",
    "in .seen.get('a')\n+ 1\n- 2",
    'in .extra\n+ true',
  ]);
  equal([error.name, error.operator], ['AssertionError', 'equal']);
  ok(error.actual === actual && error.expected === expected);
});

test('long texts and lists show only what differs', () => {
  const lines = Array.from({ length: 1000 }, (_, index) => `line ${index + 1}\n`);
  const text = failure(() => assert.eq(lines.with(500, 'other\n').join(''), lines.join(''))).message;
  equal(text.split('\n').slice(3), ["  'line 500\\n' (line 500)", "+ 'other\\n'", "- 'line 501\\n'"]);

  const padding = 'x'.repeat(100_000);
  const line = failure(() => assert.eq(`${padding}A${padding}`, `${padding}B${padding}`)).message;
  ok(line.length < 400 && line.includes('xAx') && line.includes('xBx'), line);

  const list = failure(() => assert.eq(new Uint8Array(1e6), new Uint8Array(1e6).fill(1))).message;
  ok(list.length < 400 && list.endsWith('... and more'), list);
});

test('is and isNot compare identity', () => {
  assert.is(Number.NaN, Number.NaN);
  assert.isNot(0, -0);
  ok(failure(() => assert.is({}, {})).message.includes('look alike'));
  equal(failure(() => assert.isNot(1, 1)).message, 'should not be the same: both are 1');
});

test('ok, notOk and fail', () => {
  assert.ok('a');
  assert.notOk('');
  equal(failure(() => assert.ok(0)).message, 'should be truthy: got 0');
  equal(failure(() => assert.notOk([], 'list')).message, 'list: got []');
  equal(failure(() => assert.fail('no')).message, 'no');
});

const raise = (value) => () => {
  throw value;
};

test('throws takes a class, a pattern or a description', () => {
  const thrower = raise(new RangeError('too big'));
  const global = /big/g;
  for (const expected of [undefined, Error, RangeError, /^too big$/, /^RangeError: too/, global, global, 'words']) {
    assert.throws(thrower, expected);
  }
  assert.throws(raise(undefined));
  assert.throws(raise('plain'), /^plain$/);
  equal(
    failure(() => assert.throws(thrower, TypeError)).message,
    'should throw: expected TypeError, got RangeError: too big',
  );
  failure(() => assert.throws(thrower, /small/));
  equal(failure(() => assert.throws(() => {}, 'words')).message, 'words: nothing was thrown');
  throws(() => assert.throws(undefined), /fn must be a function/);
  throws(() => assert.throws(thrower, { message: 'x' }), /expected must be a class or a RegExp/);
});

test('doesNotThrow hides no error', () => {
  assert.doesNotThrow(() => {});
  equal(failure(() => assert.doesNotThrow(raise(new Error('x')))).message, 'should not throw: got Error: x');
  failure(() => assert.doesNotThrow(raise(new RangeError('x')), RangeError));
  throws(() => assert.doesNotThrow(raise(new RangeError('x')), TypeError), RangeError);
});

test('aliases', () => {
  const aliases = {
    equal: ['equals', 'eq', 'deepEqual'],
    notEqual: ['notEquals', 'notEq', 'notDeepEqual'],
    is: ['same'],
    isNot: ['notSame'],
    ok: ['truthy'],
    notOk: ['falsy'],
  };
  for (const [name, others] of Object.entries(aliases)) {
    for (const alias of others) ok(assert[alias] === assert[name], alias);
  }
});

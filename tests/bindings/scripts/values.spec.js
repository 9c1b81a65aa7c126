import * as odd from 'test:odd"names';
import * as values from 'test:values';
import { equal, ok, test, throws } from '../../support/harness.js';
import { randomEverything } from './random.js';

const paths = {
  'a call': values.echo,
  'a promise': values.echoPromise,
  'a worker': values.echoWorker,
  'a callback': (value) => values.echoCallback(value, (given) => given),
  'a callback that a worker waits for': (value) => values.echoWaiting(value, (given) => given),
};

Object.entries(paths).forEach(([name, send], index) => {
  test(`random values of every type come back unchanged through ${name}`, async () => {
    for (let seed = index * 1000; seed < index * 1000 + 60; seed++) {
      const value = randomEverything(seed);
      const returned = await send(value);
      ok(returned !== value);
      equal(returned, value, `seed ${seed}`);
    }
  });
});

test('C sees each scalar at its limits', () => {
  const low = { flag: false, i8: -128, u8: 0, i16: -32768, u16: 0, i32: -(2 ** 31), u32: -0 };
  const high = { flag: true, i8: 127, u8: 255, i16: 32767, u16: 65535, i32: 2 ** 31 - 1, u32: 2 ** 32 - 1 };
  equal(
    values.showScalars({ ...low, i64: -(2n ** 63n), u64: 0n, f32: 0.1, f64: 0.1 }),
    '0 -128 0 -32768 0 -2147483648 0 -9223372036854775808 0 0.100000001 0.10000000000000001',
  );
  equal(
    values.showScalars({ ...high, i64: 2n ** 63n - 1n, u64: 2n ** 64n - 1n, f32: 3.4028235e38, f64: Infinity }),
    '1 127 255 32767 65535 2147483647 4294967295 9223372036854775807 18446744073709551615 3.40282347e+38 inf',
  );
  equal(values.sum(-1, 2 ** 32 - 1, 0.5, 0.25, true), -(2 ** 32 - 1.25));
  equal(values.sum(0, 0, 0, 0, true), -0);
});

test('a string is UTF-8 with its length, and a NUL behind it', () => {
  equal(values.showBytes(''), '00');
  equal(values.showBytes('a\0é😀'), '6100c3a9f09f988000');
  equal(values.showBytes('\ud800\ud7ff\udfff'), 'efbfbded9fbfefbfbd00');
  const long = 'ab'.repeat(5000);
  equal(values.showBytes(long.slice(2, 4002)), `${'6162'.repeat(2000)}00`);
  equal(values.showBytes(`${long}\udc00${long}`), `${'6162'.repeat(5000)}efbfbd${'6162'.repeat(5000)}00`);
  equal(values.literal(), 'a literal');
  equal(values.owned(), 'from the heap');
});

test('a function that is checked inline gets the same strings, and the same errors', () => {
  const long = 'ab'.repeat(5000);
  ok(values.endAlike('', 0, ''));
  ok(values.endAlike('xé\0😀', 1, 'yé\0😀') && !values.endAlike('a\0b', 0, 'a\0c'));
  ok(values.endAlike('\ud800\ud7ff\udfff', 0, '\ufffd\ud7ff\ufffd') && !values.endAlike('\ud7ff', 0, '\ufffd'));
  ok(values.endAlike(`${long}\ufffd`, 0, `${long}\udc00`));
  for (let length = 0; length < 20; length++) {
    for (let place = 0; place <= length; place++) {
      const around = (character) => 'x'.repeat(place) + character + 'x'.repeat(length - place);
      ok(values.endAlike(around('\ud800'), 0, around('\ufffd')), `at ${place} of ${length}`);
    }
  }
  ok(values.endAlike(long.slice(2, 4002), 0, 'ab'.repeat(2000)));
  throws(() => values.endAlike('short', 6, ''), /RangeError: short is too short$/);
  throws(() => values.endAlike('', 0, 1), /right must be a string, got number$/);
  throws(() => values.endAlike(Object(''), 0, ''), /left must be a string, got object$/);
  throws(() => values.endAlike('', -1, ''), RangeError);
  throws(() => values.endAlike('', 0), /right must be a string, got undefined$/);
});

test('an unknown that is left out is undefined, whatever an earlier call left on the stack', () => {
  const { countDefined } = values;
  equal(countDefined(1, 2, 3), 3);
  equal(countDefined(1, 2), 2);
  equal(countDefined(1), 1);
  equal(countDefined(), 0);
  equal(countDefined(undefined, undefined, 3), 1);
  equal(Reflect.apply(countDefined, undefined, [1]), 1);
  equal(countDefined.length, 1);
});

test('optional and nullable are kept apart', () => {
  equal(values.showAbsences({ nullable: null }), '-1 (null) absent');
  equal(values.showAbsences({ optional: 0, nullable: '', both: null }), '0  null');
  equal(values.showAbsences({ optional: undefined, nullable: 'a', both: { x: 1, y: 2 } }), '-1 a point');
  throws(() => values.showAbsences({}), /absences.nullable must be a string or null, got undefined$/);
  throws(() => values.showAbsences({ optional: null }), /absences.optional must be a number, got null$/);
});

test('enums and unions reach C by name', () => {
  equal(values.showEnums('hatched', values.Level.High, values.Unit.Percent, 'auto'), '1 10 1 auto');
  equal(values.showEnums('solid', -1, 'px', 'none'), '0 -1 0 fill 2');
  equal(values.showEnums('none', 10, 'px', 200), '2 10 0 number 200');
  equal(values.showEnums('none', 10, 'px', -1), '2 10 0 minus one');
  equal(values.Level, { Low: -1, High: 10, '-1': 'Low', 10: 'High' });
  equal(values.Unit, { Pixel: 'px', Percent: '%' });
  equal(values.showMixed(), '');
  equal(
    values.showMixed('a', 1, 2n, false, new Uint8Array(3), { x: 0, y: 4 }, new Proxy([], {})),
    'string a;number 1;bigint 2;boolean 0;bytes 3;point 4;array 0;',
  );
});

test('C reads and builds recursive types', () => {
  const leaf = (value) => ({ op: '#', value });
  equal(values.evaluate({ op: '*', left: { op: '+', left: leaf(1), right: leaf(2) }, right: leaf(4) }), 12);
  equal(values.makeLinks(3, false), { value: 0, next: { value: 1, next: { value: 2 } } });
  const shared = leaf(3);
  equal(values.evaluate({ op: '*', left: shared, right: shared }), 9);
});

test('a result is made of own properties, whatever prototypes say', () => {
  Object.defineProperty(Object.prototype, 'radius', { configurable: true, set: () => ok(false, 'a setter ran') });
  const shapes = values.makeShapes();
  delete Object.prototype.radius;
  equal(Object.entries(shapes), [
    ['round', { kind: 'circle', radius: 2 }],
    ['__proto__', { kind: 'polygon', points: [1, 3].map((x) => ({ x, y: x + 1 })) }],
    ['a\0b', { kind: 'dot' }],
  ]);
});

test('unknown is the value itself', () => {
  const value = new Map();
  ok(values.raw({ value })[0] === value);
  equal(values.raw({}), [undefined, 'other']);
  const fresh = Object.defineProperty({}, 'value', { get: () => ({ made: 'now' }) });
  equal(values.raw(fresh), [{ made: 'now' }, 'object']);
  throws(() => values.raw({ value: null }), SyntaxError);
});

test('the first overload that accepts the arguments is called', () => {
  equal(values.measure('abc'), 'text 3');
  equal(values.measure({ x: 1, y: 2 }, undefined), 'point 1');
  equal(values.measure({ from: 1, to: 5 }), 'range 4');
  equal(values.measure(2, 3, 'ignored'), 'box 6');
  throws(() => values.measure(true), /^TypeError: measure\(\): no overload accepts \(boolean\)$/);
  throws(() => values.measure(2, 'x'), /^TypeError: measure\(\): height must be a number, got string$/);
  throws(() => values.measure({ x: 1 }), /^TypeError: measure\(\): point.y must be a number, got undefined$/);
});

test('constants, names and lengths', () => {
  equal([values.ANSWER, values.origin], [42, { x: 42, y: 0 }]);
  equal([values.sum.name, values.sum.length, values.measure.length, values.paint.length], ['sum', 5, 1, 1]);
  ok(!('Everything' in values));
});

test('keywords and odd text work as names and values', () => {
  const given = {
    int: 1,
    class: '',
    errno: 2,
    'content-type': 'x',
    '2d': true,
    größe: 3,
    size_t: 4,
    fooBar: 5,
    foo_bar: 6,
  };
  const greeting = 'héllo "*/ \\ ??/';
  const multiply = (a, b) => a * b;
  equal(odd.goto(given, '+', 10, multiply), [{ ...given, class: greeting, default: false }, '-', 120]);
  for (const sign of ['*/', '/*', '"', '\\', '??/', '%s%n', '', 'a\0b', 'é', '😀', 'line\nbreak', '0']) {
    equal(odd.goto(given, sign, 0, multiply)[1], sign);
  }
  throws(() => odd.goto(given, 'a', 0, multiply), /call must be '\*\/', .*'%s%n', .* or one of 2 more, got 'a'$/);
  throws(() => odd.goto({ ...given, 'content-type': 1 }), /register\['content-type'\] must be a string/);
  equal([odd.delete(3), odd.GREETING], [-3, greeting]);
});

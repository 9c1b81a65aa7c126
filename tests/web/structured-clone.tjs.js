import { equal, ok, test, throws } from '../support/harness.js';
import { collect } from './collect.js';

test('copies values deeply', () => {
  const value = {
    primitives: [undefined, null, -0, Number.NaN, 1n << 70n, '\ud800'],
    sparse: Object.assign(Array(3), { 1: 'x', extra: true }),
    collections: new Map([[{ key: 1 }, new Set([[2]])]]),
    others: [new Date(5), /a\/b/gu, new Float16Array([1.5])],
  };
  const copy = structuredClone(value);
  equal(copy, value);
  ok(copy.others.every((item, index) => item !== value.others[index]));
  equal(
    structuredClone([Object(1n), Object('s'), Object(false)]).map((box) => box.valueOf()),
    [1n, 's', false],
  );
});

test('keeps cycles and shared objects, but not prototypes or accessors', () => {
  class Point {
    x = 1;
  }
  const { buffer } = new Uint8Array(8);
  const value = { point: new Point(), views: [new DataView(buffer, 1), new Int16Array(buffer, 2, 1)] };
  Object.defineProperty(value, '__proto__', { get: () => value, enumerable: true });
  const copy = structuredClone(value);
  ok(Object.getOwnPropertyDescriptor(copy, '__proto__').value === copy);
  equal(copy.point, { x: 1 });
  const [first, second] = copy.views;
  equal(
    [first.buffer === second.buffer, first.buffer === buffer, second.byteOffset, second.length],
    [true, false, 2, 1],
  );
});

test('tells a view that follows its buffer from one that does not, and leaves the buffer as it was', () => {
  for (const maxByteLength of [4, 8]) {
    const buffer = new ArrayBuffer(4, { maxByteLength });
    new Uint8Array(buffer).set([1, 2, 3, 4]);
    const [following, fixed] = structuredClone([new Uint16Array(buffer), new Uint16Array(buffer, 0, 2)]);
    following.buffer.resize(2);
    equal([following.length, fixed.length, [...new Uint8Array(buffer)]], [1, 0, [1, 2, 3, 4]]);
  }
});

test('copies errors and platform objects', async () => {
  const original = new RangeError('outer', { cause: new DOMException('inner', 'AbortError') });
  const error = structuredClone(original);
  equal([error.constructor, error.message, error.stack], [RangeError, 'outer', original.stack]);
  equal([error.cause.constructor, `${error.cause}`], [DOMException, 'AbortError: inner']);
  const file = structuredClone(new File(['x'], 'name', { type: 'a/b' }));
  equal([file.name, file.type, await file.text()], ['name', 'a/b', 'x']);
});

test('refuses what cannot be copied, and names it', () => {
  const values = [() => {}, Symbol(), new WeakMap(), Promise.resolve(), new Proxy({}, {}), [].values(), new Event('x')];
  for (const value of [...values, new SharedArrayBuffer(1), new ReadableStream()]) {
    throws(() => structuredClone({ value }), 'DataCloneError');
  }
  throws(() => structuredClone(new URL('a:b')), /URL objects cannot be cloned/);
});

test('keeps every kind of string, key, number and bigint', () => {
  const texts = [
    '',
    'é',
    'Ã©',
    '\0',
    '\udc00\ud800',
    '😀',
    '7',
    '-0',
    '4294967295',
    'x'.repeat(17),
    '√'.repeat(20_000),
  ];
  const value = {
    texts: [...texts, ...texts],
    keyed: [0, 1].map(() => Object.fromEntries(texts.map((text, index) => [text, index]))),
    manyKeys: Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`key${index}`, { index }])),
    numbers: [-(2 ** 31), 2 ** 31, 0.1, Number.NEGATIVE_INFINITY],
    bigints: [0n, -1n, 2n ** 63n - 1n, 2n ** 63n, -(2n ** 63n), -(2n ** 63n) - 1n, -(3n ** 500n)],
  };
  const copy = structuredClone(value);
  equal(copy, value);
  equal(Object.keys(copy.keyed[1]), Object.keys(value.keyed[1]));
});

test('keeps the holes and the length of an array, however long', () => {
  const huge = Object.assign(['first'], { [2 ** 31 + 1]: 'far', length: 2 ** 32 - 1 });
  const copy = structuredClone(huge);
  equal([copy.length, Object.entries(copy)], [huge.length, Object.entries(huge)]);
});

test('reads properties in order, and passes over those that a getter has deleted or added', () => {
  const order = [];
  const noting = (name, act) => ({
    enumerable: true,
    get() {
      order.push(name);
      act?.();
      return name;
    },
  });
  const array = [0, 1, 2, 3];
  Object.defineProperty(
    array,
    1,
    noting('item', () => array.push(delete array[2])),
  );
  const object = { array };
  Object.defineProperties(object, {
    first: noting('first', () => Object.assign(object, { added: delete object.doomed })),
    doomed: { ...noting('doomed'), configurable: true },
    7: noting('7'),
  });
  const copy = structuredClone(object);
  equal(order, ['7', 'item', 'first']);
  equal([Object.keys(copy), Object.keys(copy.array), copy.array.length], [['7', 'array', 'first'], ['0', '1', '3'], 4]);
});

test('a collection or an error may hold itself, and a getter may clone', () => {
  const map = new Map();
  const set = new Set([map]);
  const error = new Error('loop');
  Object.defineProperty(error, 'cause', { value: error });
  map.set(map, set.add(set).add(error));
  const copy = structuredClone({
    get map() {
      return structuredClone(map);
    },
  }).map;
  const [first, second, third] = copy.get(copy);
  ok(first === copy && second === copy.get(copy) && third.cause === third && third !== error);
});

test('an instance of a class does not make a platform object pass for one', () => {
  class Point {}
  throws(() => structuredClone([new Point(), new Point(), new Event('x')]), /Event objects cannot be cloned/);
});

test('a symbol is refused after its own description', () => {
  const symbol = Symbol('a description that is long enough to be shared');
  throws(() => structuredClone([symbol.description, symbol]), 'DataCloneError');
});

test('a value nested too deeply is an error', () => {
  let value = [];
  for (let depth = 0; depth < 100_000; depth++) value = [value];
  throws(() => structuredClone(value), RangeError);
});

test('transfers buffers wherever they stand', () => {
  const view = Uint8Array.of(1, 2, 3).subarray(1);
  const { buffer } = view;
  const value = {
    view,
    map: new Map([
      [buffer, 1],
      ['last', view],
    ]),
    set: new Set([buffer, 2]),
  };
  const copy = structuredClone(value, { transfer: [buffer] });
  equal([buffer.detached, copy.view], [true, Uint8Array.of(2, 3)]);
  equal([...copy.map.keys(), ...copy.set], [copy.view.buffer, 'last', copy.view.buffer, 2]);
  ok(copy.map.get('last') === copy.view);
});

test('a failure transfers nothing', () => {
  const buffer = new ArrayBuffer(1);
  throws(() => structuredClone([buffer, () => {}], { transfer: [buffer] }), 'DataCloneError');
  throws(() => structuredClone(buffer, { transfer: [buffer, buffer] }), 'DataCloneError');
  throws(() => structuredClone(buffer, { transfer: [buffer, new Uint8Array(1)] }), 'DataCloneError');
  const other = new ArrayBuffer(1);
  const detaching = Object.defineProperty({}, 'x', { get: () => other.transfer(), enumerable: true });
  throws(() => structuredClone(detaching, { transfer: [buffer, other] }), 'DataCloneError');
  ok(!buffer.detached);
});

test('transfers streams', async () => {
  const chunk = { n: 1 };
  const source = ReadableStream.from([chunk]);
  const transform = new TransformStream({ transform: ({ n }, controller) => controller.enqueue(n + 1) });
  const [movedSource, movedTransform] = structuredClone([source, transform], { transfer: [source, transform] });
  ok(source.locked && transform.writable.locked);
  equal(await collect(movedSource.pipeThrough(movedTransform)), [2]);
  throws(() => structuredClone(source, { transfer: [source] }), 'DataCloneError');
});

test('a replaced iterator that slips a number into the transfer list is an error', () => {
  const buffer = new ArrayBuffer(1);
  const { values } = Array.prototype;
  Array.prototype[Symbol.iterator] = function () {
    return values.call(this[0] === buffer ? [1] : this);
  };
  try {
    throws(() => structuredClone(0, { transfer: new Set().add(buffer) }), /TypeError.*no object/);
  } finally {
    Array.prototype[Symbol.iterator] = values;
  }
});

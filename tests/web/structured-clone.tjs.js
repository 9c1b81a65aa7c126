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

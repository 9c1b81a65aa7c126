import * as values from 'test:values';
import { equal, ok, test, throws } from '../../support/harness.js';

const PINNED = /^TypeError: the ArrayBuffer cannot be detached or resized while a native call uses it$/;
const resizable = (size) => new ArrayBuffer(size, { maxByteLength: 1 << 20 });

test("C works on the script's own memory, within the view", () => {
  const bytes = new Uint8Array(8).fill(9);
  equal(values.paint(bytes.subarray(2, 5)), 3);
  equal([...bytes], [9, 9, 0, 1, 2, 9, 9, 9]);
  equal(values.paint(new DataView(bytes.buffer, 6)), 1);
  equal(values.paint(new Uint16Array(bytes.buffer, 0, 1)), 1);
  equal([...bytes], [0, 1, 0, 1, 2, 9, 0, 1]);
  equal(values.paint(bytes.buffer), 28);
  equal(values.paint(new Uint8Array(0)), 0);
  equal(values.paint(bytes, { between: () => bytes.fill(1) }), 8);
});

test('a view that tracks a resized buffer has its present length', () => {
  const buffer = resizable(4);
  const [tracking, fixed] = [new Uint16Array(buffer), new Uint8Array(buffer, 0, 3)];
  buffer.resize(9);
  equal([values.paint(tracking), values.paint(fixed)], [28, 3]);
  buffer.resize(2);
  equal(values.paint(tracking), 1);
  throws(() => values.paint(fixed), /^TypeError: paint\(\): view is detached or out of bounds$/);
});

test('a detached buffer is refused', () => {
  const buffer = new ArrayBuffer(4);
  const views = [new Uint8Array(buffer), new DataView(buffer)];
  buffer.transfer();
  for (const each of [buffer, ...views]) throws(() => values.paint(each), /view is detached or out of bounds$/);
});

test('a DataView whose getters lie stays within its buffer', () => {
  const view = Object.defineProperty(new DataView(new ArrayBuffer(4)), 'byteLength', { value: 4096 });
  throws(() => values.paint(view), /view is detached or out of bounds$/);
});

test('neither a getter nor a callback can detach or resize an argument', () => {
  const changes = {
    transfer: (buffer) => buffer.transfer(),
    transferToFixedLength: (buffer) => buffer.transferToFixedLength(1),
    shrink: (buffer) => buffer.resize(0),
    grow: (buffer) => buffer.resize(1 << 20),
  };
  for (const [name, change] of Object.entries(changes)) {
    const buffer = resizable(4);
    const view = new Uint8Array(buffer);
    throws(() => values.paint(view, Object.defineProperty({}, 'between', { get: () => change(buffer) })), PINNED);
    throws(() => values.paint(view, { between: () => change(buffer) }), PINNED);
    equal(values.paint(view, { between: () => throws(() => change(buffer), PINNED) }), 6, name);
    change(buffer);
    ok(buffer.byteLength !== 4, `${name} works again after the call`);
  }
});

test('structuredClone cannot transfer an argument', () => {
  const buffer = new ArrayBuffer(4);
  const between = () => throws(() => structuredClone(buffer, { transfer: [buffer] }), Object);
  equal(values.paint(buffer, { between }), 6);
  equal(buffer.detached, false);
});

test('the guarded methods are otherwise as the standard says', () => {
  const { transfer, resize } = ArrayBuffer.prototype;
  equal([transfer.name, transfer.length, resize.length, Object.keys(ArrayBuffer.prototype)], ['transfer', 0, 1, []]);
  equal(new ArrayBuffer(4).transfer({ valueOf: () => 6 }).byteLength, 6);
  throws(() => new ArrayBuffer(4).transfer(-1), RangeError);
  throws(() => transfer.call({}), TypeError);
});

test('a buffer that is handed over is released once, however it ends', () => {
  let bytes = values.handOver(4);
  equal([[...bytes], values.heldBuffers()], [[7, 0, 0, 0], 1]);
  bytes = new Uint8Array(bytes.buffer.transfer());
  bytes = new Uint8Array(bytes.buffer.transfer(6));
  equal([...bytes], [7, 0, 0, 0, 0, 0]);
  bytes = values.handOver(4).buffer.transfer(0);
  equal(values.handOver(0).length, 0);
  equal(values.heldBuffers(), 0);
});

test('a result that cannot be converted releases all that it hands over', () => {
  const text = /^TypeError: handOverInvalid\(\): native code gave an unknown constant in place of 'solid', /;
  throws(() => values.handOverInvalid(), text);
  equal(values.heldBuffers(), 0);
});

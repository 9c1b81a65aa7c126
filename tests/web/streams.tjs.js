import { equal, ok, rejects, test } from '../support/harness.js';
import { collect } from './collect.js';

test('a pipe carries chunks through a transform, with back-pressure', async () => {
  let pulled = 0;
  const source = new ReadableStream({ pull: (controller) => controller.enqueue(++pulled) });
  const doubled = source.pipeThrough(new TransformStream({ transform: (n, controller) => controller.enqueue(2 * n) }));
  const reader = doubled.getReader();
  equal([(await reader.read()).value, (await reader.read()).value], [2, 4]);
  await new Promise((resolve) => setTimeout(resolve));
  ok(pulled < 6, `pulled ${pulled}`);
  await reader.cancel();
});

test("streams work with the runtime's abort signals", async () => {
  const controller = new AbortController();
  let sinkSignal;
  const sink = new WritableStream({
    start({ signal }) {
      sinkSignal = signal;
    },
  });
  const piping = new ReadableStream().pipeTo(sink, { signal: controller.signal });
  controller.abort();
  await rejects(piping, DOMException);
  ok(sinkSignal instanceof AbortSignal && sinkSignal.reason === controller.signal.reason);
});

test('a stream iterator is an async iterator like any other', () => {
  const asyncIteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}).prototype);
  ok(Object.prototype.isPrototypeOf.call(asyncIteratorPrototype, new ReadableStream().values()));
});

test('a byte stream takes over the buffers that it is given', async () => {
  const chunk = Uint8Array.of(1, 2, 3);
  const stream = new ReadableStream({ type: 'bytes', start: (controller) => controller.enqueue(chunk) });
  const { value } = await stream.getReader({ mode: 'byob' }).read(new Uint8Array(2));
  equal([value, chunk.buffer.detached], [Uint8Array.of(1, 2), true]);
});

test('a decompressor expands no more than is read, and canceling it fails the write', async () => {
  const zeros = new Blob(Array(8).fill(new Blob([new Uint8Array(2 ** 20)])));
  const packed = new Blob(await collect(zeros.stream().pipeThrough(new CompressionStream('gzip'))));
  const { readable, writable } = new DecompressionStream('gzip');
  const writing = writable.getWriter().write(await packed.bytes());
  const reader = readable.getReader();
  await reader.read();
  equal(await Promise.race([writing, new Promise((resolve) => setTimeout(resolve, 5, 'waiting'))]), 'waiting');
  await reader.cancel(new RangeError('enough'));
  await rejects(writing, /enough/);
});

test('a compressor can be written and closed before it is read', async () => {
  const { readable, writable } = new CompressionStream('deflate');
  const writer = writable.getWriter();
  await writer.write(new TextEncoder().encode('text'));
  await writer.close();
  const unpacked = readable.pipeThrough(new DecompressionStream('deflate')).pipeThrough(new TextDecoderStream());
  equal(await collect(unpacked), ['text']);
});

test('aborting a compressor fails its readable side', async () => {
  const { readable, writable } = new CompressionStream('brotli');
  await writable.abort(new RangeError('gone'));
  await rejects(readable.getReader().read(), /gone/);
});

test('a queue keeps its order and its size while it grows and drains', async () => {
  let controller;
  const source = {
    start(given) {
      controller = given;
    },
  };
  const reader = new ReadableStream(source, { highWaterMark: 0, size: (n) => n % 3 }).getReader();
  let [written, read, total] = [0, 0, 0];
  for (const [writes, reads] of [
    [3000, 2000],
    [1000, 2000],
    [2, 2],
  ]) {
    for (let i = 0; i < writes; i++, total += written++ % 3) controller.enqueue(written);
    for (let i = 0; i < reads; i++, total -= read++ % 3) equal((await reader.read()).value, read);
    equal(controller.desiredSize, 0 - total);
  }
  const waiting = Array.from({ length: 3000 }, () => reader.read());
  for (let n = 0; n < 2500; n++) controller.enqueue(n);
  controller.close();
  equal(
    (await Promise.all(waiting)).map(({ value }) => value),
    waiting.map((_, n) => (n < 2500 ? n : undefined)),
  );
});

test('pulls are as many jobs apart as the standard says, whatever they return', async () => {
  const gaps = [];
  for (const result of [undefined, 1, Promise.resolve()]) {
    let jobs = 0;
    const times = [];
    const pull = (controller) => {
      times.push(jobs);
      controller.enqueue(0);
      return result;
    };
    new ReadableStream({ pull }, { highWaterMark: 3 });
    for (; jobs < 20; jobs++) await undefined;
    gaps.push(times[2] - times[1]);
  }
  equal(gaps, [1, 1, 3]);
});

test("streams do not use a script's queueMicrotask", async () => {
  const original = globalThis.queueMicrotask;
  globalThis.queueMicrotask = undefined;
  try {
    equal(await collect(ReadableStream.from([1, 2])), [1, 2]);
  } finally {
    globalThis.queueMicrotask = original;
  }
});

test('an iterator answers calls in their order, also those that overlap or come from the source', async () => {
  let count = 0;
  const calls = [];
  const source = {
    pull(controller) {
      controller.enqueue(++count);
      if (count === 1) calls[1] = iterator.next();
    },
    cancel() {
      calls.push(iterator.next());
    },
  };
  const iterator = new ReadableStream(source, { highWaterMark: 0 }).values();
  await undefined;
  calls[0] = iterator.next();
  calls.push(iterator.next());
  await calls[2];
  calls.push(iterator.next(), iterator.return('end'));
  await calls[4];
  equal(
    (await Promise.all(calls)).map(({ value, done }) => `${value} ${done}`),
    ['1 false', '2 false', '3 false', '4 false', 'end true', 'undefined true'],
  );
});

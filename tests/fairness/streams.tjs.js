// Streams that need no network give the event loop its turns. A source throws if it has not had them.
import { equal, ok, rejects, test } from '../support/harness.js';
import { CHUNK_KINDS, endless, timersFireWhileReading, watchTimers, writeUntilTimersFire } from './sources.js';

const MIB = 1024 * 1024;
const discard = (stream) => stream.pipeTo(new WritableStream());
const bytesOf = (stream) => new Response(stream).bytes();
const repeat = (blob, count) => new Blob(Array(count).fill(blob));
const gzip = (blob) => new Response(blob.stream().pipeThrough(new CompressionStream('gzip'))).blob();

const PUMPS = {
  'pipeTo()': discard,
  'a pipe that is never held back': (stream) => stream.pipeTo(new WritableStream({}, { size: () => 0 })),
  'pipeThrough() a filter that drops all': (stream) =>
    stream
      .pipeThrough(new TransformStream({ transform() {} }))
      .getReader()
      .read(),
  'tee()': (stream) => Promise.all(stream.tee().map(discard)),
  'a transferred stream': (stream) => discard(structuredClone(stream, { transfer: [stream] })),
  'text()': (stream) => new Response(stream).text(),
  'textStream()': (stream) => discard(new Response(stream).textStream()),
  "a clone's body": (stream) => new Response(stream).clone().arrayBuffer(),
  CompressionStream: (stream) => bytesOf(stream.pipeThrough(new CompressionStream('gzip'))),
};

for (const [name, pump] of Object.entries(PUMPS)) {
  for (const [kind, makeChunk] of CHUNK_KINDS) test(`${name}, ${kind}`, () => pump(endless(makeChunk)));
}

test('a pipe from a byte stream, and from an iterator', async () => {
  const haveFired = watchTimers();
  const pull = (controller) => (haveFired() ? controller.close() : controller.enqueue(new Uint8Array(1)));
  await discard(new ReadableStream({ type: 'bytes', pull }));
  await discard(ReadableStream.from(endless(() => 0)));
});

for (const [name, stream, chunk] of [
  ['tjs.stdout', tjs.stdout, ''],
  ['tjs.stderr', tjs.stderr, ''],
  ['TextEncoderStream', new TextEncoderStream(), ''],
  ['TextDecoderStream', new TextDecoderStream(), new Uint8Array(0)],
  ['CompressionStream', new CompressionStream('deflate'), new Uint8Array(0)],
]) {
  test(`a loop of writes to ${name}`, async () => {
    stream.readable?.getReader().read();
    const writer = (stream.writable ?? stream).getWriter();
    await writeUntilTimersFire(() => writer.write(chunk));
    writer.releaseLock();
  });
}

test('a loop of tjs.stdout.write()', () => writeUntilTimersFire(() => tjs.stdout.write('')));

test("a large Blob's stream", async () => {
  ok(await timersFireWhileReading(repeat(new Blob([new Uint8Array(MIB)]), 16_384).stream()));
});

test('one small chunk that inflates hugely', async () => {
  const compressed = await (await gzip(repeat(new Blob([new Uint8Array(MIB)]), 256))).bytes();
  const { readable, writable } = new DecompressionStream('gzip');
  const writing = Promise.allSettled([writable.getWriter().write(compressed)]);
  ok(await timersFireWhileReading(readable));
  equal((await writing)[0].status, 'rejected', 'canceling stops the write');
});

test('one large chunk that is compressed', async () => {
  const writer = new CompressionStream('gzip').writable.getWriter();
  const haveFired = watchTimers();
  await writer.write(new Uint8Array(128 * MIB));
  ok(haveFired());
});

test('messages that bounce between two ports', async () => {
  const { port1, port2 } = new MessageChannel();
  const haveFired = watchTimers();
  port2.onmessage = () => port2.postMessage(0);
  await new Promise((resolve) => {
    port1.onmessage = () => (haveFired() ? resolve() : port1.postMessage(0));
    port1.postMessage(0);
  });
});

test('pauses lose and reorder nothing', async () => {
  let count = 0;
  const bytes = await bytesOf(
    endless(() => `${count++},`)
      .pipeThrough(new TextEncoderStream())
      .pipeThrough(new CompressionStream('gzip'))
      .pipeThrough(new DecompressionStream('gzip')),
  );
  equal(new TextDecoder().decode(bytes), Array.from({ length: count }, (_, index) => `${index},`).join(''));
});

test('a timer can abort an endless pipe', async () => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 5);
  await rejects(
    endless(
      () => 0,
      () => false,
    ).pipeTo(new WritableStream(), controller),
    'AbortError',
  );
});

/** Whether a task ran during `work`. */
async function takesATurn(work) {
  const { port1, port2 } = new MessageChannel();
  let hasRun = false;
  port2.onmessage = () => {
    hasRun = true;
  };
  port1.postMessage(0);
  await work();
  return hasRun;
}

function dawdle() {
  for (const end = performance.now() + 0.5; performance.now() < end; );
}

test('64 chunks of 1 MiB in all take no turn of the loop, however slowly they come', async () => {
  for (const [name, pump] of Object.entries(PUMPS)) {
    let count = 0;
    const makeChunk = () => {
      dawdle();
      count++;
      return new Uint8Array(MIB / 64);
    };
    equal(await takesATurn(() => pump(endless(makeChunk, () => count === 64))), false, name);
  }
});

test('short runs of output take no turn of the loop, however many came before', async () => {
  for (let round = 0; round < 8; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    const writeSlowly = async () => {
      for (let count = 0; count < 64; count++) dawdle(await tjs.stdout.write(''));
    };
    equal(await takesATurn(writeSlowly), false);
  }
});

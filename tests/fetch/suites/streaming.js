import { equal, ok, rejects, test } from '../../support/harness.js';
import {
  checkPattern,
  decode,
  encode,
  getJson,
  getText,
  MIB,
  newId,
  post,
  protocols,
  reportOf,
  route,
  settledValue,
  sleep,
  streamOf,
  waitForReport,
} from './helpers.js';

/** More than the sockets and HTTP/2's window can hold between them. */
const LARGE = 96 * MIB;
const HELD_AT_MOST = 48 * MIB;

for (const { name, origin, version } of protocols) {
  test(`${name}: the response is read while the request is written`, async () => {
    const { readable, writable } = new TransformStream();
    const writer = writable.getWriter();
    const responding = fetch(`${origin}/upper`, post(readable.pipeThrough(new TextEncoderStream())));
    writer.write('test');
    const reader = (await responding).body.getReader();
    equal(decode((await reader.read()).value), 'TEST');
    writer.write('test, again');
    equal(decode((await reader.read()).value), 'TEST, AGAIN');
    writer.close();
    ok((await reader.read()).done);
  });

  test(`${name}: a reader that stops holds the server back, and loses nothing`, async () => {
    const id = newId();
    const response = await fetch(route('bytes', { size: LARGE, id }, origin));
    const sent = await settledValue(async () => (await reportOf(id)).sent);
    ok(sent < HELD_AT_MOST, `the server got rid of ${sent} bytes`);
    equal(await getText(route('text', {}, origin)), 'hello');
    let size = 0;
    for await (const chunk of response.body) {
      checkPattern(chunk, size);
      size += chunk.length;
    }
    equal(size, LARGE);
  });

  test(`${name}: responses can be read in any order`, async () => {
    const size = 12 * MIB;
    const responses = await Promise.all([1, 2, 3].map(() => fetch(route('bytes', { size }, origin))));
    for (const response of responses.reverse()) {
      const bytes = await response.bytes();
      equal(bytes.length, size);
      checkPattern(bytes);
    }
  });

  test(`${name}: headers that arrive while unread responses fill the connection are kept apart`, async () => {
    for (let round = 0; round < 8; round++) {
      const large = [1, 2].map(() => fetch(route('bytes', { size: 2 * MIB }, origin)));
      const small = [0, 1, 2, 3].map((delay) => sleep(delay).then(() => fetch(route('bytes', { size: 1000 }, origin))));
      const sizes = [];
      for (const response of await Promise.all([...small, ...large])) sizes.push((await response.bytes()).length);
      equal(sizes, [1000, 1000, 1000, 1000, 2 * MIB, 2 * MIB]);
    }
  });

  test(`${name}: a slow reader holds the server back beside a request that never ends`, async () => {
    const id = newId();
    const controller = new AbortController();
    const endless = (await fetch(route('hang', { body: 'x' }, origin), controller)).text();
    const reader = (await fetch(route('bytes', { size: 1000 * MIB, id }, origin), controller)).body.getReader();
    let size = 0;
    for (let count = 0; count < 15; count++) {
      size += (await reader.read()).value.length;
      await sleep(15);
    }
    ok((await reportOf(id)).sent - size < HELD_AT_MOST);
    controller.abort();
    await rejects(endless, 'AbortError');
  });

  test(`${name}: a server that does not read holds the stream back`, async () => {
    const controller = new AbortController();
    let pulled = 0;
    let reason;
    const body = new ReadableStream({
      pull(stream) {
        pulled += 65536;
        stream.enqueue(new Uint8Array(65536));
      },
      cancel(given) {
        reason = given;
      },
    });
    const sending = fetch(`${origin}/hang`, post(body, { signal: controller.signal }));
    ok((await settledValue(() => pulled)) < HELD_AT_MOST);
    controller.abort(new RangeError('enough'));
    await rejects(sending, RangeError);
    equal(reason.message, 'enough');
  });

  test(`${name}: many small chunks keep their order`, async () => {
    const pieces = Array.from({ length: 5000 }, (_, index) => (index % 7 ? `${index},` : ''));
    ok((await getText(`${origin}/mirror`, post(streamOf(...pieces)))) === pieces.join(''));
    equal((await getJson(`${origin}/sink`, post(streamOf()))).size, 0);
  });

  // libcurl does not tell of the end of an HTTP/2 response while its stream is open.
  for (const early of version === '1.1' ? ['sized', 'chunked'] : ['sized']) {
    test(`${name}: a ${early} response can end before the request does`, async () => {
      const { readable, writable } = new TransformStream();
      writable.getWriter().write(encode('first'));
      const controller = new AbortController();
      equal(await getText(route('sink', { early }, origin), post(readable, { signal: controller.signal })), 'early');
      controller.abort();
    });
  }

  test(`${name}: cancelling the body ends the request`, async () => {
    const id = newId();
    const reader = (await fetch(route('hang', { body: 'start', id }, origin))).body.getReader();
    equal(decode((await reader.read()).value), 'start');
    const pending = reader.read();
    await reader.cancel();
    ok((await pending).done);
    await waitForReport(id, ({ isClosed }) => isClosed);
  });

  test(`${name}: one response feeds the next request`, async () => {
    const { body } = await fetch(route('bytes', { size: 6 * MIB }, origin));
    equal((await getJson(`${origin}/sink`, post(body))).size, 6 * MIB);
  });
}

test('a stream that fails, or gives no bytes, fails the request', async () => {
  const cause = new Error('no more');
  const broken = new ReadableStream({ pull: (controller) => controller.error(cause) });
  ok((await rejects(fetch(route('sink'), post(broken)), TypeError)).cause === cause);
  const error = await rejects(fetch(route('sink'), post(ReadableStream.from(['text']))), TypeError);
  ok(/Uint8Array/.test(error.cause.message));
});

test("a Request's stream is sent, once", async () => {
  const request = new Request(route('mirror'), post(streamOf('a', 'b')));
  equal([await getText(request.clone()), request.bodyUsed], ['ab', false]);
  equal([await getText(request), request.bodyUsed], ['ab', true]);
  await rejects(fetch(request), /already been read/);
});

test('a reader can bring its own buffer', async () => {
  const reader = (await fetch(route('bytes', { size: 100_000 }))).body.getReader({ mode: 'byob' });
  let size = 0;
  for (let step = await reader.read(new Uint8Array(999)); !step.done; ) {
    checkPattern(step.value, size);
    size += step.value.length;
    step = await reader.read(new Uint8Array(step.value.buffer));
  }
  equal(size, 100_000);
});

test('a chunk can be transferred, and outlives its response', async () => {
  const buffer = await (await fetch(route('text'))).arrayBuffer();
  const longer = buffer.transfer(6);
  equal([buffer.detached, decode(longer)], [true, 'hello\0']);
});

test('looking at the stream does not use the body up', async () => {
  const response = await fetch(route('pieces', { piece: ['\xc3', '\xa9'] }));
  const { body } = response;
  equal([await response.text(), response.bodyUsed, body.locked, response.body === body], ['é', true, true, true]);
});

import { libcurl } from 'tjs:curl';
import { CHUNK_KINDS, endless, timersFireWhileReading } from '../../fairness/sources.js';
import { equal, ok, test } from '../../support/harness.js';
import { converse, encode, MIB, post, route, servers, settledValue, textOf, useNewTunnel } from './helpers.js';

const discard = (stream) => stream.pipeTo(new WritableStream());

for (const [kind, makeChunk] of CHUNK_KINDS) {
  test(`the server answers others during an endless response, ${kind}`, async () => {
    let isOtherAnswered = false;
    const { promise: hasBegun, resolve } = Promise.withResolvers();
    const server = tjs.serve(({ url }) => {
      if (url.endsWith('/other')) return new Response('other');
      resolve();
      return new Response(endless(makeChunk, () => isOtherAnswered));
    });
    const origin = `http://127.0.0.1:${server.port}`;
    const first = fetch(origin).then(({ body }) => discard(body));
    await hasBegun;
    equal(await textOf(fetch(`${origin}/other`)), 'other');
    isOtherAnswered = true;
    await first;
    await server.close();
  });

  test(`an upload, ${kind}`, async () => {
    let size = 0;
    const body = endless(() => {
      const chunk = makeChunk();
      size += chunk.length;
      return chunk;
    });
    equal((await (await fetch(route('sink'), post(body))).json()).size, size);
  });

  test(`uploads through tunnels, ${kind}`, async () => {
    for (const transport of ['wisp', 'wsproxy', WebSocket]) {
      libcurl.transport = transport;
      useNewTunnel();
      ok((await textOf(libcurl.fetch(route('sink'), post(endless(makeChunk))))).includes('size'));
    }
    libcurl.set_websocket(null);
  });

  test(`a WebSocketStream, ${kind}`, async () => {
    const { writable } = await new WebSocketStream(servers.wsSink).opened;
    await endless(makeChunk).pipeTo(writable);
  });

  test(`TCP, ${kind}`, async () => {
    const server = new TCPServerSocket('127.0.0.1');
    const { readable, localPort } = await server.opened;
    const { writable } = await new TCPSocket('127.0.0.1', localPort).opened;
    const reader = readable.getReader();
    const accepted = await (await reader.read()).value.opened;
    await Promise.all([endless(makeChunk).pipeTo(writable), discard(accepted.readable)]);
    await Promise.all([accepted.writable.close(), reader.cancel()]);
  });

  test(`UDP, ${kind}`, async () => {
    const receiver = new UDPSocket({ localAddress: '127.0.0.1' });
    const sender = new UDPSocket({ remoteAddress: '127.0.0.1', remotePort: (await receiver.opened).localPort });
    await endless(() => ({ data: makeChunk() })).pipeTo((await sender.opened).writable);
    await Promise.all([sender.close(), receiver.close()]);
  });
}

test('empty messages are held back when the peer does not read', async () => {
  const options = { unixSocket: servers.deafSocket, closeTimeout: 1 };
  const { writable } = await new WebSocketStream(servers.wsSink, options).opened;
  const writer = writable.getWriter();
  let count = 0;
  const writing = (async () => {
    for (; ; count++) await writer.write('');
  })().catch((error) => error.name);
  // It would never settle if they piled up.
  await settledValue(() => count);
  writer.abort().catch(() => {});
  equal(await writing, 'InvalidStateError');
});

const BOMB = route('zeros', { mib: 8192, twice: 1 });

test('a download that inflates hugely', async () => {
  ok(await timersFireWhileReading((await fetch(BOMB)).body));
});

test('such a download that is read whole', async () => {
  const reading = (await fetch(route('zeros', { mib: 64, twice: 1 }))).arrayBuffer();
  equal(await Promise.race([reading, new Promise((resolve) => setTimeout(resolve, 0, 'timer'))]), 'timer');
  equal((await reading).byteLength, 64 * MIB);
});

test('a module that takes many steps to decompress', async () => {
  const source = new Blob([' '.repeat(5 * MIB), 'export default "whole"']);
  const body = await new Response(source.stream().pipeThrough(new CompressionStream('gzip'))).blob();
  const headers = { 'Content-Type': 'text/javascript', 'Content-Encoding': 'gzip', 'Cache-Control': 'no-store' };
  const server = tjs.serve(() => new Response(body, { headers }));
  equal((await import(`http://127.0.0.1:${server.port}/large.js`)).default, 'whole');
  await server.close();
});

test('XMLHttpRequest, with such a download', async () => {
  const request = new XMLHttpRequest();
  request.open('GET', route('zeros', { mib: 200, twice: 1 }));
  request.responseType = 'blob';
  const state = await new Promise((resolve) => {
    request.onprogress = () => setTimeout(() => resolve(request.readyState));
    request.onerror = () => resolve('error');
    request.send();
  });
  request.abort();
  equal(state, XMLHttpRequest.LOADING);
});

test('EventSource, with comments that inflate hugely', async () => {
  const gzip = (...parts) => new Response(new Blob(parts).stream().pipeThrough(new CompressionStream('gzip'))).blob();
  const comments = await gzip(`:${'x'.repeat(MIB)}\n`);
  const body = await gzip(await gzip('data: first\n\n'), ...Array(256).fill(comments), await gzip('data: last\n\n'));
  const headers = { 'Content-Type': 'text/event-stream', 'Content-Encoding': 'gzip, gzip' };
  const server = tjs.serve(() => new Response(body, { headers }));
  const source = new EventSource(`http://127.0.0.1:${server.port}`);
  const seen = [];
  await new Promise((resolve) => {
    source.onmessage = ({ data }) => {
      seen.push(data);
      setTimeout(resolve, 1);
    };
  });
  source.close();
  await server.close();
  equal(seen, ['first']);
});

test('a TLSSocket sends all of a queue that takes many turns', async () => {
  const socket = new libcurl.TLSSocket('127.0.0.1', servers.tlsPort);
  const size = 32 * MIB;
  let received = 0;
  const send = () => {
    socket.send(encode('e'));
    socket.send(new Uint8Array(size - 1));
  };
  const { code } = await converse(socket, send, (bytes) => {
    received += bytes.length;
    if (received === size) socket.close();
  });
  equal([code, received], [undefined, size]);
});

import { equal, ok, rejects, test, throws } from '../support/harness.js';
import { settledValue, sleep } from '../support/waiting.js';

const LOOPBACK = '127.0.0.1';
const encode = (text) => new TextEncoder().encode(text);
const textOf = (readable) => new Response(readable).text();

const hasIpv6 = await (async () => {
  const probe = new TCPServerSocket('::1');
  return probe.opened.then(
    () => probe.close().then(() => true),
    () => false,
  );
})();
const ipv6Test = hasIpv6 ? test : (name) => console.log(`SKIPPED ${name}: there is no IPv6 loopback`);

/** Both ends of a connection, each as its open info and `socket`. */
async function connectPair(listenOn = LOOPBACK, host = listenOn, options = {}) {
  const listener = new TCPServerSocket(listenOn);
  const { readable, localPort } = await listener.opened;
  const reader = readable.getReader();
  const sockets = [new TCPSocket(host, localPort, options), (await reader.read()).value];
  await reader.cancel();
  await listener.closed;
  return Promise.all(sockets.map(async (socket) => ({ socket, ...(await socket.opened) })));
}

async function writeAndClose(writable, ...chunks) {
  const writer = writable.getWriter();
  for (const chunk of chunks) writer.write(chunk);
  await writer.close();
}

async function openUdp(options) {
  const socket = new UDPSocket(options);
  const info = await socket.opened;
  const [reader, writer] = [info.readable.getReader(), info.writable.getWriter()];
  const close = () => Promise.allSettled([reader.cancel(), writer.close(), socket.closed]);
  return { socket, ...info, writer, close, next: async () => (await reader.read()).value };
}

test('each side ends by itself, and `closed` waits for both', async () => {
  const options = { noDelay: true, keepAliveDelay: 1000, sendBufferSize: 8192, receiveBufferSize: 8192 };
  const [client, server] = await connectPair(LOOPBACK, LOOPBACK, options);
  equal([client.remoteAddress, client.remotePort, client.localPort], [LOOPBACK, server.localPort, server.remotePort]);
  let isClosed = false;
  client.socket.closed.then(() => {
    isClosed = true;
  });
  await writeAndClose(client.writable, encode('ques'), new ArrayBuffer(0), new DataView(encode('tion').buffer));
  equal([await textOf(server.readable), isClosed], ['question', false]);
  await writeAndClose(server.writable, encode('answer'));
  equal(await textOf(client.readable), 'answer');
  equal([await client.socket.closed, await server.socket.close()], [undefined, undefined]);
});

test('a name is looked up', async () => {
  for (const options of [{}, { dnsQueryType: 'ipv4' }]) {
    const [client, server] = await connectPair(LOOPBACK, 'LocalHost', options);
    equal(client.remoteAddress, LOOPBACK);
    await Promise.all([client.socket.close(), server.socket.close()]);
  }
});

test('more lookups than threads all finish', async () => {
  const sockets = Array.from(
    { length: 50 },
    () => new UDPSocket({ remoteAddress: 'localhost', remotePort: 9, dnsQueryType: 'ipv4' }),
  );
  for (const socket of sockets) equal((await socket.opened).remoteAddress, LOOPBACK);
  await Promise.all(sockets.map((socket) => socket.close()));
});

ipv6Test('IPv6', async () => {
  const [client, server] = await connectPair('::1', '0:0::1');
  equal([client.remoteAddress, server.remoteAddress], ['::1', '::1']);
  await Promise.all([client.socket.close(), server.socket.close()]);
  const bound = await openUdp({ localAddress: '::1' });
  await bound.writer.write({ data: encode('6'), remoteAddress: '::1', remotePort: bound.localPort });
  equal((await bound.next()).remoteAddress, '::1');
  await bound.close();
});

test('a reader brings its own buffer', async () => {
  const [client, server] = await connectPair();
  await writeAndClose(client.writable, encode('abcde'));
  const reader = server.readable.getReader({ mode: 'byob' });
  equal((await reader.read(new Uint8Array(3))).value, encode('abc'));
  equal((await reader.read(new Uint8Array(9))).value, encode('de'));
  ok((await reader.read(new Uint8Array(9))).done);
  await server.writable.close();
});

test('a peer that does not read holds the writer back, and then gets every byte', async () => {
  const [client, server] = await connectPair();
  const writer = client.writable.getWriter();
  let count = 0;
  const writing = (async () => {
    for (; count < 640; count++) await writer.write(new Uint8Array(65536).fill(count));
    await writer.close();
  })();
  ok((await settledValue(() => count)) < 320, `${count} chunks of 64 KiB were taken`);
  let size = 0;
  for await (const chunk of server.readable) {
    equal([chunk[0], chunk.at(-1)], [(size >> 16) & 255, ((size + chunk.length - 1) >> 16) & 255]);
    size += chunk.length;
  }
  await writing;
  equal(size, 640 * 65536);
  await Promise.all([server.socket.close(), client.readable.cancel()]);
});

test('abort() ends a write that is stuck', async () => {
  const [client, server] = await connectPair();
  const writer = client.writable.getWriter();
  const write = writer.write(new Uint8Array(32 * 2 ** 20));
  await sleep(20);
  await writer.abort(new RangeError('enough'));
  await rejects(write, RangeError);
  await Promise.all([client.readable.cancel(), server.socket.close(), client.socket.closed]);
});

test('a peer that has gone fails both streams and `closed`', async () => {
  const [client, server] = await connectPair();
  await server.socket.close();
  const writer = client.writable.getWriter();
  await rejects(
    (async () => {
      for (;;) await writer.write(Uint8Array.of(1)).then(() => sleep(20));
    })(),
    'NetworkError',
  );
  await rejects(client.socket.closed, 'NetworkError');
});

test('a chunk that is no buffer errors the writable', async () => {
  const [client, server] = await connectPair();
  await rejects(client.writable.getWriter().write('text'), TypeError);
  equal(await textOf(server.readable), '');
  await server.writable.close();
  await rejects(client.socket.closed, TypeError);
});

test('close() needs an open socket with no locks', async () => {
  const [client, server] = await connectPair();
  const reader = client.readable.getReader();
  await rejects(client.socket.close(), 'InvalidStateError');
  reader.releaseLock();
  await Promise.all([client.socket.close(), server.socket.close(), client.socket.close()]);
  const refused = new TCPSocket(LOOPBACK, client.remotePort);
  await rejects(refused.close(), 'InvalidStateError');
  ok(/refused/.test((await rejects(refused.opened, 'NetworkError')).message));
  await rejects(refused.closed, 'NetworkError');
});

test('a port that is taken, and a host that is none', async () => {
  const first = new TCPServerSocket(LOOPBACK, { backlog: 1 });
  const { localPort } = await first.opened;
  await rejects(new TCPServerSocket(LOOPBACK, { localPort }).opened, /in use/);
  for (const host of ['', `${LOOPBACK}\0`, `a@${LOOPBACK}`, `${LOOPBACK}/`, `${LOOPBACK}:1`]) {
    await rejects(new TCPSocket(host, localPort).opened, /no host name/);
  }
  await first.close();
});

test('the options that the draft refuses', () => {
  for (const options of [
    { keepAliveDelay: 999 },
    { sendBufferSize: 0 },
    { receiveBufferSize: -1 },
    { dnsQueryType: 'x' },
  ]) {
    throws(() => new TCPSocket(LOOPBACK, 1, options), TypeError);
  }
  throws(() => new TCPServerSocket('localhost'), TypeError);
  for (const options of [{ localPort: 0 }, { backlog: 0 }, { ipv6Only: true }]) {
    throws(() => new TCPServerSocket(LOOPBACK, options), TypeError);
  }
  const [remote, local] = [{ remoteAddress: LOOPBACK, remotePort: 1 }, { localAddress: LOOPBACK }];
  for (const options of [
    {},
    { remoteAddress: LOOPBACK },
    { localPort: 1 },
    { localAddress: 'localhost' },
    { ...remote, ...local },
    { ...remote, ipv6Only: false },
    { ...local, localPort: 0 },
    { ...local, ipv6Only: false },
    { ...local, dnsQueryType: 'ipv4' },
  ]) {
    throws(() => new UDPSocket(options), TypeError);
  }
});

test('datagrams between a connected and a bound socket', async () => {
  const bound = await openUdp({ localAddress: LOOPBACK });
  const connected = await openUdp({ remoteAddress: LOOPBACK, remotePort: bound.localPort });
  equal([bound.remoteAddress, connected.remotePort], [undefined, bound.localPort]);
  for (const size of [0, 1, 65507]) {
    await connected.writer.write({ data: new Uint8Array(size).fill(7) });
    const { data, remoteAddress, remotePort } = await bound.next();
    equal([data.length, remoteAddress, remotePort], [size, LOOPBACK, connected.localPort]);
  }
  await bound.writer.write({ data: encode('by name'), remoteAddress: 'localhost', remotePort: connected.localPort });
  equal(await connected.next(), { data: encode('by name') });
  await rejects(connected.writer.write({ data: encode('x'), remoteAddress: LOOPBACK, remotePort: 1 }), TypeError);
  await rejects(bound.writer.write({ data: encode('x') }), TypeError);
  await Promise.all([bound.close(), connected.close()]);
});

test('a datagram that is too large, or that nobody listens for', async () => {
  const bound = await openUdp({ localAddress: LOOPBACK });
  const to = { remoteAddress: LOOPBACK, remotePort: bound.localPort };
  await rejects(bound.writer.write({ data: new Uint8Array(70_000), ...to }), /NetworkError.*too long/);
  await bound.close();
  const connected = await openUdp(to);
  await connected.writer.write({ data: encode('x') });
  await rejects(connected.next(), /NetworkError.*refused/);
  await rejects(connected.socket.closed, 'NetworkError');
});

test('a writer that never has to wait lets timers run', async () => {
  const bound = await openUdp({ localAddress: LOOPBACK });
  let hasFired = false;
  setTimeout(() => {
    hasFired = true;
  }, 1);
  let count = 0;
  for (; !hasFired && count < 100_000; count++) {
    await bound.writer.write({ data: encode('x'), remoteAddress: LOOPBACK, remotePort: bound.localPort });
  }
  ok(hasFired, `${count} writes starved the timer`);
  await bound.close();
});

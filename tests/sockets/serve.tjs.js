// tjs.serve() as a script sees it.
import { equal, ok, rejects, test, throws } from '../support/harness.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const get = (server, init) => fetch(`http://127.0.0.1:${server.port}/`, { proxy: null, ...init });

test('bad options are refused', () => {
  const fetch = () => new Response();
  for (const options of [
    undefined,
    {},
    { fetch, port: 65536 },
    { fetch, listenIp: 'a name' },
    { fetch, websocket: { open: 1 } },
  ]) {
    throws(() => tjs.serve(options), TypeError);
  }
});

test("other servers' options are refused by name", () => {
  const fetch = () => new Response();
  for (const [name, value] of [
    ['tls', {}],
    ['cert', 'text'],
    ['key', '-----BEGIN PRIVATE KEY-----'],
    ['key', new Uint8Array(1)],
    ['http3', true],
    ['unix', 'name'],
    ['path', 'app.sock'],
    ['transport', 'vsock'],
    ['fd', 0],
    ['reusePort', true],
    ['maxRequestBodySize', 1],
    ['requestTimeout', 1],
    ['maxConnections', 1],
    ['hostname', 'a name'],
    ['host', '0.0.0.0'],
    ['listenIP', '::'],
  ]) {
    throws(() => tjs.serve({ fetch, [name]: value }), new RegExp(`options\\.${name} `));
  }
  throws(() => tjs.serve({ fetch, hostname: 'localhost', listenIp: '127.0.0.2' }), /hostname is localhost/);
  for (const websocket of [
    { maxPayloadLength: 1 },
    { idleTimeout: 1 },
    { perMessageDeflate: true },
    { verifyClient() {} },
  ]) {
    throws(() => tjs.serve({ fetch, websocket }), new RegExp(`websocket\\.${Object.keys(websocket)} is not supported`));
  }
});

test('options beside the handler are refused', () => {
  throws(() => tjs.serve(() => new Response(), { tls: {} }), /takes one argument/);
});

test("an app's own members, and options that are off, are left alone", async () => {
  const fetch = () => new Response('hi');
  for (const members of [
    { tls: undefined, cert: null, reusePort: false, unix: '', host: 'localhost', transport: 'tcp' },
    { key: 'secret', path: '/api', host: 'db.example', address: '1 Main Street', signal: 'green', backlog: [] },
    { routes: { '/': fetch }, error: null, ssl() {}, websocket: { perMessageDeflate: false, idleTimeout: 0 } },
  ]) {
    const server = tjs.serve({ fetch, ...members });
    equal(await (await get(server)).text(), 'hi');
    await server.close();
  }
});

test('hostname, signal and onListen are honoured', async () => {
  const controller = new AbortController();
  const listening = Promise.withResolvers();
  const options = { hostname: '127.0.0.2', signal: controller.signal, fetch: () => new Response('hi') };
  const { port } = tjs.serve({ ...options, onListen: listening.resolve });
  const ask = (host, at) => fetch(`http://${host}:${at}/`, { proxy: null });
  equal(await listening.promise, { hostname: '127.0.0.2', port });
  equal(await (await ask('127.0.0.2', port)).text(), 'hi');
  await rejects(ask('127.0.0.1', port), TypeError);
  controller.abort();
  await rejects(ask('127.0.0.2', port), TypeError);
  await rejects(ask('127.0.0.2', tjs.serve(options).port), TypeError);
});

test("onError answers for a handler that fails, unless it is a framework's method", async () => {
  const fetch = () => Promise.reject(new Error('planned'));
  const answer = async (error) => new Response(error.message, { status: 503 });
  for (const [members, expected] of [
    [{ onError: answer }, [503, 'planned']],
    [{ error: answer }, [503, 'planned']],
    [{ onError() {} }, [500, '']],
    [{ onError: fetch }, [500, '']],
    [{ onError: Response.error }, [500, '']],
    [{ onError: answer, use() {}, routes: [] }, [500, '']],
  ]) {
    const server = tjs.serve({ fetch, ...members });
    const response = await get(server);
    equal([response.status, await response.text()], expected);
    await server.close();
  }
});

test('upgrade() takes a protocol, and refuses an idleTimeout', async () => {
  const server = tjs.serve({
    fetch(request) {
      throws(() => server.upgrade(request, { idleTimeout: 1 }), /idleTimeout is not supported/);
      server.upgrade(request, { protocol: 'second' });
    },
    websocket: {},
  });
  const client = new WebSocketStream(`ws://127.0.0.1:${server.port}/`, { proxy: null, protocols: ['first', 'second'] });
  equal((await client.opened).protocol, 'second');
  await server.close();
});

test('it listens on 127.0.0.1 alone, and frees the port when closed', async () => {
  const server = tjs.serve(() => new Response('hi'));
  equal(await (await get(server)).text(), 'hi');
  await rejects(new TCPSocket('127.0.0.2', server.port).opened, 'NetworkError');
  equal(throws(() => tjs.serve({ port: server.port, fetch() {} }), /in use/).code, 'EADDRINUSE');
  await server.close();
  await server.close();
  await rejects(get(server), TypeError);
  await tjs.serve({ port: server.port, fetch() {} }).close();
});

test('a request is a whole Request, and outlives its exchange', async () => {
  const requests = [];
  const server = tjs.serve((request, context) => {
    requests.push(request);
    return Response.json([context.server === server, context.remotePort > 0]);
  });
  const body = new FormData();
  body.set('name', 'value');
  equal(await (await get(server, { method: 'POST', body, headers: { 'X-A': '1' } })).json(), [true, true]);
  await get(server);
  await server.close();
  const copy = new Request(requests[0].clone());
  equal([copy.method, copy.headers.get('x-a'), (await copy.formData()).get('name')], ['POST', '1', 'value']);
  equal([requests[0].signal.aborted, requests[1].body, requests[1] instanceof Request], [false, null, true]);
});

test("a handler can change a request's headers after it has read some", async () => {
  const server = tjs.serve(({ headers }) => {
    const before = headers.get('x-a');
    headers.append('X-A', '2');
    headers.delete('x-b');
    return Response.json([before, headers.get('x-a'), headers.has('x-b'), headers.has('host')]);
  });
  equal(await (await get(server, { headers: { 'X-A': 'é', 'X-B': '' } })).json(), ['é', 'é, 2', false, true]);
  await server.close();
});

test('properties on Object.prototype do not reach requests and responses', async () => {
  const names = ['aborted', 'abortLink', 'incoming', 'isTaken', 'lines', 'refusal', 'source', 'upload', 'ownSignal'];
  const server = tjs.serve((request) => new Response(`${request.headers.get('x-a')} ${request.signal.aborted}`));
  for (const name of names) Object.defineProperty(Object.prototype, name, { value: 'a', configurable: true });
  try {
    const response = await get(server, { headers: { 'x-a': 'sent' } });
    equal([response.status, await response.text()], [200, 'sent false']);
  } finally {
    for (const name of names) delete Object.prototype[name];
    await server.close();
  }
});

test('close() lets a response finish, and cuts one that takes too long', async () => {
  let closed;
  const patient = tjs.serve(async () => {
    closed = patient.close({ timeout: 60_000 });
    await sleep(20);
    return new Response('finished');
  });
  const response = await get(patient);
  equal([response.headers.get('connection'), await response.text(), await closed], ['close', 'finished', undefined]);

  let isCanceled = false;
  const cancel = () => {
    isCanceled = true;
  };
  const endless = tjs.serve(() => new Response(new ReadableStream({ cancel })));
  const { body } = await get(endless);
  endless.close({ timeout: 1_000_000 });
  await endless.close({ timeout: 10 });
  await rejects(body.getReader().read(), TypeError);
  ok(isCanceled);
});

test('a WebSocket is upgraded after an await, drains, and is closed with 1001', async () => {
  const seen = [];
  const drained = Promise.withResolvers();
  const server = tjs.serve({
    async fetch(request, { server }) {
      await sleep(1);
      throws(() => server.upgrade(new Request(request.url)), TypeError);
      seen.push(server.upgrade(request, { data: seen }), server.upgrade(request));
    },
    websocket: {
      open(socket) {
        throws(() => socket.close(1005), RangeError);
        throws(() => socket.close(1000, 'x'.repeat(124)), 'SyntaxError');
        socket.sendBinary(new ArrayBuffer(1_000_000));
        socket.data.push(socket.bufferedAmount);
      },
      drain: (socket) => drained.resolve(socket.data.push(socket.bufferedAmount)),
      close: (socket, code) => socket.data.push(code),
    },
  });
  const client = new WebSocketStream(`ws://127.0.0.1:${server.port}/`, { proxy: null });
  const reader = (await client.opened).readable.getReader();
  equal((await reader.read()).value.length, 1_000_000);
  await drained.promise;
  await server.close({ timeout: 60_000 });
  equal([seen, (await client.closed).closeCode], [[true, false, 1_000_000, 0, 1001], 1001]);
});

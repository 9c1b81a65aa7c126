// WebSocket against npm's ws.
import { equal, ok, test, throws } from '../../support/harness.js';
import { certificates, connect, failureOf, mutual, nobody, open, pattern, sleep, ws, wss } from './helpers.js';

for (const origin of [ws, wss]) {
  test(`messages at each size of length field come back: ${origin}`, async () => {
    const { socket, next, ended } = await open(`${origin}/echo`);
    for (const size of [0, 1, 125, 126, 65535, 65536, 3_000_000]) {
      const text = 'é€😀'.repeat(size / 9) + 'x'.repeat(size % 9);
      socket.send(text);
      socket.send(pattern(size));
      ok((await next()) === text, `text of ${size}`);
      ok(new Uint8Array(await next()).toHex() === pattern(size).toHex(), `bytes of ${size}`);
    }
    socket.close(3000, 'ça va');
    equal(socket.readyState, WebSocket.CLOSING);
    equal(await ended, [3000, 'ça va', true]);
  });

  test(`bufferedAmount follows a slow reader, and close() waits for the queue: ${origin}`, async () => {
    const { socket, next, ended } = await open(`${origin}/slow`);
    const size = 16 * 2 ** 20;
    socket.send(new Uint8Array(size));
    socket.send('€');
    equal(socket.bufferedAmount, size + 3);
    while (socket.bufferedAmount === size + 3) await sleep(10);
    ok(socket.bufferedAmount > 3 && socket.bufferedAmount < size, `part of it is left: ${socket.bufferedAmount}`);
    connect(`${origin}/resume`);
    equal([await next(), await next(), socket.bufferedAmount], [String(size), '3', 0]);
    socket.send(new Uint8Array(size));
    socket.close();
    equal([await ended, socket.bufferedAmount], [[1005, '', true], 0]);
    socket.send('late');
    equal(socket.bufferedAmount, 4);
  });
}

test('sends keep their order, Blobs too, and are copied at once', async () => {
  const { socket, next } = await open(`${ws}/echo`);
  const bytes = Uint8Array.of(1, 2, 3, 4);
  for (const data of [
    new Blob(['a', 'b']),
    'c',
    bytes.subarray(1, 3),
    new DataView(bytes.buffer, 3),
    bytes.buffer,
    null,
  ]) {
    socket.send(data);
  }
  bytes.fill(0);
  socket.send('\ud800\0\ufeff');
  for (const expected of [[97, 98], 'c', [2, 3], [4], [1, 2, 3, 4], 'null', '\ufffd\0\ufeff']) {
    const data = await next();
    equal(typeof data === 'string' ? data : [...new Uint8Array(data)], expected);
  }
  socket.binaryType = 'blob';
  socket.binaryType = 'nonsense';
  socket.send(Uint8Array.of(104, 105));
  equal(await (await next()).text(), 'hi');
  socket.close();
});

test('each message is a task of its own, with a trusted event', async () => {
  const { socket, next } = await open(`${ws}/echo`);
  const order = [];
  socket.onmessage = ({ data, origin, isTrusted }) => {
    order.push(data, origin, isTrusted);
    queueMicrotask(() => order.push('microtask'));
  };
  for (const text of ['a', 'b']) socket.send(text);
  await next();
  await next();
  await sleep(0);
  equal(order, ['a', ws, true, 'microtask', 'b', ws, true, 'microtask']);
  socket.close();
});

test('the handshake carries subprotocols, headers, the query and credentials', async () => {
  const url = `${ws.replace('ws://', 'http://me:p%40ss@')}/request?a=b c`;
  const { socket, next } = await open(url, {
    protocols: ['one', 'two'],
    headers: { 'X-Name': 'café', Origin: 'x://y' },
  });
  const { url: path, headers } = JSON.parse(await next());
  equal([socket.protocol, socket.extensions, socket.url.slice(0, 5), path], ['two', '', 'ws://', '/request?a=b%20c']);
  equal(
    [headers.host, headers['x-name'], headers.origin, headers.authorization, headers['sec-websocket-protocol']],
    [ws.slice(5), 'café', 'x://y', `Basic ${btoa('me:p@ss')}`, 'one, two'],
  );
  socket.close();
});

test("the handshake has fetch's default headers, and the script's take their place", async () => {
  const sent = async (headers) => {
    const { socket, next } = await open(`${ws.replace('ws://', 'ws://me:secret@')}/request`, { headers });
    const seen = JSON.parse(await next()).headers;
    socket.close();
    return [seen.accept, seen['user-agent'].split('/')[0], seen.authorization];
  };
  equal(await sent({}), ['*/*', 'libtxiki', `Basic ${btoa('me:secret')}`]);
  equal(await sent({ Accept: 'a/b', 'User-Agent': 'mine/1', Authorization: 'Bearer x' }), ['a/b', 'mine', 'Bearer x']);
});

test('subprotocols may be a string or a list, with options after them', async () => {
  for (const protocols of ['b', ['a', 'b'], new Set(['b'])]) {
    const socket = new WebSocket(`${ws}/request`, protocols, { headers: [['X-A', '1']] });
    const { data } = await new Promise((resolve) => socket.addEventListener('message', resolve));
    equal([socket.protocol, JSON.parse(data).headers['x-a']], ['b', '1']);
    socket.close();
  }
});

test('a third argument that is no options is ignored, as by the standard', () => {
  const socket = new WebSocket(`${ws}/echo`, 'a', 'stray');
  equal(socket.readyState, WebSocket.CONNECTING);
  socket.close();
});

test('bad arguments are refused at once', () => {
  for (const url of ['ftp://127.0.0.1/', 'nonsense', `${ws}/#`]) throws(() => new WebSocket(url), 'SyntaxError');
  for (const protocols of ['', 'a b', ['a', 'A']]) throws(() => new WebSocket(ws, protocols), 'SyntaxError');
  for (const options of [
    { headers: { a: 'b\r\nc: d' } },
    { headers: { 'Sec-WebSocket-Key': 'x' } },
    { maxMessageSize: 0 },
    { frames: 'other' },
    { tls: { ca: 'no PEM' } },
  ]) {
    throws(() => new WebSocket(ws, options), TypeError);
  }
});

test('close() checks its arguments, and gives up a handshake', async () => {
  const { socket, ended, events } = connect(`${ws}/echo`);
  throws(() => socket.send('early'), 'InvalidStateError');
  for (const code of [0, 1001, 1005, 2999, 5000]) throws(() => socket.close(code), 'InvalidAccessError');
  throws(() => socket.close(1000, 'é'.repeat(62)), 'SyntaxError');
  socket.close();
  equal([socket.readyState, await ended, events], [WebSocket.CLOSING, [1006, '', false], ['error', 'close']]);
});

test("the server's close, cut and ping", async () => {
  const closed = connect(`${ws}/close`);
  equal([await closed.ended, closed.messages, closed.events], [[4001, 'über', true], ['last'], ['open', 'close']]);
  const cut = connect(`${wss}/cut`);
  equal(
    [await cut.ended, cut.events],
    [
      [1006, '', false],
      ['open', 'error', 'close'],
    ],
  );
  const pinged = connect(`${ws}/ping`);
  equal(await pinged.next(), 'pong marco');
  pinged.socket.close();
});

test('a failure names its cause', async () => {
  ok(/connect/i.test(await failureOf(nobody)));
  ok(/subprotocol/.test(await failureOf(`${ws}/echo`, { protocols: ['none'] })));
  ok(/certificate/i.test(await failureOf(`${wss}/echo`, { tls: { ca: certificates.otherCa.text } })));
  await failureOf(`${mutual}/echo`);
});

test('TLS options apply', async () => {
  const { otherCa, clientCert, clientKey } = certificates;
  (await open(`${wss}/echo`, { tls: { ca: otherCa.text, rejectUnauthorized: false } })).socket.close();
  (await open(`${mutual}/echo`, { tls: { certFile: clientCert.file, key: clientKey.text } })).socket.close();
});

test('more connections than fetch() may have to one host', async () => {
  const clients = await Promise.all(Array.from({ length: 300 }, () => open(`${ws}/echo`)));
  for (const [index, { socket }] of clients.entries()) socket.send(index);
  equal(
    await Promise.all(clients.map(({ next }) => next())),
    clients.map((_, index) => `${index}`),
  );
  for (const { socket } of clients) socket.close();
  for (const { ended } of clients) equal(await ended, [1005, '', true]);
});

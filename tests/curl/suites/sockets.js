// What holds for sockets whatever carries them.
import { libcurl } from 'tjs:curl';
import { equal, ok, test, throws } from '../../support/harness.js';
import { converse, encode, joinText, logged, MIB, newId, servers, tunnelsAt, until } from './helpers.js';

const dial = (options) => new libcurl.TLSSocket('localhost', servers.tlsPort, options);

for (const origin of [servers.ws, servers.wss]) {
  test(`CurlWebSocket on ${origin.split(':')[0]}`, async () => {
    const socket = new libcurl.CurlWebSocket(`${origin}/echo`);
    throws(() => socket.send('early'), /the socket is not open/);
    const seen = [];
    const send = () => {
      throws(() => socket.send(1), /data must be a string or a Uint8Array, got number/);
      for (const data of ['é', new Uint8Array([0, 1, 2]).subarray(1), new Uint8Array(MIB)]) socket.send(data);
    };
    const { code } = await converse(socket, send, (data) => seen.push(data) === 3 && socket.close());
    equal([code, seen[0], seen[1], seen[2].length], [undefined, 'é', new Uint8Array([1, 2]), MIB]);
    throws(() => socket.send('late'), /the socket is not open/);
  });
}

test('CurlWebSocket: headers, subprotocols and verbose', async () => {
  const lines = [];
  libcurl.stderr = (line) => lines.push(line);
  const options = { headers: { 'X-Token': 'abc' }, verbose: 1 };
  let headers;
  await converse(new libcurl.CurlWebSocket(`${servers.wss}/request`, ['a', 'b'], options), null, (text, socket) => {
    headers = JSON.parse(text).headers;
    socket.close();
  });
  equal([headers['x-token'], headers['sec-websocket-protocol']], ['abc', 'a, b']);
  ok(lines.some((line) => line.startsWith('* ')));
});

test('CurlWebSocket: how it ends', async () => {
  equal(await converse(new libcurl.CurlWebSocket(`${servers.ws}/close`)), { messages: ['last'] });
  const givenUp = new libcurl.CurlWebSocket(`${servers.ws}/echo`);
  givenUp.close();
  equal(await converse(givenUp), { messages: [] });
  equal(logged, []);
  const { code } = await converse(new libcurl.CurlWebSocket(`${servers.ws}/cut`));
  ok([52, 56].includes(code), `code ${code}`);
  ok(logged.pop()[1].startsWith(`The WebSocket to ${servers.ws} failed with error code ${code}`));
});

test('libcurl.WebSocket is a WebSocket', async () => {
  const socket = new libcurl.WebSocket(`${servers.wss}/echo`, ['v1'], { headers: { A: 'b' } });
  ok(socket instanceof WebSocket);
  equal([libcurl.WebSocket.name, libcurl.WebSocket.OPEN], ['WebSocket', 1]);
  socket.addEventListener('open', () => socket.send('hello'));
  const { data } = await new Promise((resolve) => socket.addEventListener('message', resolve));
  socket.close(4000);
  const { code, wasClean } = await new Promise((resolve) => socket.addEventListener('close', resolve));
  equal([data, socket.protocol, code, wasClean], ['hello', 'v1', 4000, true]);
});

test('TLSSocket: names the host, offers no protocol, and ends with the peer', async () => {
  const socket = dial();
  throws(() => socket.send(encode('early')), /the socket is not open/);
  const { messages, code } = await converse(socket, () => socket.send(encode('i')));
  ok(messages.every((data) => data instanceof Uint8Array));
  equal([JSON.parse(await joinText(messages)), code], [{ name: 'localhost', protocol: false }, undefined]);
});

test('TLSSocket: bytes keep their order, and are copied', async () => {
  const sent = 'e'.repeat(MIB) + 'abc'.repeat(1000);
  const chunks = [];
  let size = 0;
  const send = (socket) => {
    throws(() => socket.send('text'), /data must be a Uint8Array, got string/);
    for (const bytes of [encode('e'.repeat(MIB)), new Uint8Array(0), ...Array(1000).fill('abc').map(encode)]) {
      socket.send(bytes);
      bytes.fill(0);
    }
    equal(socket.bufferedAmount, sent.length);
  };
  const { code } = await converse(dial(), send, (data, socket) => {
    chunks.push(data);
    size += data.length;
    if (size === sent.length) socket.close();
  });
  ok(code === undefined && (await joinText(chunks)) === sent);
});

test('TLSSocket: close() sends what is queued first', async () => {
  const id = newId().padEnd(8, '0').slice(0, 8);
  // A proxy may drop what it has not passed on when it is told to close, so through one there is only one chunk.
  const size = servers.transport === 'none' ? 8 * MIB : 100;
  const { code } = await converse(dial(), (socket) => {
    socket.send(encode(`c${id}`.padEnd(size)));
    socket.close();
  });
  equal(code, undefined);
  await until(async () => (await tunnelsAt(`/${id}/`)).length > 0);
  equal(await tunnelsAt(`/${id}/`), [`/${id}/${size}`]);
});

test('TLSSocket: failures, and closing before it has opened', async () => {
  const { code, cause } = await converse(dial({ tls: { ca: servers.certificates.otherCa.text } }));
  equal([code, cause.code], [60, 60]);
  ok(logged.pop()[1].startsWith(`The TLS socket to localhost:${servers.tlsPort} failed with error code 60`));
  const socket = dial();
  socket.close();
  socket.close();
  equal(await converse(socket, () => ok(false)), { messages: [] });
});

// The server's WebSockets, against npm's ws and a raw client, and the serve command.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { on, once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { findFreePort } from '../support/http-servers.ts';
import { scratchFolder } from '../support/project.ts';
import { parseFrames } from './raw-frames.ts';
import { exchange, startTjs } from './served.ts';

const app = await startTjs(['serve', '--port=0', join(import.meta.dirname, 'fixtures/app.js')]);

async function open(query: string, protocols?: string[]) {
  const socket = new WebSocket(`${app.url}socket?${query}`, protocols);
  const messages = on(socket, 'message');
  const next = async () => (await messages.next()).value;
  const [{ headers }] = await once(socket, 'upgrade');
  return { socket, next, headers, greeting: String((await next())[0]) };
}

function handshake(name: string, changes = {}) {
  const headers = {
    Host: 'h',
    Connection: 'keep-alive, Upgrade',
    Upgrade: 'WebSocket',
    'Sec-WebSocket-Version': '13',
    'Sec-WebSocket-Key': 'dGhlIHNhbXBsZSBub25jZQ==',
    ...changes,
  };
  const lines = Object.entries(headers).map((pair) => `${pair.join(': ')}\r\n`);
  return `GET /socket?name=${name} HTTP/1.1\r\n${lines.join('')}\r\n`;
}

/** The frames after the greeting, in answer to bytes that are sent along with the handshake. */
async function answerTo(name: string, hex: string) {
  const text = await exchange(app.port, handshake(name) + Buffer.from(hex, 'hex').toString('latin1'));
  assert.match(text, /Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK\+xOo=\r\n/);
  return parseFrames(Buffer.from(text.slice(text.indexOf('\r\n\r\n') + 4), 'latin1')).whole.slice(1);
}

test('messages, fragments and pings, and a close from the client', async () => {
  const { socket, next, greeting } = await open('name=first', ['a', 'b']);
  assert.equal(greeting, 'welcome first a');
  for (const size of [0, 125, 126, 65535, 65536, 4_000_000]) {
    const bytes = Buffer.alloc(size, 'abcdefg');
    socket.send(bytes);
    const [data, isBinary] = await next();
    assert.ok(isBinary && data.equals(bytes), `${size} bytes`);
  }
  socket.send(Buffer.from('e282', 'hex'), { fin: false, binary: false });
  socket.ping('marco');
  assert.equal(String((await once(socket, 'pong'))[0]), 'marco');
  socket.send(Buffer.from('ac', 'hex'));
  assert.deepEqual(await next(), [Buffer.from('€'), false]);
  socket.close(4000, 'bye');
  assert.equal((await once(socket, 'close'))[0], 4000);
  await app.waitFor(/first closed: 4000 bye/);
});

test('the handler chooses the subprotocol and adds headers', async () => {
  const { socket, headers } = await open('choose=b', ['a', 'b']);
  assert.deepEqual([socket.protocol, headers['x-a']], ['b', '1']);
  socket.close();
  await assert.rejects(open('choose=c', ['a']), /500/);
});

test('the server closes when asked, when a handler throws, and past the size limit', async () => {
  for (const [message, code] of [
    ['close', 4002],
    ['throw', 1011],
    [Buffer.alloc(4_000_001), 1009],
  ]) {
    const { socket } = await open(`name=n${code}`);
    socket.send(message);
    assert.equal((await once(socket, 'close'))[0], code);
    await app.waitFor(new RegExp(`n${code} closed: ${code}`));
  }
  await app.waitFor(/websocket.message: Error: in message[\s\S]*n1009 error: .*limit of 4000000 bytes/);
});

test('a client that sends and does not read is held back, and then gets every echo', async () => {
  const { socket, next } = await open('name=deaf');
  socket.pause();
  const count = 60;
  let sentCount = 0;
  const sendNext = () => sentCount++ < count && socket.send(Buffer.alloc(2 ** 20), sendNext);
  sendNext();
  for (let before = 0; before !== sentCount; await sleep(200)) before = sentCount;
  assert.ok(sentCount < count, `${sentCount} MiB were taken`);
  socket.resume();
  for (let i = 0; i < count; i++) assert.equal((await next())[0].length, 2 ** 20);
  socket.close();
});

test('a cut is 1006', async () => {
  (await open('name=cut')).socket.terminate();
  await app.waitFor(/cut error: .*\ncut closed: 1006/);
});

test('raw frames', async () => {
  const mask = '00000000';
  assert.deepEqual(await answerTo('eager', `8181${mask}618880${mask}`), [
    [0x81, '61', 'unmasked'],
    [0x88, '', 'unmasked'],
  ]);
  assert.deepEqual(await answerTo('bare', '810161'), [[0x88, '03ea', 'unmasked']]);
  assert.deepEqual(await answerTo('text', `8181${mask}ff`), [[0x88, '03ef', 'unmasked']]);
  assert.equal((await answerTo('silent', `8185${mask}${Buffer.from('close').toString('hex')}`))[0][0], 0x88);
  await app.waitFor(/silent error: .*limit of 200 ms\nsilent closed: 1006/);
});

test('a bad handshake is refused', async () => {
  const refusal = (changes: object) =>
    exchange(app.port, handshake('bad', { Connection: 'Upgrade, close', ...changes }));
  assert.match(await refusal({ 'Sec-WebSocket-Version': '8' }), /^HTTP\/1.1 426[\s\S]*Sec-WebSocket-Version: 13/);
  assert.match(await refusal({ Upgrade: 'other' }), /^HTTP\/1.1 426/);
  assert.match(await refusal({ 'Sec-WebSocket-Key': 'short' }), /^HTTP\/1.1 400/);
  assert.match(await refusal({ Connection: 'close' }), /^HTTP\/1.1 400/);
});

test('tjs serve', async () => {
  const port = await findFreePort();
  const folder = scratchFolder({
    'function.ts': 'export default (request: Request): Response => new Response(tjs.args.at(-1));',
    'class.js': `export default new (class { port = ${port}; #text = 'mine'; fetch() { return new Response(this.#text); } })();`,
    'none.js': 'export const fetch = 1;',
    'named.js': `export default { hostname: '127.0.0.3', fetch: () => new Response() };`,
    'secure.js': 'export default new (class { get tls() { return {}; } fetch() {} })();',
  });
  const plain = await startTjs(['serve', '-p', '0', '--listen-ip', '127.0.0.2', join(folder, 'function.ts'), 'extra']);
  assert.deepEqual([new URL(plain.url).hostname, await (await fetch(plain.url)).text()], ['127.0.0.2', 'extra']);
  const instance = await startTjs(['serve', join(folder, 'class.js')]);
  assert.deepEqual([instance.url, await (await fetch(instance.url)).text()], [`http://127.0.0.1:${port}/`, 'mine']);
  for (const [flags, hostname] of [
    [[], '127.0.0.3'],
    [['--listen-ip', '127.0.0.2'], '127.0.0.2'],
  ]) {
    const named = await startTjs(['serve', '-p', '0', ...flags, join(folder, 'named.js')]);
    assert.deepEqual([new URL(named.url).hostname, (await fetch(named.url)).status], [hostname, 200]);
  }

  for (const [args, status, message] of [
    [['serve', '-p', '0', join(folder, 'secure.js')], 1, /tls is not supported/],
    [['serve', join(folder, 'class.js')], 1, /address already in use/],
    [['serve', join(folder, 'none.js')], 1, /needs a default export/],
    [['serve', join(folder, 'absent.js')], 1, /absent\.js/],
    [['serve'], 2, /needs a file/],
    [['serve', '--port', '65536', 'a.js'], 2, /0 to 65535/],
    [['run', '--port', '1', 'a.js'], 2, /options of "serve"/],
  ]) {
    const result = spawnSync(process.env.TJS, args, { encoding: 'utf8', timeout: 60_000 });
    assert.equal(result.status, status, result.stderr);
    assert.match(result.stderr, message);
  }
});

// tjs.serve() as a client sees it on the wire.
import assert from 'node:assert/strict';
import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { scratchFolder } from '../support/project.ts';
import { seeded } from '../support/seeded.js';
import { settledValue } from '../support/waiting.js';
import { bodyOf, CHUNKED, connectRaw, exchange, head, last, startTjs, statusesOf } from './served.ts';

const app = await startTjs(['serve', '-p', '0', join(import.meta.dirname, 'fixtures/app.js')]);
const run = async (program: string, ...args: string[]) =>
  (await promisify(execFile)(program, args, { maxBuffer: 2 ** 26 })).stdout;
const missing = (program: string) => !!spawnSync(program, ['--version']).error && `${program} is not installed`;

const ask = (request: string) => exchange(app.port, request);
const TEXT = 'Content-Type: text/plain;charset=UTF-8\r\n';

test('a request reaches the handler as it was sent', async () => {
  const request = `${last('PUT /a/../describe?q=1', 'X-A:  caf\xe9 ', 'x-a: 2', 'Empty:', CHUNKED)}1;e=x\r\na\r\n2\r\nbc\r\n0\r\nT: 1\r\n\r\n`;
  assert.deepEqual(JSON.parse(Buffer.from(bodyOf(await ask(request)), 'latin1').toString()), {
    method: 'PUT',
    url: 'http://h/describe?q=1',
    headers: [
      ['connection', 'close'],
      ['empty', ''],
      ['host', 'h'],
      ['transfer-encoding', 'chunked'],
      ['x-a', 'café, 2'],
    ],
    remoteAddress: '127.0.0.1',
    body: 'abc',
  });
  assert.equal(JSON.parse(bodyOf(await ask(last('GET http://other:81/describe')))).url, 'http://other:81/describe');
  assert.equal(JSON.parse(bodyOf(await ask('GET /describe HTTP/1.0\r\n\r\n'))).url, `${app.url}describe`);
});

test('responses are framed by the server, whatever the handler says', async () => {
  const ok = 'HTTP/1.1 200 OK\r\n';
  const close = 'Connection: close\r\n\r\n';
  for (const [request, response] of [
    [last('GET /framed'), `${ok}${TEXT}Content-Length: 3\r\n${close}abc`],
    [last('HEAD /'), `${ok}${TEXT}Content-Length: 5\r\n${close}`],
    [last('HEAD /stream'), `${ok}${close}`],
    [last('HEAD /framed'), `${ok}${TEXT}Content-Length: 99\r\n${close}`],
    [last('HEAD /stated?3'), `${ok}Content-Length: 3\r\n${close}`],
    [last('HEAD /sized?size=0&length=77'), `${ok}Content-Length: 77\r\n${close}`],
    [last('HEAD /sized?length=77'), `${ok}Content-Length: 77\r\n${close}`],
    [last('HEAD /sized?size=300000&length=77'), `${ok}Content-Length: 77\r\n${close}`],
    [last('HEAD /sized?size=300000'), `${ok}Content-Length: 300000\r\n${close}`],
    [last('HEAD /sized?size=2&length=two'), `${ok}Content-Length: 2\r\n${close}`],
    [last('HEAD /sized'), `${ok}${close}`],
    [last('GET /sized?length=77'), `${ok}Content-Length: 0\r\n${close}`],
    [last('GET /sized?length=77&status=304'), `HTTP/1.1 304 Not Modified\r\nContent-Length: 77\r\n${close}`],
    [last('HEAD /sized?length=77&status=204'), `HTTP/1.1 204 No Content\r\n${close}`],
    [last('GET /empty'), `HTTP/1.1 204 No Content\r\n${close}`],
    [last('GET /stream'), `${ok}${CHUNKED}\r\n${close}2\r\nab\r\n1\r\nc\r\n0\r\n\r\n`],
    [last('GET /stated?3'), `${ok}Content-Length: 3\r\n${close}abc`],
    ['GET /stream HTTP/1.0\r\nConnection: keep-alive\r\n\r\n', `${ok}${close}abc`],
    [
      head('GET /headers'),
      `HTTP/1.1 299 Tr\xe8s bien\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nX-Name: caf\xe9\r\nContent-Length: 0\r\n${close}`,
    ],
  ]) {
    assert.equal(await ask(request), response);
  }
  const response = await fetch(`${app.url}large`);
  assert.ok(Math.abs(Date.parse(response.headers.get('date')) - Date.now()) < 60_000);
  assert.deepEqual([response.headers.get('content-length'), await response.text()], ['5000000', 'a'.repeat(5_000_000)]);
});

test('a body that fails, or misses its stated length, cuts the connection', async () => {
  for (const path of ['broken', 'stated?2', 'stated?4']) {
    assert.deepEqual(statusesOf(await ask(head(`GET /${path}`) + last('GET /'))), [200]);
  }
  await assert.rejects(fetch(`${app.url}broken`).then((response) => response.text()));
  await app.waitFor(/the source broke[\s\S]*Content-Length/);
});

test('requests in a pipeline are answered in order, however their bytes are split', async () => {
  const requests = [
    head('GET /later'),
    `${head('POST /read', 'Content-Length: 3')}one`,
    `${head('POST /', 'Content-Length: 6')}unread`,
    `${head('GET /', 'Content-Length: 5')}GET /`,
    `\r\n${head('POST /read', CHUNKED)}3\r\ntwo\r\n0\r\n\r\n`,
    'GET / HTTP/1.0\r\nConnection: keep-alive\r\n\r\n',
    head('GET /', 'Connection: Upgrade', 'Upgrade: h2c'),
    last('GET /'),
  ].join('');
  const random = seeded(9112);
  for (const largest of [requests.length * 9, 40, 6]) {
    const { socket, ended } = await connectRaw(app.port);
    for (let at = 0, size: number; at < requests.length; at += size) {
      size = 1 + random(largest);
      socket.write(requests.slice(at, at + size));
      await sleep(1);
    }
    const bodies = (await ended).split(/HTTP\/1\.1 200 OK[\s\S]*?\r\n\r\n/).slice(1);
    assert.deepEqual(bodies, ['later', 'one', 'hello', 'hello', 'two', 'hello', 'hello', 'hello']);
  }
});

test("a handler's failure is a 500 that tells only the log, and keeps the connection", async () => {
  const text = await ask(head('GET /throw') + head('GET /reject') + head('GET /nothing') + last('GET /'));
  assert.deepEqual([statusesOf(text), text.includes('secret')], [[500, 500, 500, 200], false]);
  await app.waitFor(/GET http:\/\/h\/throw: Error: the secret cause[\s\S]*rejected[\s\S]*must be a Response/);
});

describe('a bad request is refused, and nothing after it is read', () => {
  const post = (...headers: string[]) => head('POST /read', ...headers);
  for (const [name, request, status = 400] of [
    ['no HTTP', '\x16\x03\x01\x02\x00'],
    ['two lengths', `${post('Content-Length: 1', 'Content-Length: 2')}ab`],
    ['a list of lengths', `${post('Content-Length: 1, 1')}a`],
    ['a signed length', `${post('Content-Length: +1')}a`],
    ['a length that overflows', post('Content-Length: 99999999999999999999999')],
    ['a length and chunks', `${post('Content-Length: 5', CHUNKED)}0\r\n\r\n`],
    ['chunks and a length', `${post(CHUNKED, 'Content-Length: 5')}0\r\n\r\n`],
    ['chunks twice', `${post(CHUNKED, CHUNKED)}0\r\n\r\n`],
    ['another coding', `${post('Transfer-Encoding: gzip, chunked')}0\r\n\r\n`],
    ['an empty coding', post('Transfer-Encoding:')],
    ['chunks in HTTP/1.0', `POST /read HTTP/1.0\r\n${CHUNKED}\r\n\r\n0\r\n\r\n`],
    ['a bad chunk size', `${post(CHUNKED)}x\r\n`],
    ['a chunk that is too long', `${post(CHUNKED)}1\r\nabc0\r\n\r\n`],
    ['a bare LF after a chunk size', `${post(CHUNKED)}1\na\r\n0\r\n\r\n`],
    ['a bare LF in a chunk extension', `${post(CHUNKED)}1;a\n\r\na\r\n0\r\n\r\n`],
    ['a bare LF', 'GET / HTTP/1.1\nHost: h\n\n'],
    ['a bare CR', head('GET /', 'A: b\rC: d')],
    ['a folded line', head('GET /', 'A: b', ' c')],
    ['a space before a colon', head('GET /', 'Content-Length : 0')],
    ['no name', head('GET /', ': b')],
    ['a NUL', head('GET /', 'A: \0')],
    ['no Host', 'GET / HTTP/1.1\r\n\r\n'],
    ['two Hosts', head('GET /', 'Host: i')],
    ['a Host with a path', 'GET / HTTP/1.1\r\nHost: h/admin?\r\n\r\n'],
    ['a Host with a bad port', 'GET / HTTP/1.1\r\nHost: h:x\r\n\r\n'],
    ['a target of another scheme', head('GET ftp://h/')],
    ['a target without its slashes', head('GET http:h/')],
    ['a target with an empty host', head('GET http:///h/')],
    ['a target with credentials', head('GET http://a:b@h/')],
    ['a space in the target', head('GET /a b')],
    ['a tab in the target', head('GET /a\tb')],
    ['no target', 'GET  HTTP/1.1\r\nHost: h\r\n\r\n'],
    ['an asterisk without OPTIONS', head('GET *')],
    ['a method that is no token', head('G(T /')],
    ['a space before the method', head(' GET /')],
    ['no version', 'GET /\r\nHost: h\r\n\r\n'],
    ['a version in lower case', 'GET / http/1.1\r\nHost: h\r\n\r\n'],
    ['a line without a colon', head('GET /', 'A')],
    ['a space before the first header', 'GET / HTTP/1.1\r\n Host: h\r\n\r\n'],
    ['an empty length', post('Content-Length:')],
    ['a length with a space in it', `${post('Content-Length: 1 1')}a`],
    ['a length in hexadecimal', `${post('Content-Length: 0x1')}a`],
    ['the same length twice', `${post('Content-Length: 1', 'Content-Length: 1')}a`],
    ['a vertical tab after a coding', `${post(`${CHUNKED}\v`)}0\r\n\r\n`],
    ['a no-break space after a coding', `${post(`${CHUNKED}\xa0`)}0\r\n\r\n`],
    ['a chunk size that overflows', `${post(CHUNKED)}10000000000000001\r\na\r\n0\r\n\r\n`],
    ['a chunk size with a prefix', `${post(CHUNKED)}0x1\r\na\r\n0\r\n\r\n`],
    ['a space before a chunk size', `${post(CHUNKED)} 1\r\na\r\n0\r\n\r\n`],
    ['a space inside a chunk size', `${post(CHUNKED)}1 0\r\na\r\n0\r\n\r\n`],
    ['an empty line for a chunk size', `${post(CHUNKED)}\r\n0\r\n\r\n`],
    ['an open quote in a chunk extension', `${post(CHUNKED)}1;a="\\"\r\na\r\n0\r\n\r\n`],
    ['a bare LF after a chunk', `${post(CHUNKED)}1\r\na\n0\r\n\r\n`],
    ['a length in a trailer', `${post(CHUNKED)}0\r\nContent-Length: 1\r\n\r\n`],
    ['a request in place of trailers', `${post(CHUNKED)}0\r\n`],
    ['a long target', head(`GET /${'a'.repeat(4096)}`), 414],
    ['empty lines without end', '\r\n'.repeat(100_000), 431],
    ["HTTP/2's preface", 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n', 505],
    ['CONNECT', head('CONNECT h:1'), 501],
    ['HTTP/2.0', 'GET / HTTP/2.0\r\nHost: h\r\n\r\n', 505],
    ['another expectation', head('GET /', 'Expect: more'), 417],
    ['large headers', head('GET /', `A: ${'b'.repeat(4096)}`), 431],
    ['a header without end', `GET / HTTP/1.1\r\nA: ${'b'.repeat(1_000_000)}`, 431],
    ['trailers without end', `${post(CHUNKED)}0\r\n${'A: b\r\n'.repeat(100_000)}`, 431],
    ['a body past the limit', post('Content-Length: 3000000') + 'a'.repeat(3_000_000), 413],
  ]) {
    test(name, async () => assert.deepEqual(statusesOf(await ask(request + last('GET /'))), [status]));
  }
});

test('headers of exactly the limit are read', async () => {
  const request = last('GET /', `A: ${'b'.repeat(4096 - last('GET /', 'A: ').length)}`);
  assert.deepEqual([request.length, statusesOf(await ask(request))], [4096, [200]]);
});

describe('silence', { concurrency: true }, () => {
  test('closes an idle connection', async () => {
    assert.deepEqual([await ask(''), statusesOf(await ask(head('GET /')))], ['', [200]]);
  });
  test('after an empty line is no stalled request', async () => {
    assert.deepEqual(statusesOf(await ask(`${head('POST /read', 'Content-Length: 1')}a\r\n`)), [200]);
  });
  test('is not broken by empty lines', async () => {
    const { socket, ended } = await connectRaw(app.port);
    const timer = setInterval(() => socket.write('\r\n'), 50);
    assert.equal(await ended.finally(() => clearInterval(timer)), '');
  });
  test('inside a body is a 408', async () => {
    assert.deepEqual(statusesOf(await ask(`${head('POST /read', 'Content-Length: 9')}abc`)), [408]);
    await app.waitFor(/read: .*incomplete: the request stalled/);
  });
  test('is not broken by headers that trickle', async () => {
    const { socket, ended } = await connectRaw(app.port);
    socket.write('GET / HTTP/1.1\r\nA: ');
    const timer = setInterval(() => socket.write('b'), 50);
    assert.deepEqual(statusesOf(await ended.finally(() => clearInterval(timer))), [408]);
  });
  test('does not count against an upload that the handler has yet to read', async () => {
    const { socket, ended } = await connectRaw(app.port);
    socket.end(last('POST /read-later', 'Content-Length: 340000') + 'a'.repeat(340_000));
    assert.equal(bodyOf(await ended), '340000');
  });
  test("is allowed while it is the handler's turn", async () => {
    assert.equal(bodyOf(await ask(last('GET /slow'))), 'slow');
  });
});

test('bodies stream both ways at once', async () => {
  const { socket, waitFor } = await connectRaw(app.port);
  socket.write(head('POST /echo', CHUNKED));
  for (const word of ['one', 'two']) {
    socket.write(`3\r\n${word}\r\n`);
    await waitFor(new RegExp(`3\r\n${word}\r\n`));
  }
  socket.write(`0\r\n\r\n${last('GET /')}`);
  await waitFor(/two\r\n0\r\n\r\nHTTP[\s\S]*hello/);
});

test('a body can be read after the response, and 100 Continue is sent only for one that is read', async () => {
  const { socket, waitFor } = await connectRaw(app.port);
  socket.write(head('POST /accepted', 'Content-Length: 4', 'Expect: 100-continue'));
  await waitFor(/^HTTP\/1.1 100 Continue\r\n\r\nHTTP\/1.1 202/);
  socket.end('late');
  await app.waitFor(/accepted: late/);
  assert.match(
    await ask(head('POST /', 'Content-Length: 4', 'Expect: 100-continue')),
    /^HTTP\/1.1 200[\s\S]*Connection: close/,
  );
});

test('a client that does not read holds the stream back, and cancels it by leaving', async () => {
  const { socket } = await connectRaw(app.port);
  socket.pause().write(head('GET /endless'));
  const produced = await settledValue(async () => (await fetch(`${app.url}produced`)).json());
  assert.ok(produced < 320, `${produced} chunks of 64 KiB`);
  socket.destroy();
  await app.waitFor(/endless: AbortError true/);
});

test('a handler that does not read holds the client back', async () => {
  const { socket } = await connectRaw(app.port);
  socket.write(head('POST /hold', 'Content-Length: 64000000'));
  socket.write(Buffer.alloc(64_000_000));
  await sleep(300);
  assert.ok(socket.writableLength > 0);
  socket.destroy();
});

test('a client that hangs up aborts the signal and cancels a quiet stream, but is still answered', async () => {
  const waiting = await connectRaw(app.port);
  waiting.socket.write(head('GET /wait'));
  await app.waitFor(/wait: begun/);
  waiting.socket.destroy();
  await app.waitFor(/wait: AbortError/);

  const quiet = await connectRaw(app.port);
  quiet.socket.write(head('GET /quiet'));
  await quiet.waitFor(/first/);
  quiet.socket.destroy();
  await app.waitFor(/quiet: canceled/);
  assert.doesNotMatch(app.seen.text, /\/wait:/);

  const halfClosed = await connectRaw(app.port);
  halfClosed.socket.end(head('GET /later') + head('GET /stream'));
  assert.match(await halfClosed.ended, /later[\s\S]*c\r\n0\r\n\r\n$/);
});

test('curl', { skip: missing('curl') }, async () => {
  const curl = (...args: string[]) => run('curl', '--silent', '--show-error', '--noproxy', '*', ...args);
  assert.equal(await curl('-w', ' %{num_connects},', '--http2', app.url, `${app.url}stream`), 'hello 1,abc 0,');
  const { method, url, body } = JSON.parse(await curl('--http2', '-X', 'QUERY', '-d', 'a', `${app.url}describe?é`));
  assert.deepEqual([method, url, body], ['QUERY', `${app.url}describe?%C3%A9`, 'a']);
  const text = 'line\n'.repeat(2_000_000);
  const file = join(scratchFolder({ upload: text }), 'upload');
  assert.ok((await curl('-T', file, `${app.url}echo`)) === text);
  assert.equal(await curl('-T', file, '-H', 'Expect:', '-w', ' %{http_code}', `${app.url}later`), 'later 200');
});

test('wrk', { skip: missing('wrk') }, async () => {
  const report = await run('wrk', '-t1', '-c32', '-d1s', '--timeout', '30s', app.url);
  assert.match(report, /\b[1-9]\d* requests in/);
  assert.doesNotMatch(report, /Socket errors|Non-2xx/);
});

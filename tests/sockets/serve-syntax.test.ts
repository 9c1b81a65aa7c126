// The requests that RFC 9110 and 9112 allow, and those that clients send all the same.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../support/seeded.js';
import { CHUNKED, connectRaw, exchange, head, last, startTjs, statusesOf } from './served.ts';

const app = await startTjs(['serve', '-p', '0', join(import.meta.dirname, 'fixtures/describe.js')]);
const seenIn = (text: string) =>
  (Buffer.from(text, 'latin1').toString().match(/^\{.*/gm) ?? []).map((line) => JSON.parse(line));
const chunked = (body: string) => head('POST /', CHUNKED) + body;
const withHost = (host: string) => `GET / HTTP/1.1\r\nHost:${host}\r\n\r\n`;

const CASES = [
  ['QUERY', `${head('QUERY /', 'Content-Length: 1')}a`, { method: 'QUERY', body: 'a' }],
  ['a method of every kind of character', head("Az09!#$%&'*+-.^_`|~ /"), { method: "Az09!#$%&'*+-.^_`|~" }],
  ['a method in lower case, which is another method', head('head /'), { method: 'head' }],
  ["a method of RTSP's", head('DESCRIBE /'), { method: 'DESCRIBE' }],
  ['TRACE', head('TRACE /'), { method: 'TRACE' }],
  ['empty lines first', `\r\n\r\n${head('GET /')}`, { method: 'GET' }],
  ['CR LF after a body', `${head('POST /', 'Content-Length: 1')}a\r\n`, { body: 'a' }],
  ['CR LF after chunks', chunked('1\r\na\r\n0\r\n\r\n\r\n'), { body: 'a' }],
  ['more spaces in the first line', head('GET  /a '), { url: 'http://h/a' }],
  ['UTF-8 in the target', head('GET /caf\xc3\xa9?\xe2\x82\xac'), { url: 'http://h/caf%C3%A9?%E2%82%AC' }],
  ['Latin-1 in the target', head('GET /caf\xe9?\xff'), { url: 'http://h/caf%E9?%FF' }],
  ['unescaped punctuation', head('GET /[a]|%?{"b":<c>}^`'), { url: 'http://h/[a]|%?{%22b%22:%3Cc%3E}^`' }],
  ['a fragment', head('GET /a#b'), { url: 'http://h/a' }],
  ['two slashes', head('GET //other/a'), { url: 'http://h//other/a' }],
  ['an absolute target', head('GET HTTP://Other:80?a'), { url: 'http://other/?a' }],
  ['an absolute target with IPv6', head('GET http://[::1]:1/'), { url: 'http://[::1]:1/' }],
  ['OPTIONS *', head('OPTIONS *'), { method: 'OPTIONS', url: 'http://h/*' }],
  ['an empty Host', withHost(''), { url: app.url }],
  ['a Host with an underscore and an empty port', withHost('\ta_b.:\t'), { url: 'http://a_b./' }],
  ['a Host with a zone', withHost('[fe80::1%eth0]:81'), { url: 'http://[fe80::1]:81/' }],
  ['HTTP/1.0', 'POST / HTTP/1.0\r\nConnection: Keep-Alive\t\r\nContent-Length: 1\r\n\r\na', { body: 'a' }],
  ['a later minor version', 'GET / HTTP/1.2\r\nHost: h\r\n\r\n', { method: 'GET' }],
  ['tabs around a value', head('GET /', 'A:\t b\tc \t'), { a: 'b\tc' }],
  ['empty values', head('GET /', 'A:', 'B: \t', 'Connection:', 'Expect:', 'Upgrade:'), { a: '', b: '' }],
  ['bytes past ASCII in a value', head('GET /', 'A: \x80\xa0\xff'), { a: '\x80\xa0\xff' }],
  ['a tab after a length', `${head('POST /', 'Content-Length:\t001\t')}a`, { body: 'a' }],
  ['a tab after a coding', `${head('POST /', 'transfer-encoding:Chunked\t')}1\r\na\r\n0\r\n\r\n`, { body: 'a' }],
  ['a POST without a length', head('POST /'), { body: '' }],
  ['chunk extensions', chunked('1 ; a = "b;\\"" ;c\r\na\r\n0;d=e\r\n\r\n'), { body: 'a' }],
  ['padded chunk sizes', chunked(`${'0'.repeat(20)}A \r\n0123456789\r\n000\t\r\n\r\n`), { body: '0123456789' }],
  ['trailers', chunked('0\r\nA: b\t\r\nC:\r\nHost: i\r\n\r\n'), { a: undefined, host: 'h' }],
  [
    'an offer of h2c with a body',
    `${head('POST /', 'Connection: Upgrade, HTTP2-Settings', 'Upgrade: h2c', 'Content-Length: 1')}a`,
    { body: 'a' },
  ],
  [
    'several Cookie lines',
    'GET / HTTP/1.1\r\nCookie: x=1\r\nHost: h\r\ncookie:\r\nA: b\r\nCOOKIE: y=2, 3; z=4\r\n\r\n',
    { cookie: 'x=1; y=2, 3; z=4', url: 'http://h/', a: 'b' },
  ],
  ['an empty Cookie line first', head('GET /', 'Cookie:', 'Cookie: x=1', 'Cookie: y=2'), { cookie: 'x=1; y=2' }],
] as const;

function checkSeen(text: string, cases) {
  const seen = seenIn(text);
  assert.equal(seen.length, cases.length + 1, text);
  for (const [index, [name, , expected]] of cases.entries()) {
    assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, seen[index][key]])), expected, name);
  }
  assert.equal(seen.at(-1).url, 'http://h/next');
}

for (const entry of CASES) {
  test(entry[0], async () => checkSeen(await exchange(app.port, entry[1] + last('GET /next')), [entry]));
}

test('all of them in one pipeline, a few bytes at a time', async () => {
  const requests = CASES.map(([, request]) => request).join('') + last('GET /next');
  const random = seeded(9110);
  const { socket, ended } = await connectRaw(app.port);
  for (let at = 0, size: number; at < requests.length; at += size) {
    size = requests[at] === '\r' ? 1 : 1 + random(6);
    socket.write(requests.slice(at, at + size), 'latin1');
    await sleep(1);
  }
  checkSeen(await ended, CASES);
});

test('CR LF after the last body is no request', async () => {
  for (const request of [head, last]) {
    const { socket, ended } = await connectRaw(app.port);
    socket.end(`${request('POST /', 'Content-Length: 1')}a\r\n`);
    assert.deepEqual(statusesOf(await ended), [200]);
  }
});

test("wherever Node's server also reads a damaged pipeline, both find the same bodies", async () => {
  const node = createServer((request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => response.end(`${JSON.stringify({ body: String(Buffer.concat(chunks)) })}\n`));
  });
  await once(node.listen(0, '127.0.0.1').unref(), 'listening');
  const bodiesAt = async (port: number, request: string) => {
    const { socket, ended } = await connectRaw(port);
    socket.end(request);
    return seenIn(await ended).map(({ body }) => body);
  };
  const whole = `${chunked('3;a="b"\r\none\r\n0\r\nT: v\r\n\r\n')}${head('PUT /', 'Content-Length: 3')}two${last('PUT /', 'Content-Length: 1')}3`;
  const pieces = ['', '\r', '\n', '\r\n', ' ', '\t', '0', '1', ';', ':', ',', '"', 'Content-Length: 2\r\n'];
  const random = seeded(7230);
  let comparedCount = 0;
  for (let round = 0; round < Number(process.env.ROUNDS ?? 300); round++) {
    const at = random(whole.length);
    const request = whole.slice(0, at) + pieces[random(pieces.length)] + whole.slice(at + random(2));
    const [ours, theirs] = await Promise.all([bodiesAt(app.port, request), bodiesAt(node.address().port, request)]);
    const count = Math.min(ours.length, theirs.length);
    assert.deepEqual(ours.slice(0, count), theirs.slice(0, count), JSON.stringify(request));
    comparedCount += count;
  }
  assert.ok(comparedCount > 100, `${comparedCount} bodies`);
});

// What goes out, and what is made of what comes back.
import { equal, ok, rejects, test } from '../../support/harness.js';
import {
  checkPattern,
  echo,
  encode,
  failsWith,
  getJson,
  getText,
  post,
  protocols,
  raw,
  route,
  servers,
  streamOf,
} from './helpers.js';

const namesOf = ({ rawHeaders }) => rawHeaders.filter((_, index) => index % 2 === 0);
const DEFAULT_NAMES = ['Host', 'Accept', 'User-Agent', 'Accept-Encoding'];

test('a plain request has only the standard headers', async () => {
  const request = await echo();
  equal(namesOf(request), DEFAULT_NAMES);
  equal(request.headers.accept, '*/*');
  equal(request.headers['accept-encoding'], 'gzip, deflate, br');
  equal(request.headers['user-agent'], navigator.userAgent);
});

test('a body brings no Expect and no Content-Type of its own', async () => {
  for (const size of [0, 10, 2_000_000]) {
    const request = await echo(post(new Uint8Array(size)));
    equal(namesOf(request), [...DEFAULT_NAMES, 'Content-Length']);
    equal([request.headers['content-length'], request.body.length], [String(size), size]);
  }
});

test('headers keep their order, case and bytes, even when empty', async () => {
  const headers = [
    ['X-b', '1'],
    ['x-A', ''],
    ['X-B', '2'],
    ['X-Latin', 'caf\xe9'],
    ['Cookie', 'a=1'],
    ['Cookie', 'b=2'],
  ];
  const { rawHeaders } = await echo({ headers });
  equal(rawHeaders.slice(2, 10), ['X-b', '1, 2', 'x-A', '', 'X-Latin', 'caf\xe9', 'Cookie', 'a=1; b=2']);
});

test('a script can replace the default headers', async () => {
  const given = { host: 'example.test', accept: '', 'user-agent': 'mine', 'accept-encoding': 'identity' };
  equal((await echo({ headers: given })).headers, given);
  equal((await echo({ headers: { range: 'bytes=0-1' } })).headers['accept-encoding'], 'identity');
});

test('a header with CR, LF or NUL is refused', async () => {
  for (const value of ['a\r\nX-Other: b', 'a\nb', 'a\rb', 'a\0b']) {
    await rejects(echo({ headers: { name: value } }), /TypeError.*CR, LF or NUL/);
    await rejects(echo({ headers: [[value, 'x']] }), /TypeError.*header name/);
    await rejects(echo({ method: value }), /TypeError.*method/);
  }
});

test('the framing always matches the body', async () => {
  await failsWith(echo(post('abc', { headers: { 'content-length': '2' } })), 26, /Content-Length/);
  await failsWith(echo(post(streamOf('abc'), { headers: { 'content-length': '2' } })), 26, /longer/);
  await failsWith(echo(post(streamOf('abc'), { headers: { 'content-length': '4' } })), 26, /shorter/);
  const sized = await echo(post(streamOf('a', 'bc'), { headers: { 'content-length': '3' } }));
  equal([sized.body, sized.headers['transfer-encoding']], ['abc', undefined]);
  const plain = await echo(post('abc', { headers: { 'transfer-encoding': 'chunked' } }));
  equal([plain.body, plain.headers['transfer-encoding']], ['abc', undefined]);
});

test('the path goes out as the URL parser left it', async () => {
  const response = await fetch(`${servers.http}/echo/a/../é %2F/[1-2]{x}?q=a b&c=^|#fragment`);
  const path = '/echo/%C3%A9%20%2F/[1-2]%7Bx%7D?q=a%20b&c=^|';
  equal([(await response.json()).url, response.url], [path, servers.http + path]);
});

test('cache modes and referrers become headers', async () => {
  const { headers } = await echo({ cache: 'no-store', referrer: 'http://localhost/page?x#y' });
  equal([headers.pragma, headers['cache-control'], headers.referer], ['no-cache', 'no-cache', 'http://localhost/']);
  equal((await echo({ referrer: `${servers.http}/page?x#y` })).headers.referer, `${servers.http}/page?x`);
  equal((await echo({ referrer: servers.http, referrerPolicy: 'no-referrer' })).headers.referer, undefined);
});

for (const { name, origin, version } of protocols) {
  test(`${name}: methods`, async () => {
    for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'PROPFIND']) {
      const bare = await echo({ method }, origin);
      const length = method === 'POST' || method === 'PUT' ? '0' : undefined;
      equal([bare.method, bare.httpVersion, bare.headers['content-length']], [method, version, length]);
      if (method === 'GET') continue;
      const full = await echo({ method, body: 'é' }, origin);
      equal([full.method, full.body, full.headers['content-type']], [method, '\xc3\xa9', 'text/plain;charset=UTF-8']);
    }
  });

  test(`${name}: responses without a body`, async () => {
    const head = await fetch(route('bytes', { size: 1000 }, origin), { method: 'HEAD' });
    equal([head.headers.get('content-length'), head.body, await head.text()], ['1000', null, '']);
    for (const status of [204, 205, 304]) equal((await fetch(route('reply', { status }, origin))).body, null);
  });

  test(`${name}: one connection serves one request after another`, async () => {
    const ports = new Set();
    for (let count = 0; count < 5; count++) ports.add((await echo(post('x'), origin)).port);
    equal(ports.size, 1);
  });

  test(`${name}: large bodies arrive whole`, async () => {
    const bytes = await (await fetch(route('bytes', { size: 5_000_001, chunked: 1 }, origin))).bytes();
    equal([bytes.length, bytes.buffer.byteLength], [5_000_001, 5_000_001]);
    checkPattern(bytes);
    const back = await (await fetch(`${origin}/mirror`, post(bytes))).bytes();
    equal(back.length, bytes.length);
    checkPattern(back);
  });

  test(`${name}: content codings`, async () => {
    for (const codings of ['gzip', 'deflate', 'raw-deflate', 'br', 'gzip,br', 'br,deflate,gzip']) {
      for (const times of [0, 1, 200_000]) {
        const url = route('encoded', { codings, body: 'héllo', times }, origin);
        ok((await getText(url)) === 'héllo'.repeat(times), `${codings}, ${times} times`);
        let size = 0;
        for await (const chunk of (await fetch(url)).body) size += chunk.length;
        equal(size, 6 * times);
      }
    }
  });
}

test('HTTP/2 multiplexes, and the version can be chosen', async () => {
  const origin = servers.h2.replace('127.0.0.1', 'localhost');
  const requests = await Promise.all(Array.from({ length: 40 }, () => echo({}, origin)));
  equal(new Set(requests.map(({ port }) => port)).size, 1);
  equal((await echo({ httpVersion: '1.1' }, origin)).httpVersion, '1.1');
  for (let count = 0; count < 3; count++) equal((await echo({ httpVersion: '2' }, servers.h2c)).httpVersion, '2.0');
});

test('more requests at once than there may be connections', async () => {
  const texts = await Promise.all(Array.from({ length: 600 }, (_, body) => getText(route('text', { body }))));
  ok(texts.every((text, index) => text === String(index)));
});

test('a crowd that waits for one origin holds up no other, and goes on when those before it are aborted', async () => {
  const controller = new AbortController();
  const stuck = Promise.allSettled(Array.from({ length: 400 }, () => fetch(route('hang'), controller)));
  const behind = Promise.all(Array.from({ length: 150 }, () => getText(route('text'))));
  equal(await getText(route('text', {}, servers.otherHttp)), 'hello');
  controller.abort();
  ok((await stuck).every(({ reason }) => reason?.name === 'AbortError'));
  equal(await behind, Array(150).fill('hello'));
});

test('a form goes there and back', async () => {
  const form = new FormData();
  form.append('a"\n', 'line\nbreak');
  form.append('file', new File([encode('\r\n--é')], 'naïve".txt', { type: 'text/x-test' }));
  const back = await (await fetch(route('mirror'), post(form))).formData();
  const file = back.get('file');
  equal(back.get('a"\r\n'), 'line\r\nbreak');
  equal([file.name, file.type, await file.text()], ['naïve".txt', 'text/x-test', '\r\n--é']);
  const search = await (await fetch(route('mirror'), post(new URLSearchParams({ 'a b': '&é' })))).formData();
  equal([...search], [['a b', '&é']]);
});

test('a buffer is sent as it was at the call', async () => {
  const bytes = encode('before'.repeat(10_000));
  const sent = echo(post(bytes));
  bytes.fill(0);
  ok((await sent).body === 'before'.repeat(10_000));
});

test('the head of a response', async () => {
  const lines = [
    'HTTP/1.1 299 Tr\xe8s bien',
    'Set-Cookie: a=1',
    'X-Folded: one',
    '\t two',
    'set-cookie: b=2',
    'X-Empty:',
  ];
  const response = await fetch(raw(`${lines.join('\r\n')}\r\nContent-Length: 2\r\n\r\nok`));
  equal([response.status, response.statusText, response.ok, response.type], [299, 'Tr\xe8s bien', true, 'basic']);
  equal(response.headers.getSetCookie(), ['a=1', 'b=2']);
  const pairs = [
    ['Set-Cookie', 'a=1'],
    ['X-Folded', 'one two'],
    ['set-cookie', 'b=2'],
    ['X-Empty', ''],
  ];
  equal(response.rawHeaders, [...pairs, ['Content-Length', '2']]);
  await rejects((async () => response.headers.set('a', 'b'))(), /immutable/);
  equal([await response.clone().text(), await response.text()], ['ok', 'ok']);
});

test('received headers answer alike before and after they are listed', async () => {
  const lines = ['A: 1', 'B: a', 'a:', 'Ab: caf\xe9', 'A: 3', 'Empty:', 'Content-Length: 0'];
  const expected = { a: '1, , 3', B: 'a', AB: 'caf\xe9', empty: '', 1: null, c: null };
  const url = raw(`HTTP/1.1 200 OK\r\n${lines.join('\r\n')}\r\n\r\n`);
  for (const [name, value] of Object.entries(expected)) {
    const response = await fetch(url);
    const { headers } = response;
    for (let count = 0; count < 20; count++) {
      equal([headers.get(name), headers.has(name)], [value, value !== null], name);
      if (count === 0) equal(response.clone().headers.get(name), value);
    }
    equal([...headers.keys()], ['a', 'ab', 'b', 'content-length', 'empty']);
  }
});

test('text() decodes what arrives as UTF-8, at once or in pieces', async () => {
  const cases = [
    ['', ''],
    ['\xef\xbb\xbf', ''],
    ['\xef\xbb\xbf\xef\xbb\xbfa', '\ufeffa'],
    ['a\0\xc3\xa9\xf0\x9f\x98\x80', 'a\0é😀'],
    ['\xff\xed\xa0\x80\xe2\x82', '\ufffd'.repeat(5)],
  ];
  for (const [bytes, text] of cases) {
    const head = `HTTP/1.1 200 OK\r\nContent-Length: ${bytes.length}\r\n\r\n`;
    equal(await getText(raw(head + bytes)), text);
    equal(await getText(raw(head + bytes.slice(0, 1), 5, bytes.slice(1))), text);
  }
  equal(await getJson(raw('HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\n\xef\xbb\xbf[1]')), [1]);
  equal((await (await fetch(route('text', { body: '' }))).bytes()).length, 0);
});

test('interim responses and trailers stay out of the headers', async () => {
  const early = 'HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 100 Continue\r\n\r\n';
  const final = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nok\r\n0\r\nX-Trailer: 1\r\n\r\n';
  const response = await fetch(raw(early, 5, final));
  equal([await response.text(), [...response.headers.keys()]], ['ok', ['transfer-encoding']]);
});

test('an unknown coding is left alone', async () => {
  equal(await getText(route('reply', { headers: { 'content-encoding': 'rot13' }, body: 'uryyb' })), 'uryyb');
});

test('integrity', async () => {
  const hello = 'sha256-LPJNul+wow4m6DsqxbninhsWHlwfp0JecwQzYpOLmCQ=';
  equal(await getText(route('text'), { integrity: hello }), 'hello');
  await failsWith(fetch(route('text', { body: 'other' }), { integrity: hello }), 8, /integrity/);
});

test('progress', async () => {
  const up = [];
  const down = [];
  const size = 40_000_000;
  const init = { onUploadProgress: (step) => up.push(step), onDownloadProgress: (step) => down.push(step) };
  await (await fetch(route('sink'), post(new Uint8Array(size), { ...init, onDownloadProgress: undefined }))).text();
  await (await fetch(route('bytes', { size }), init)).arrayBuffer();
  for (const steps of [up, down]) {
    ok(steps.length > 2 && steps.every((step, index) => step.loaded > (steps[index - 1]?.loaded ?? 0)));
    equal(steps.at(-1), { loaded: size, total: size, lengthComputable: true });
  }
  await echo(post(streamOf('ab', 'c'), init));
  equal(up.at(-1), { loaded: 3, total: 0, lengthComputable: false });
  await echo(post('small', init));
  equal(up.at(-1), { loaded: 5, total: 5, lengthComputable: true });
});

import { equal, test } from '../../support/harness.js';
import { failsWith, getJson, getText, post, protocols, raw, route, servers, streamOf } from './helpers.js';

for (const { name, origin } of protocols) {
  test(`${name}: what becomes of the method and the body`, async () => {
    const body = 'x'.repeat(40_000);
    const headers = { 'content-language': 'eu', 'x-kept': '1' };
    for (const status of [301, 302, 303, 307, 308]) {
      for (const method of ['POST', 'PUT']) {
        const request = await getJson(route('redirect', { status }, origin), { method, body, headers });
        const isKept = status > 303 || (status < 303 && method === 'PUT');
        const expected = isKept ? [method, 40_000, 'eu', 'text/plain;charset=UTF-8'] : ['GET', 0, undefined, undefined];
        const { 'content-language': language, 'content-type': type, 'x-kept': kept } = request.headers;
        equal([request.method, request.body.length, language, type, kept], [...expected, '1'], `${status} ${method}`);
      }
    }
    equal((await fetch(route('redirect', { status: 303 }, origin), { method: 'HEAD' })).body, null);
  });

  test(`${name}: twenty hops and no more`, async () => {
    const response = await fetch(`${route('hops', { count: 20 }, origin)}#fragment`);
    equal([await response.text(), response.redirected, response.url], ['arrived', true, `${origin}/hops?count=0`]);
    await failsWith(fetch(route('hops', { count: 21 }, origin)), 47, /20 redirects/);
  });

  test(`${name}: a stream cannot be sent again`, async () => {
    await failsWith(fetch(route('redirect', { status: 307 }, origin), post(streamOf('a'))), 65);
    equal((await getJson(route('redirect', { status: 303 }, origin), post(new ReadableStream()))).method, 'GET');
  });
}

test('manual and error', async () => {
  const url = route('redirect', { status: 301, to: '/elsewhere' });
  const response = await fetch(url, { redirect: 'manual' });
  equal([response.status, response.headers.get('location'), response.redirected], [301, '/elsewhere', false]);
  equal(await response.text(), 'moved');
  await failsWith(fetch(url, { redirect: 'error' }), 47, /redirect mode/);
});

test('credentials stay with their origin', async () => {
  const headers = { authorization: 'a', cookie: 'c', 'proxy-authorization': 'p', 'x-other': 'o' };
  const sentTo = async (to) => {
    const request = await getJson(route('redirect', { to }), { headers });
    return Object.keys(headers).map((name) => request.headers[name]);
  };
  equal(await sentTo('/echo'), ['a', 'c', 'p', 'o']);
  const dropped = [undefined, undefined, undefined, 'o'];
  equal(await sentTo(`${servers.otherHttp}/echo`), dropped);
  equal(await sentTo(route('redirect', { to: `${servers.http}/echo` }, servers.otherHttp)), dropped);
});

test('only to http and https', async () => {
  for (const to of [`file://${servers.certificates.ca.file}`, 'data:,x', servers.raw.replace('http', 'ftp')]) {
    await failsWith(fetch(route('redirect', { to })), 1, /scheme/);
  }
  await failsWith(fetch(route('redirect', { to: 'http://[' })), 3, /Location/);
  equal((await getJson(route('redirect', { to: `${servers.h2}/echo` }))).httpVersion, '2.0');
});

test('odd Locations', async () => {
  const head = (...lines) => `${['HTTP/1.1 302 Found', ...lines].join('\r\n')}\r\n\r\n`;
  const empty = 'Content-Length: 0';
  equal((await fetch(raw(head(empty)))).status, 302);
  equal((await getJson(raw(head(empty, `Location: ${servers.http}/echo/\xc3\xa9?\xff`)))).url, '/echo/%C3%A9?%FF');
  await failsWith(fetch(raw(head(empty, 'Location: /a', 'Location: /b'))), 8, /Location/);
  equal(await getText(raw(head('Content-Length: 1000', `Location: ${route('text')}`), 'never ends')), 'hello');
});

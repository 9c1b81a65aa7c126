// `servers.proxy` is an HTTP or SOCKS proxy.
import { libcurl } from 'tjs:curl';
import { equal, ok, test } from '../../support/harness.js';
import { converse, encode, failsWith, isTunnelled, jsonOf, route, servers, textOf } from './helpers.js';

const named = (url) => url.replace('127.0.0.1', 'localhost');
// Through a tunnel, the proxy's own name is not looked up here either.
const proxy = isTunnelled ? servers.proxy.replace('127.0.0.1', 'proxy.invalid') : servers.proxy;

test('requests', async () => {
  for (const origin of [servers.http, servers.h2]) {
    equal(await textOf(libcurl.fetch(named(`${origin}/text`), { proxy })), 'hello');
  }
  const { headers } = await jsonOf(libcurl.fetch(named(route('echo')), { proxy }));
  equal('via' in headers, proxy.startsWith('http:'));
});

test("a session's proxy is for the requests that name none", async () => {
  using session = new libcurl.HTTPSession({ proxy: servers.refused });
  await failsWith(session.fetch(route('text')), [7, 52, 55, 56]);
  equal(await textOf(session.fetch(named(route('text')), { proxy })), 'hello');
  equal(await textOf(session.fetch(route('text'), { proxy: null })), 'hello');
});

test('sockets', async () => {
  const url = named(`${servers.wss}/close`);
  const dial = (options) => new libcurl.TLSSocket('localhost', servers.tlsPort, options);
  equal((await converse(new libcurl.CurlWebSocket(url, [], { proxy }))).messages, ['last']);
  ok((await converse(dial({ proxy }), (socket) => socket.send(encode('i')))).messages.length > 0);
  ok((await converse(new libcurl.CurlWebSocket(url, [], { proxy: servers.refused }))).code > 0);
  ok((await converse(dial({ proxy: servers.refused }))).code > 0);
});

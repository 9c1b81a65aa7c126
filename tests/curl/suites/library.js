import { libcurl } from 'tjs:curl';
import { equal, ok, rejects, test, throws } from '../../support/harness.js';
import { failsWith, logged, route, servers, sleep, textOf } from './helpers.js';

test('there is nothing to load', async () => {
  equal(libcurl.ready, true);
  equal(await libcurl.load_wasm('/no/such/file.wasm'), undefined);
  const event = await new Promise((resolve) => libcurl.events.addEventListener('libcurl_load', resolve));
  equal(event.type, 'libcurl_load');
});

test('onload is called once, however late it is set', async () => {
  const calls = [];
  libcurl.onload = () => calls.push('replaced');
  const onload = () => calls.push('loaded');
  libcurl.onload = onload;
  libcurl.onload = onload;
  equal(calls, []);
  await sleep(0);
  equal(calls, ['loaded']);
});

test('versions and error strings', () => {
  ok(/^\d+\.\d+\.\d+$/.test(libcurl.version.lib));
  ok(/^\d+\.\d+\./.test(libcurl.version.curl));
  ok(libcurl.version.ssl.includes('/'));
  equal(libcurl.get_error_string(56), 'Failure when receiving data from the peer');
  equal(libcurl.get_error_string(-1), 'Unknown error');
});

test('the logger hears of a failure, but not of an abort', async () => {
  await failsWith(libcurl.fetch(servers.refused), 7);
  await rejects(libcurl.fetch(route('hang'), { signal: AbortSignal.timeout(1) }), 'TimeoutError');
  equal(logged.length, 1);
  equal(logged[0][0], 'error');
  ok(logged[0][1].startsWith(`The request to ${servers.refused} failed with error code 7: `), logged[0][1]);
});

test('base_url', async () => {
  const session = new libcurl.HTTPSession();
  await rejects(session.fetch('/text'), /HTTPSession.fetch\(\): input is not a valid absolute URL: "\/text"/);
  session.base_url = `${servers.http}/a/b`;
  equal(await textOf(session.fetch('../text?body=relative')), 'relative');
  equal((await session.fetch(new Request(`${servers.otherHttp}/text`))).url, `${servers.otherHttp}/text`);
  session.base_url = 'nowhere';
  await rejects(session.fetch('/text'), /base_url is not a valid absolute URL/);
});

test('a data: URL', async () => {
  const response = await libcurl.fetch('data:text/plain,hi');
  equal([response.raw_headers.length, await response.text()], [1, 'hi']);
});

test('bad arguments are named', async () => {
  throws(() => libcurl.set_websocket('ws://127.0.0.1/no-slash'), /set_websocket\(\): url must end with a slash/);
  throws(() => libcurl.set_websocket('ftp://127.0.0.1/'), /must be an absolute ws: or wss: URL/);
  throws(() => libcurl.set_websocket(), /must be an absolute ws: or wss: URL/);
  throws(() => Object.assign(libcurl, { transport: 'pigeon' }), /'wisp', 'wsproxy' or a class, got "pigeon"/);
  throws(() => Object.assign(libcurl, { stderr: 1 }), /libcurl.stderr must be a function, got number/);
  equal(libcurl.transport, 'wisp');
  throws(() => new libcurl.HTTPSession('cookies'), /options must be an object, got string/);
  throws(() => new libcurl.HTTPSession({ cookie_jar: [] }), /cookie_jar must be a string/);
  throws(() => new libcurl.HTTPSession().set_connections(1, -1), /cached must be from 0/);
  throws(() => new libcurl.TLSSocket('localhost', 0), /port must be from 1 to 65535, got 0/);
  for (const host of ['', 'a@localhost', 'localhost/a', 'localhost:1', 'local\thost']) {
    throws(() => new libcurl.TLSSocket(host, 1), /is no host name or IP address/);
  }
  throws(() => new libcurl.CurlWebSocket('ftp://localhost/'), /CurlWebSocket\(\).* is not a ws: or wss: URL/);
  await rejects(libcurl.fetch(route('text'), 1), /libcurl.fetch\(\): init must be an object/);
  await failsWith(libcurl.fetch(route('text'), { proxy: 'gopher://localhost' }), 3, /the proxy is not/);
});

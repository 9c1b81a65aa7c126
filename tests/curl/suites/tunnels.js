// What holds for every transport.
import { libcurl } from 'tjs:curl';
import { equal, ok, test } from '../../support/harness.js';
import {
  converse,
  encode,
  failsWith,
  jsonOf,
  MIB,
  newId,
  route,
  servers,
  textOf,
  tunnelsAt,
  until,
  useNewTunnel,
  waitForReport,
} from './helpers.js';

const isWisp = servers.transport === 'wisp';
const hidden = (origin) => origin.replace('127.0.0.1', 'only-the-proxy-knows.invalid');

test('the proxy resolves names, on every hop and for sockets', async () => {
  const to = route('echo', {}, hidden(servers.otherHttp));
  const { headers } = await jsonOf(libcurl.fetch(route('redirect', { to }, hidden(servers.http))));
  equal(headers.host, new URL(to).host);
  equal((await converse(new libcurl.CurlWebSocket(`${hidden(servers.ws)}/close`))).messages, ['last']);
  for (const rest of [[], [{}]]) {
    const socket = new libcurl.WebSocket(`${hidden(servers.ws)}/close`, ...rest);
    equal((await new Promise((resolve) => socket.addEventListener('close', resolve))).code, 4001);
  }
});

test("the certificate must be the destination's", async () => {
  await failsWith(libcurl.fetch(hidden(servers.https)), 60);
  equal((await converse(new libcurl.TLSSocket('only-the-proxy-knows.invalid', servers.tlsPort))).code, 60);
});

test('Wisp shares a WebSocket, and the others have one for each connection', async () => {
  const path = useNewTunnel(servers.secureTunnel);
  const origins = [servers.http, servers.https, servers.h2];
  await Promise.all(origins.map((origin) => textOf(libcurl.fetch(`${origin}/text`))));
  const expected = isWisp ? [path] : origins.map((origin) => path + new URL(origin).host);
  equal((await tunnelsAt(path)).sort(), expected.sort());
});

test('the globals stay direct', async () => {
  const path = useNewTunnel();
  await textOf(fetch(route('text')));
  await new WebSocketStream(`${servers.ws}/close`).opened.then(({ readable }) => Array.fromAsync(readable));
  equal(await tunnelsAt(path), []);
});

test('a change of proxy closes nothing that is running, and no old connection is reused', async () => {
  using session = new libcurl.HTTPSession({ enable_cookies: true });
  const portOf = async () => (await jsonOf(session.fetch(route('echo')))).port;
  libcurl.set_websocket(null);
  const direct = await portOf();
  const first = useNewTunnel();
  ok((await portOf()) !== direct);
  const to = route('reply', { headers: { 'Set-Cookie': 'late=1' }, body: 'arrived' }, servers.otherHttp);
  const running = session.fetch(route('redirect', { to }));
  const second = useNewTunnel();
  await portOf();
  equal(await textOf(running), 'arrived');
  ok(session.export_cookies().includes('late\t1'));
  equal([(await tunnelsAt(first)).length > 0, (await tunnelsAt(second)).length], [true, 1]);
  await until(async () => (await tunnelsAt(first, 'open')).length === 0);
});

test('close() also fails a request on an earlier tunnel', async () => {
  const session = new libcurl.HTTPSession();
  const id = newId();
  const waiting = session.fetch(route('hang', { id }));
  await waitForReport(id, (report) => report.count === 1);
  useNewTunnel();
  await textOf(session.fetch(route('text')));
  session.close();
  await failsWith(waiting, 42);
});

test("a socket's tunnel closes with it", async () => {
  const path = useNewTunnel();
  await converse(new libcurl.TLSSocket('localhost', servers.tlsPort), (socket) => socket.send(encode('i')));
  equal((await tunnelsAt(path)).length, 1);
  await until(async () => (await tunnelsAt(path, 'open')).length === 0);
});

test('a response that nobody reads holds no other back, and can still be read', async () => {
  const unread = await libcurl.fetch(route('bytes', { size: 4 * MIB }));
  const other = await libcurl.fetch(route('bytes', { size: 4 * MIB }, servers.otherHttp));
  equal([(await other.bytes()).length, (await unread.bytes()).length], [4 * MIB, 4 * MIB]);
});

test('a proxy that is down is named, without its path', async () => {
  libcurl.set_websocket(`${servers.refused}/password/`);
  for (const origin of [servers.http, servers.https]) {
    const { message } = await failsWith(libcurl.fetch(origin), 7, /^the tunnel failed: /);
    ok(message.includes(new URL(servers.refused).port) && !message.includes('password'), message);
  }
  equal((await converse(new libcurl.TLSSocket('localhost', servers.tlsPort))).code, 7);
  equal((await converse(new libcurl.CurlWebSocket(`${servers.ws}/echo`))).code, 7);
});

test('a destination that is down, and what cannot be tunnelled', async () => {
  useNewTunnel();
  // wsproxy has no way to say why.
  await failsWith(libcurl.fetch(servers.refused), isWisp ? 7 : [52, 55, 56]);
  await failsWith(libcurl.fetch(servers.http.replace('127.0.0.1', 'blocked.invalid')), isWisp ? 97 : [52, 55, 56]);
  await failsWith(libcurl.fetch(route('text'), { unixSocket: servers.unixSocket }), 43, /Unix socket/);
  await failsWith(
    libcurl.fetch(route('text'), { proxy: servers.refused.replace('http', 'socks5') }),
    43,
    /use socks5h/,
  );
  await failsWith(libcurl.fetch(`http://${'a.'.repeat(130)}invalid/`), 3, /longer than 255 bytes/);
  equal(await textOf(libcurl.fetch(route('text'))), 'hello');
});

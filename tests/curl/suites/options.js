import { libcurl } from 'tjs:curl';
import { equal, ok, rejects, test, throws } from '../../support/harness.js';
import { converse, encode, failsWith, getText, jsonOf, MIB, route, servers } from './helpers.js';

const { ca, otherCa, clientCert, clientKey } = servers.certificates;
const secureText = `${servers.https}/text`;
const eventOf = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve));

test('TLS options that cannot be honoured are refused by every client', async () => {
  const refused = {
    ALPNProtocols: ['h2'],
    alpnProtocols: ['h2'],
    caCerts: [ca.text],
    checkServerIdentity() {},
    ciphers: 'TLS_AES_256_GCM_SHA384',
    crl: 'list',
    ecdhCurve: 'X25519',
    maxVersion: 'TLSv1.2',
    minVersion: 'TLSv1.3',
    pfx: new Uint8Array(1),
    pskCallback() {},
    secureContext: {},
    secureOptions: 1,
    secureProtocol: 'TLSv1_2_method',
    sigalgs: 'ed25519',
    servername: 'other.invalid',
    serverName: 'other.invalid',
  };
  for (const [name, value] of Object.entries(refused)) {
    const options = { tls: { [name]: value } };
    const pattern = new RegExp(`TypeError.*tls\\.${name} is not supported`, 'i');
    await rejects(fetch(secureText, options), pattern);
    await rejects(libcurl.fetch(secureText, options), pattern);
    throws(() => new Request(secureText, options), pattern);
    throws(() => new WebSocket(`${servers.wss}/echo`, options), pattern);
    throws(() => new WebSocketStream(`${servers.wss}/echo`, options), pattern);
    throws(() => new libcurl.CurlWebSocket(`${servers.wss}/echo`, [], options), pattern);
    throws(() => new libcurl.TLSSocket('127.0.0.1', servers.tlsPort, options), pattern);
    throws(() => new libcurl.HTTPSession(options), pattern);
  }
});

test('those that ask for what happens anyway are accepted', async () => {
  const tls = { servername: 'LocalHost', minVersion: 'TLSv1.2', maxVersion: 'TLSv1.3', ciphers: null };
  equal(await getText(secureText.replace('127.0.0.1', 'localhost'), { tls }), 'hello');
  const socket = new libcurl.TLSSocket('localhost', servers.tlsPort, { tls });
  equal((await converse(socket, () => socket.close())).code, undefined);
});

test('hints, unknown members and tls without TLS have no effect', async () => {
  const init = { priority: 'low', keepalive: true, credentials: 'include', agent: {}, tls: { ca: otherCa.text } };
  equal(await getText(route('text'), init), 'hello');
});

test("a session's options hold for the requests that do not set them", async () => {
  const echo = (options, origin, init) => jsonOf(new libcurl.HTTPSession(options).fetch(`${origin}/echo`, init));
  const distrust = { tls: { ca: otherCa.text } };
  await failsWith(echo(distrust, servers.https), 60);
  equal((await echo(distrust, servers.https, { tls: { caFile: ca.file } })).url, '/echo');
  await failsWith(echo(distrust, servers.https, { stallTimeout: 0 }), 60);
  equal((await echo({ tls: { cert: clientCert.text, key: clientKey.text } }, servers.mutualTls)).client, 'client');
  equal((await echo({ httpVersion: '1.1' }, servers.h2)).httpVersion, '1.1');
  equal((await echo({ httpVersion: '1.1' }, servers.h2, { httpVersion: '2' })).httpVersion, '2.0');
  equal((await echo({ unixSocket: servers.unixSocket }, servers.http)).port, undefined);
  ok((await echo({ unixSocket: null }, servers.http)).port);
  await failsWith(new libcurl.HTTPSession({ stallTimeout: 20 }).fetch(route('hang')), 28);
});

test('_libcurl_http_version', async () => {
  const versionOf = async (origin, _libcurl_http_version) =>
    (await jsonOf(libcurl.fetch(`${origin}/echo`, { _libcurl_http_version }))).httpVersion;
  equal(await versionOf(servers.h2, 1.1), '1.1');
  equal(await versionOf(servers.h2, 2), '2.0');
  equal(await versionOf(servers.http, 2), '1.1');
  await rejects(versionOf(servers.http, 1), /TypeError.*_libcurl_http_version/);
});

test("a signal gives up a socket's handshake", async () => {
  const url = `ws://127.0.0.1:${servers.silentPort}`;
  for (const open of [
    (options) => eventOf(new WebSocket(url, options), 'close').then(({ code }) => equal(code, 1006)),
    (options) => eventOf(new libcurl.WebSocket(url, options), 'close').then(({ code }) => equal(code, 1006)),
    (options) => converse(new libcurl.CurlWebSocket(url, [], options)).then(({ code }) => equal(code, undefined)),
    (options) =>
      converse(new libcurl.TLSSocket('127.0.0.1', servers.silentPort, options)).then(({ code }) =>
        equal(code, undefined),
      ),
  ]) {
    // Nothing but the signal can end these.
    const connectTimeout = 2 ** 31 - 1;
    await open({ connectTimeout, signal: AbortSignal.abort() });
    await open({ connectTimeout, signal: AbortSignal.timeout(10) });
    throws(() => open({ signal: 1 }), /TypeError.*signal/);
  }
});

test('and has no effect once the socket is open', async () => {
  const opened = (create, message) => {
    const controller = new AbortController();
    const socket = create({ signal: controller.signal });
    return new Promise((resolve, reject) => {
      socket.onopen = () => {
        controller.abort();
        socket.send(message);
      };
      socket.onmessage = () => resolve(socket.close());
      socket.onclose = () => reject(new Error('closed before the echo'));
    });
  };
  await opened((options) => new WebSocket(`${servers.ws}/echo`, options), 'e');
  await opened((options) => new libcurl.CurlWebSocket(`${servers.ws}/echo`, [], options), 'e');
  await opened((options) => new libcurl.TLSSocket('127.0.0.1', servers.tlsPort, options), encode('e'));
});

test("a TLSSocket's time-outs", async () => {
  const unopened = await converse(new libcurl.TLSSocket('127.0.0.1', servers.silentPort, { connectTimeout: 20 }));
  ok(/limit of 20 ms/.test(unopened.cause.message), unopened.cause.message);
  const unclosed = await converse(
    new libcurl.TLSSocket('127.0.0.1', servers.deafTlsPort, { closeTimeout: 20 }),
    (socket) => {
      socket.send(new Uint8Array(64 * MIB));
      socket.close();
    },
  );
  ok(/limit of 20 ms/.test(unclosed.cause.message), unclosed.cause.message);
});

test('a WebSocket refuses a second object of options', () => {
  for (const Socket of [WebSocket, libcurl.WebSocket]) {
    throws(() => new Socket(`${servers.ws}/echo`, {}, { headers: { a: 'b' } }), /TypeError.*twice.*headers/);
    new Socket(`${servers.ws}/echo`, {}, {}).close();
  }
});

test('a UDPSocket refuses multicast options, unless they ask for the defaults', async () => {
  const localAddress = '127.0.0.1';
  const others = { multicastAllowAddressSharing: true, multicastLoopback: false, multicastTimeToLive: 5 };
  for (const [name, value] of Object.entries(others)) {
    throws(() => new UDPSocket({ localAddress, [name]: value }), new RegExp(`NotSupportedError.*${name}`));
  }
  const usual = { multicastAllowAddressSharing: false, multicastLoopback: true, multicastTimeToLive: 1 };
  const socket = new UDPSocket({ localAddress, ...usual });
  await socket.opened;
  await socket.close();
});

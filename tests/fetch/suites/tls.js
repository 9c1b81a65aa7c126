// Runs with no SSL_CERT_FILE.
import { equal, rejects, test } from '../../support/harness.js';
import { echo, failsWith, getText, route, servers } from './helpers.js';

const { ca, otherCa, clientCert, clientKey, lockedClientKey } = servers.certificates;

for (const origin of [servers.https, servers.h2]) {
  const url = route('text', {}, origin);

  test(`${origin}: only the authority that is asked for is trusted, whatever came before`, async () => {
    for (const tls of [{ ca: ca.text }, { caFile: ca.file }, { rejectUnauthorized: false }]) {
      equal(await getText(url, { tls }), 'hello');
      await failsWith(fetch(url), 60, /certificate/);
      await failsWith(fetch(url, { tls: { ca: otherCa.text } }), 60);
      await failsWith(fetch(url, { tls: { caFile: otherCa.file } }), 60);
    }
  });
}

test('an authority as people save it, or among others', async () => {
  const saved = new TextEncoder().encode(`\ufeff${ca.text.trim().replaceAll('\n', '\r\n')}`);
  for (const pem of [saved, saved.buffer, [otherCa.text.trim(), saved]]) {
    equal(await getText(route('text', {}, servers.https), { tls: { ca: pem } }), 'hello');
  }
});

test('the name must match', async () => {
  const url = route('text', {}, servers.https.replace('127.0.0.1', 'other.localhost'));
  await failsWith(fetch(url, { tls: { ca: ca.text } }), 60, /other\.localhost/);
});

test("a client's certificate", async () => {
  const identities = [
    { cert: clientCert.text, key: clientKey.text },
    { certFile: clientCert.file, keyFile: clientKey.file },
    { cert: `${clientCert.text}\n`, key: lockedClientKey.text, passphrase: 'open sesame' },
  ];
  for (const identity of identities) {
    equal((await echo({ tls: { ca: ca.text, ...identity } }, servers.mutualTls)).client, 'client');
    await failsWith(echo({ tls: { ca: ca.text } }, servers.mutualTls), [35, 52, 55, 56]);
  }
  const locked = { ca: ca.text, cert: `${clientCert.text}\n\n`, key: lockedClientKey.text };
  await failsWith(echo({ tls: locked }, servers.mutualTls), [43, 58], /key/);
});

test('bad options say what is wrong', async () => {
  await rejects(fetch(servers.https, { tls: { ca: ca.file } }), /PEM text; a path goes in caFile/);
  await rejects(fetch(servers.https, { tls: { caFile: `${ca.file}\0x` } }), /NUL/);
  await failsWith(fetch(servers.https, { tls: { caFile: `${ca.file}.missing` } }), 77, /ca\.pem\.missing/);
  await failsWith(fetch(servers.http.replace('http', 'https')), 35);
});

test('a Unix socket', async () => {
  const { unixSocket, refused } = servers;
  equal((await echo({ unixSocket }, refused)).headers.host, new URL(refused).host);
  equal(await getText(route('hops', { count: 2 }, refused), { unixSocket }), 'arrived');
  await failsWith(echo({ unixSocket: `${unixSocket}.missing` }, refused), 7);
  await failsWith(echo({ unixSocket, proxy: servers.http }, refused), 43);
});

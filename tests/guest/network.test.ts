import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startServers } from '../support/http-servers.ts';
import { outputOf, runScript, spawnClient } from '../support/net-client.ts';
import { BUILD_DIR } from '../support/project.ts';

const servers = await startServers();

test('a host with requests under way', async () => {
  const env = { TEST_SERVERS: JSON.stringify(servers) };
  await outputOf(spawnClient(servers, join(BUILD_DIR, 'tests', 'guest', 'guest_network_host'), [], { env }));
});

const PROLOGUE = `
  const { ca, otherCa } = servers.certificates;
  const attempt = (tls, origin = servers.https) => fetch(origin + '/text', { tls }).then(
    async (response) => (await response.text(), response.status), ({ cause }) => cause.code + ' ' + cause.message);`;

test('a certificate file that is rewritten takes effect, and no connection is reused for another file', async () => {
  const output = await runScript(
    servers,
    `${PROLOGUE}
    const results = new Set();
    for (let i = 0; i < 40; i++) {
      const caFile = servers.folder + '/changing-' + (i % 3) + '.pem';
      await tjs.writeFile(caFile, (i % 2 ? otherCa : ca).text + '\\n'.repeat(i));
      results.add(i % 2 + ':' + parseInt(await attempt({ caFile })));
    }
    console.log([...results].join());`,
  );
  assert.equal(output, '0:200,1:60');
});

test('a certificate file that cannot be used is an error with its own path', async () => {
  const [garbage, pipe, huge] = ['garbage.pem', 'pipe.pem', 'huge.pem'].map((name) => join(servers.folder, name));
  writeFileSync(garbage, 'no certificate');
  execFileSync('mkfifo', [pipe]);
  writeFileSync(huge, '');
  truncateSync(huge, 17 << 20);
  const cases = [{ caFile: garbage }, { caFile: pipe }, { certFile: pipe, keyFile: pipe }, { caFile: huge }];
  const source = `${PROLOGUE} for (const tls of ${JSON.stringify(cases)}) console.log(await attempt(tls));`;
  const lines = (await runScript(servers, source)).split('\n');
  assert.match(lines[0], /^77 .*\/garbage\.pem/);
  assert.match(lines[1], /^77 .*\/pipe\.pem: it is not a regular file$/);
  assert.match(lines[2], /^58 .*\/pipe\.pem: it is not a regular file$/);
  assert.match(lines[3], /^77 .*\/huge\.pem is larger than the limit of 16 MiB$/);
});

const gnuTlsCurl = `/usr/lib/${execFileSync('cc', ['-dumpmachine'], { encoding: 'utf8' }).trim()}/libcurl-gnutls.so.4`;
const skip = !existsSync(gnuTlsCurl) && 'no libcurl on GnuTLS is installed';

test('a libcurl on GnuTLS takes certificate files, and refuses the text that it would ignore', { skip }, async () => {
  const folder = join(servers.folder, 'gnutls');
  mkdirSync(folder);
  symlinkSync(gnuTlsCurl, join(folder, 'libcurl.so.4'));
  const { ca, clientCert, clientKey } = servers.certificates;
  const cases = [
    { caFile: ca.file, certFile: clientCert.file, keyFile: clientKey.file },
    { caFile: ca.file, cert: clientCert.text, key: clientKey.text },
  ];
  const source = `${PROLOGUE}
    for (const tls of ${JSON.stringify(cases)}) console.log(await attempt(tls, servers.mutualTls));`;
  const output = await runScript(servers, source, { env: { LD_LIBRARY_PATH: folder } });
  assert.match(output, /^200\n4 .*GnuTLS.*use certFile and keyFile$/);
});

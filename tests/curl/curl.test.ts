import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { outputOf, runScript, runSuite, spawnClient } from '../support/net-client.ts';
import { missing } from '../support/proxies.ts';
import { startCurlPeers } from './peers.ts';

const peers = await startCurlPeers();
const suite = (name: string) => new URL(`suites/${name}.js`, import.meta.url);

function run(source: string, options = {}, transport = 'none'): Promise<string> {
  const head = `import { libcurl } from 'tjs:curl'; await import(${JSON.stringify(suite('helpers').href)});`;
  return runScript({ ...peers, transport }, `${head}\n${source}`, options);
}

/** The last two differ from Wisp only in what carries the bytes, so they share its suites out between them. */
const SUITES = {
  none: ['requests', 'sockets'],
  wisp: ['requests', 'sockets', 'tunnels'],
  wsproxy: ['requests', 'tunnels'],
  custom: ['sockets', 'tunnels'],
};

describe('tjs:curl', { concurrency: 3 }, () => {
  for (const [transport, names] of Object.entries(SUITES)) {
    const servers = { ...peers, transport };
    for (const name of names) {
      test(`${name}, transport: ${transport}`, () => runSuite(servers, suite(name)));
    }
    if (transport !== 'custom') {
      const flags = ['--memory-limit', '8M'];
      test(`back-pressure, transport: ${transport}`, () => runSuite(servers, suite('pressure'), { flags }));
    }

    test(`kept connections and unread responses do not keep the loop alive, transport: ${transport}`, async () => {
      // A script's own transport holds the loop for as long as it is open.
      const size = transport === 'custom' ? 10 : 2 ** 30;
      const source = `console.log(await (await libcurl.fetch(servers.https + '/text')).text());
        globalThis.unread = await new libcurl.HTTPSession().fetch(servers.http + '/bytes?size=${size}');`;
      assert.equal(await run(source, {}, transport), 'hello');
    });
  }

  for (const name of ['library', 'cookies', 'odd-tunnels']) test(name, () => runSuite(peers, suite(name)));

  for (const [program, proxy] of [
    ['tinyproxy', peers.httpProxy],
    ['microsocks', peers.socks5],
  ] as const) {
    for (const transport of ['none', 'wisp']) {
      const servers = { ...peers, transport, proxy };
      test(`${program}, transport: ${transport}`, { skip: missing(program) }, () => runSuite(servers, suite('proxy')));
    }
  }
  test('SOCKS4a', () => runSuite({ ...peers, transport: 'wsproxy', proxy: peers.socks4a }, suite('proxy')));

  test("the environment's proxy carries the tunnel, and not what is inside it", async () => {
    const source = `const url = servers.http.replace('127.0.0.1', 'inner.invalid') + '/text';
      console.log(await libcurl.fetch(url).then((response) => response.text(), ({ cause }) => cause.message));`;
    const env = { http_proxy: peers.refused };
    assert.match(await run(source, { env }, 'wisp'), /^the tunnel failed: ws:.*(connect|refused)/i);
    assert.equal(await run(source, { env: { ...env, no_proxy: '127.0.0.1' } }, 'wisp'), 'hello');
  });

  test('a server cannot fill a jar past the memory limit', async () => {
    const source = `const session = new libcurl.HTTPSession({ enable_cookies: true });
      try {
        for (let count = 0; count < 100; count++) await session.fetch(servers.cookieFlood);
      } catch ({ message }) {
        console.log(message);
      }`;
    assert.match(await run(source, { flags: ['--memory-limit', '4M'] }), /out of memory/);
  });

  test('by default, verbose output and failures go to the console', async () => {
    const source = `import { libcurl } from 'tjs:curl';
      await libcurl.fetch(servers.http + '/text?%s', { _libcurl_verbose: 1 });
      await libcurl.fetch(servers.refused + '/secret').catch(() => {});`;
    const output = await runScript(peers, source);
    assert.match(output, /^> GET \/text\?%s HTTP\/1.1$/m);
    assert.match(output, /^The request to http:\/\/127.0.0.1:\d+ failed with error code 7: /m);
    assert.doesNotMatch(output, /secret/);
  });

  test('get_cacert() gives the certificates in SSL_CERT_FILE, and no key', async () => {
    const { ca, otherCa, serverKey } = peers.certificates;
    const file = join(peers.folder, 'mixed.pem');
    writeFileSync(
      file,
      `\ufeff${ca.text}# A note\n${serverKey.text}${otherCa.text.trimEnd()}`.replaceAll('\n', '\r\n'),
    );
    const source = 'try { console.log(libcurl.get_cacert()); } catch ({ message }) { console.log(message); }';
    assert.equal(await run(source, { env: { SSL_CERT_FILE: file } }), (ca.text + otherCa.text).trimEnd());
    assert.match(await run(source, { env: { SSL_CERT_FILE: `${file}.gone` } }), /mixed.pem.gone: no such file/);
    assert.match(await run(source, { env: { SSL_CERT_FILE: undefined } }), /^-----BEGIN CERTIFICATE-----\n/);
  });

  const hasCurl = !spawnSync('curl', ['--version']).error;
  test('the curl command reads an exported jar', { skip: !hasCurl && 'curl is not installed' }, async () => {
    const [ours, theirs] = ['ours.txt', 'theirs.txt'].map((name) => join(peers.folder, name));
    const source = `const session = new libcurl.HTTPSession({ enable_cookies: true });
      const headers = JSON.stringify({ 'Set-Cookie': ['a=1; HttpOnly', 'b=two words; Max-Age=1000'] });
      await session.fetch(servers.http + '/reply?' + new URLSearchParams({ headers }));
      await tjs.writeFile(${JSON.stringify(ours)}, session.export_cookies());`;
    await run(source);
    const sent = await outputOf(
      spawnClient(peers, 'curl', ['-q', '-s', '-b', ours, '-c', theirs, `${peers.http}/echo`]),
    );
    assert.deepEqual(JSON.parse(sent).headers.cookie.split('; ').sort(), ['a=1', 'b=two words']);
    const check = `const cookie_jar = new TextDecoder().decode(await tjs.readFile(${JSON.stringify(theirs)}));
      const response = await new libcurl.HTTPSession({ cookie_jar }).fetch(servers.http + '/echo');
      console.log((await response.json()).headers.cookie.split('; ').sort().join());`;
    assert.equal(await run(check), 'a=1,b=two words');
  });
});

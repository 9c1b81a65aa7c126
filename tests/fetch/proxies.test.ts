import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startServers } from '../support/http-servers.ts';
import { type ClientOptions, runScript } from '../support/net-client.ts';
import { missing, PROXY_CREDENTIALS, startHttpProxy, startSocks4aProxy, startSocks5Proxy } from '../support/proxies.ts';

const servers = await startServers();
const socks4a = await startSocks4aProxy();
const byName = (origin: string) => origin.replace('127.0.0.1', 'localhost');

/** What the server saw of a request, or else the response's status or the failure's code. */
async function echo(origin: string, init: object, env?: ClientOptions['env']) {
  const source = `const result = await fetch('${origin}/echo', ${JSON.stringify(init)}).then(
      (response) => (response.ok ? response.json() : response.status), (error) => error.cause.code);
    console.log(JSON.stringify(result));`;
  return JSON.parse(await runScript(servers, source, { env }));
}

test('an HTTP proxy', { skip: missing('tinyproxy') }, async () => {
  const address = `127.0.0.1:${await startHttpProxy(servers.folder)}`;
  const proxy = `http://${PROXY_CREDENTIALS}@${address}`;
  const plain = await echo(servers.http, { proxy, method: 'POST', body: 'x' });
  assert.match(plain.headers.via, /tinyproxy/);
  assert.equal(plain.body, 'x');

  const tunnelled = await echo(servers.h2, { proxy });
  assert.deepEqual([tunnelled.httpVersion, tunnelled.headers['proxy-authorization']], ['2.0', undefined]);
  assert.equal(await echo(servers.http, { proxy: address }), 407);
  assert.ok([7, 56].includes(await echo(servers.h2, { proxy: address })));
});

test('a SOCKS5 proxy', { skip: missing('microsocks') }, async () => {
  const address = `127.0.0.1:${await startSocks5Proxy()}`;
  assert.equal((await echo(servers.h2, { proxy: `socks5h://${PROXY_CREDENTIALS}@${address}` })).httpVersion, '2.0');
  assert.equal(await echo(servers.h2, { proxy: `socks5h://${address}` }), 97);
});

test('a SOCKS4a proxy is given the name', async () => {
  assert.equal((await echo(byName(servers.https), { proxy: `socks4a://127.0.0.1:${socks4a.port}` })).method, 'GET');
  assert.deepEqual(socks4a.names, ['localhost']);
});

test('a proxy that is no proxy URL', async () => {
  for (const proxy of [servers.http.replace('http', 'ftp'), 'http://', 'socks5h://%6cocalhost:1']) {
    assert.equal(await echo(servers.http, { proxy }), 3);
  }
});

test('the environment', async () => {
  // Nothing listens at the proxy, so a request that goes there fails with 7.
  const proxy = servers.refused;
  const { port } = new URL(servers.http);
  const cases: [origin: string, env: ClientOptions['env'], isProxied: boolean, init?: object][] = [
    [servers.http, { http_proxy: proxy }, true],
    [servers.http, { HTTP_PROXY: new URL(proxy).host }, true],
    [servers.http, { HTTP_PROXY: proxy, REQUEST_METHOD: 'GET' }, false],
    [servers.http, { https_proxy: proxy }, false],
    [servers.https, { HTTPS_PROXY: proxy }, true],
    [servers.https, { http_proxy: proxy }, false],
    [servers.https, { ALL_PROXY: proxy }, true],
    [servers.http, { http_proxy: proxy }, false, { proxy: null }],
    [servers.http, { no_proxy: '*' }, true, { proxy }],
    [servers.http, { http_proxy: proxy, no_proxy: '*' }, false],
    [servers.http, { http_proxy: proxy, NO_PROXY: '::1, [::1]:80, 127.0.0.1' }, false],
    [servers.http, { http_proxy: proxy, no_proxy: '127.0.0.0/8' }, false],
    [servers.http, { http_proxy: proxy, no_proxy: `127.0.0.1:${port}` }, false],
    [servers.http, { http_proxy: proxy, no_proxy: '127.0.0.1:1,127.128.0.0/9,0.0.1,localhost' }, true],
    [byName(servers.http), { http_proxy: proxy, no_proxy: '.LocalHost' }, false],
    [byName(servers.http), { http_proxy: proxy, no_proxy: 'host' }, true],
  ];
  for (const [origin, env, isProxied, init = {}] of cases) {
    const result = await echo(origin, init, env);
    assert.equal(result.method ?? result, isProxied ? 7 : 'GET', JSON.stringify({ origin, env, init }));
  }
});

// The WebSocket clients' tests, which are the same for both frame sources.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runScript, runSuite } from '../support/net-client.ts';
import { missing, PROXY_CREDENTIALS, startHttpProxy, startSocks4aProxy, startSocks5Proxy } from '../support/proxies.ts';
import { startPeers } from './peers.ts';

export const peers = await startPeers();
const socks4a = await startSocks4aProxy();

/** The echo of one message, or why there was none. */
export function echo(origin: string, options: object, env?: Record<string, string>): Promise<string> {
  const source = `const socket = new WebSocket('${origin}/echo', ${JSON.stringify(options)});
    socket.onopen = () => socket.send('through');
    socket.onmessage = ({ data }) => { console.log(data); socket.close(); };
    socket.onerror = ({ message }) => console.log(message);`;
  return runScript(peers, source, { env });
}

export function testClients(frames: 'builtin' | 'curl'): void {
  for (const name of ['websocket', 'frames', 'stream']) {
    test(name, () => runSuite({ ...peers, frames }, new URL(`suites/${name}.js`, import.meta.url)));
  }

  test('through an HTTP proxy', { skip: missing('tinyproxy') }, async () => {
    const address = `127.0.0.1:${await startHttpProxy(peers.folder)}`;
    const proxy = `http://${PROXY_CREDENTIALS}@${address}`;
    assert.equal(await echo(peers.ws, { frames, proxy }), 'through');
    assert.equal(await echo(peers.wss, { frames, proxy }), 'through');
    assert.match(await echo(peers.ws, { frames, proxy: address }), /407/);
    assert.match(await echo(peers.wss, { frames }, { https_proxy: address }), /407/);
    assert.equal(await echo(peers.wss, { frames, proxy: null }, { https_proxy: address }), 'through');
  });

  test('through a SOCKS5 proxy', { skip: missing('microsocks') }, async () => {
    const address = `127.0.0.1:${await startSocks5Proxy()}`;
    assert.equal(await echo(peers.wss, { frames, proxy: `socks5h://${PROXY_CREDENTIALS}@${address}` }), 'through');
    assert.match(await echo(peers.ws, { frames, proxy: `socks5h://${address}` }), /proxy/i);
  });

  test('a SOCKS4a proxy is given the name', async () => {
    const proxy = `socks4a://127.0.0.1:${socks4a.port}`;
    assert.equal(await echo(peers.ws.replace('127.0.0.1', 'localhost'), { frames, proxy }), 'through');
    assert.deepEqual(socks4a.names.splice(0), ['localhost']);
  });

  test('a message that does not fit in memory fails the connection, not the run', async () => {
    const script = encodeURIComponent(JSON.stringify({ steps: ['827f0000000003000000', { repeat: '00000000' }] }));
    const source = `const socket = new WebSocket('${peers.rawTls}/memory/${script}', { frames: '${frames}' });
        socket.onerror = ({ message }) => console.log(message);
        socket.onclose = ({ code }) => console.log(code);`;
    assert.match(await runScript(peers, source, { flags: ['--memory-limit', '16M'] }), /out of memory.*\n1009$/);
  });
}

// All that tjs:curl is tested against: the HTTP and WebSocket servers, wisp-js, a wsproxy server, and TLS peers.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { createServer as createTlsServer, type TLSSocket } from 'node:tls';
import { logging, server as wisp } from '@mercuryworkshop/wisp-js/server';
import { createWebSocketStream, type WebSocket, WebSocketServer } from 'ws';
import { serveWebSockets } from '../sockets/peers.ts';
import { listen, startServers } from '../support/http-servers.ts';
import { missing, PROXY_CREDENTIALS, startHttpProxy, startSocks4aProxy, startSocks5Proxy } from '../support/proxies.ts';
import { ODD_PROXIES } from './odd-proxies.ts';

const FLOOD_CHUNK = Buffer.alloc(256 * 1024);

/** The paths of the WebSockets that the proxy has had, and of those that are open. */
const seen = { all: [] as string[], open: [] as string[] };

logging.set_level(logging.NONE);
wisp.options.allow_loopback_ips = true;
wisp.options.hostname_blacklist = [/^blocked\./];
wisp.options.dns_method = async () => '127.0.0.1';

/** Takes every name for 127.0.0.1. wisp-js 0.5 has one too, which throws on a client's first message. */
function serveWsproxy(peer: WebSocket, destination: string): void {
  const [host, port] = destination.split(':');
  const client = createWebSocketStream(peer).on('error', () => peer.terminate());
  if (host.startsWith('blocked.')) return void client.end().resume();
  const target = connect({ host: '127.0.0.1', port: Number(port), noDelay: true });
  target.on('error', () => client.end().resume());
  client.on('close', () => target.end());
  client.pipe(target).pipe(client);
}

function serveTunnels(server) {
  const own = new WebSocketServer({ noServer: true });
  server.on('request', (_, response) => response.end(JSON.stringify(seen)));
  server.on('upgrade', (request, socket, head) => {
    const [, name, argument] = request.url.split('/');
    seen.all.push(request.url);
    seen.open.push(request.url);
    socket.on('close', () => seen.open.splice(seen.open.indexOf(request.url), 1));
    const serve = ODD_PROXIES[name] ?? (argument !== '' && serveWsproxy);
    if (serve) own.handleUpgrade(request, socket, head, (peer) => serve(peer, argument));
    else wisp.routeRequest(request, socket, head);
  });
  return server;
}

/** The first byte that a client sends says what it wants. */
function serveTls(socket: TLSSocket): void {
  socket.on('error', () => socket.destroy());
  socket.once('data', async (first: Buffer) => {
    const wish = String.fromCharCode(first[0]);
    if (wish === 'e') {
      socket.write(first);
      socket.pipe(socket);
    } else if (wish === 'i') {
      socket.end(JSON.stringify({ name: socket.servername, protocol: socket.alpnProtocol }));
    } else if (wish === 'f') {
      for (let count = 0; count < 4 * first[1]; count++) await new Promise((next) => socket.write(FLOOD_CHUNK, next));
      socket.end();
    } else {
      // Counts what comes, and adds it to `seen` at the end.
      let size = first.length;
      socket.on('data', (chunk) => {
        size += chunk.length;
      });
      socket.on('close', () => seen.all.push(`/${first.subarray(1, 9)}/${size}`));
    }
  });
}

function floodWithCookies(_, response): void {
  const cookie = () => `${randomUUID()}=${'x'.repeat(4000)}; Path=/elsewhere`;
  response.writeHead(204, { 'Set-Cookie': Array.from({ length: 40 }, cookie) }).end();
}

export async function startCurlPeers() {
  const servers = await startServers();
  const { serverCert, serverKey } = servers.certificates;
  const tls = { cert: serverCert.text, key: serverKey.text };
  return {
    ...servers,
    ws: `ws://127.0.0.1:${await listen(serveWebSockets(createServer()))}`,
    wss: `wss://127.0.0.1:${await listen(serveWebSockets(createSecureServer(tls)))}`,
    tunnel: `ws://127.0.0.1:${await listen(serveTunnels(createServer()))}`,
    secureTunnel: `wss://127.0.0.1:${await listen(serveTunnels(createSecureServer(tls)))}`,
    cookieFlood: `http://127.0.0.1:${await listen(createServer(floodWithCookies))}`,
    tlsPort: await listen(createTlsServer({ ...tls, ALPNProtocols: ['h2', 'http/1.1'] }, serveTls)),
    socks4a: `socks4a://127.0.0.1:${(await startSocks4aProxy()).port}`,
    httpProxy: !missing('tinyproxy') && `http://${PROXY_CREDENTIALS}@127.0.0.1:${await startHttpProxy(servers.folder)}`,
    socks5: !missing('microsocks') && `socks5h://${PROXY_CREDENTIALS}@127.0.0.1:${await startSocks5Proxy()}`,
  };
}

// Real servers on loopback, all with the routes of http-routes.ts, for the length of a test file.
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after } from 'node:test';
import { createCertificates } from './certificates.ts';
import { serveRoute, sockets } from './http-routes.ts';
import { createRawServer } from './raw-server.ts';

function closeAfterTests(server: Server): void {
  const open = new Set<Socket>();
  server.on('connection', (socket: Socket) => {
    open.add(socket);
    sockets.set(socket.remotePort ?? 0, socket);
    socket.on('close', () => open.delete(socket));
  });
  const sessions: http2.Http2Session[] = [];
  server.on('session', (session) => sessions.push(session));
  after(() => {
    server.close();
    // These go first, since Node can abort when a socket is destroyed under a session that is writing.
    for (const session of sessions) session.destroy();
    for (const socket of open) socket.destroy();
  });
}

/** Listens on a free port until the file's tests are over, and returns the port. */
export async function listen(server: Server): Promise<number> {
  closeAfterTests(server);
  await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A port that was ours a moment ago. */
export async function findFreePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function startServers() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'txiki-net-')));
  after(() => rmSync(folder, { recursive: true, force: true }));
  const certificates = createCertificates(folder);
  const { serverKey, serverCert, ca } = certificates;
  const tls = { key: serverKey.text, cert: serverCert.text, ca: ca.text };
  const serveHttp2 = serveRoute as unknown as Parameters<typeof http2.createServer>[1];
  const origin = async (scheme: string, server: Server) => `${scheme}://127.0.0.1:${await listen(server)}`;

  const unixSocket = join(folder, 'http.sock');
  const unixServer = http.createServer(serveRoute);
  closeAfterTests(unixServer);
  await once(unixServer.listen(unixSocket), 'listening');

  return {
    folder,
    certificates,
    unixSocket,
    http: await origin('http', http.createServer(serveRoute)),
    /** The same at another origin. */
    otherHttp: await origin('http', http.createServer(serveRoute)),
    /** HTTP/1.1 only. */
    https: await origin('https', https.createServer(tls, serveRoute)),
    /** Negotiates either version. */
    h2: await origin('https', http2.createSecureServer({ ...tls, allowHTTP1: true }, serveHttp2)),
    /** HTTP/2 without TLS. */
    h2c: await origin('http', http2.createServer({}, serveHttp2)),
    /** Demands a client's certificate. */
    mutualTls: await origin('https', https.createServer({ ...tls, requestCert: true }, serveRoute)),
    raw: await origin('http', createRawServer()),
    refused: `http://127.0.0.1:${await findFreePort()}`,
  };
}

export type Servers = Awaited<ReturnType<typeof startServers>>;

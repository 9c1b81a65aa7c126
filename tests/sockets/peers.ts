// The servers that the WebSocket clients are tested against: npm's ws, plain and over TLS, and the raw-frame one.
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { WebSocketServer } from 'ws';
import { createCertificates } from '../support/certificates.ts';
import { findFreePort, listen } from '../support/http-servers.ts';
import { scratchFolder } from '../support/project.ts';
import { createRawFrameServer } from './raw-frames.ts';

const FLOOD_MESSAGE = Buffer.alloc(64 * 1024);
const paused = [];

const ROUTES = {
  '/echo': (socket) => socket.on('message', (data, binary) => socket.send(data, { binary })),
  '/request': (socket, { url, headers }) => socket.send(JSON.stringify({ url, headers })),
  '/close': (socket) => {
    socket.send('last');
    socket.close(4001, 'über');
  },
  '/cut': (socket) => setTimeout(() => socket.terminate(), 20),
  '/ping': (socket) => {
    socket.on('pong', (data) => socket.send(`pong ${data}`));
    socket.ping('marco');
  },
  // Reads nothing until someone connects to /resume, and then says the size of each message.
  '/slow': (socket) => {
    socket.pause();
    paused.push(socket);
    socket.on('message', (data) => socket.send(String(data.length)));
  },
  '/resume': (socket) => {
    paused.pop().resume();
    socket.close();
  },
  // Sends as fast as it is let, until it gets a message; then says how many it had sent by that time.
  '/flood': (socket) => {
    let count = 0;
    let isStopped = false;
    const next = (error?: Error) => error || isStopped || socket.send(FLOOD_MESSAGE, ++count > 0 && next);
    socket.on('message', () => {
      isStopped = true;
      socket.send(String(count));
    });
    next();
  },
};

export function serveWebSockets(server) {
  const sockets = new WebSocketServer({
    server,
    handleProtocols: (offered) => (offered.has('none') ? false : [...offered].at(-1)),
  });
  sockets.on('connection', (socket, request) => {
    socket.on('error', () => socket.terminate());
    ROUTES[request.url.split('?')[0]](socket, request);
  });
  return server;
}

export async function startPeers() {
  const folder = scratchFolder();
  const certificates = createCertificates(folder);
  const tls = { cert: certificates.serverCert.text, key: certificates.serverKey.text, ca: certificates.ca.text };
  const start = async (scheme: string, server) => `${scheme}://127.0.0.1:${await listen(server)}`;
  return {
    folder,
    certificates,
    ws: await start('ws', serveWebSockets(createServer())),
    wss: await start('wss', serveWebSockets(createSecureServer(tls))),
    mutual: await start('wss', serveWebSockets(createSecureServer({ ...tls, requestCert: true }))),
    raw: await start('ws', createRawFrameServer()),
    rawTls: await start('wss', createRawFrameServer(tls)),
    nobody: `ws://127.0.0.1:${await findFreePort()}`,
  };
}

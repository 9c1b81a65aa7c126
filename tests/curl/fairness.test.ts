// Transfers and sockets of every kind give the event loop its turns. tests/fairness has the streams without a network.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { WebSocketServer } from 'ws';
import { listen } from '../support/http-servers.ts';
import { runSuite } from '../support/net-client.ts';
import { startCurlPeers } from './peers.ts';

function createSink(isDeaf: boolean) {
  const server = createServer();
  new WebSocketServer({ server }).on('connection', (socket) => {
    socket.on('error', () => socket.terminate());
    if (isDeaf) socket.pause();
    server.once('done', () => socket.terminate());
  });
  return server;
}

const peers = await startCurlPeers();
const wsSink = `ws://127.0.0.1:${await listen(createSink(false))}`;

// A Unix socket's buffers are small, so they fill soon.
const deafSocket = join(peers.folder, 'deaf.sock');
const deafServer = createSink(true).listen(deafSocket);
await once(deafServer, 'listening');
after(() => deafServer.close().emit('done'));

test('pumps on the network', () =>
  runSuite({ ...peers, wsSink, deafSocket }, new URL('suites/fairness.js', import.meta.url)));

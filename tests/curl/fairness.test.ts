// Transfers and sockets of every kind give the event loop its turns. tests/fairness has the streams without a network.
import { createServer } from 'node:http';
import { test } from 'node:test';
import { WebSocketServer } from 'ws';
import { listen } from '../support/http-servers.ts';
import { runSuite } from '../support/net-client.ts';
import { startCurlPeers } from './peers.ts';

const server = createServer();
new WebSocketServer({ server }).on('connection', (socket, { url }) => {
  socket.on('error', () => socket.terminate());
  if (url === '/deaf') socket.pause();
});
const peers = { ...(await startCurlPeers()), wsSink: `ws://127.0.0.1:${await listen(server)}` };

test('pumps on the network', () => runSuite(peers, new URL('suites/fairness.js', import.meta.url)));

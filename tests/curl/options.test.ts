// The options of requests and sockets are honoured or refused. tests/options has those of files.
import { createServer } from 'node:net';
import { test } from 'node:test';
import { createServer as createTlsServer } from 'node:tls';
import { listen } from '../support/http-servers.ts';
import { runSuite } from '../support/net-client.ts';
import { startCurlPeers } from './peers.ts';

const peers = await startCurlPeers();
const { serverCert, serverKey } = peers.certificates;
const neverRead = (socket) => socket.on('error', () => socket.destroy()).pause();
const silentPort = await listen(createServer(neverRead));
const deafTlsPort = await listen(createTlsServer({ cert: serverCert.text, key: serverKey.text }, neverRead));

test('options on the network', () =>
  runSuite({ ...peers, silentPort, deafTlsPort }, new URL('suites/options.js', import.meta.url)));

// Where this is skipped, point LD_LIBRARY_PATH at a libcurl that has WebSockets.
import { test } from 'node:test';
import { echo, peers, testClients } from './clients.ts';

const answer = await echo(peers.ws, { frames: 'curl' });
if (/older than 8\.16 or lacks WebSockets/.test(answer)) test("libcurl's frames", { skip: answer }, () => {});
else testClients('curl');

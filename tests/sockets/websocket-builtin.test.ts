import assert from 'node:assert/strict';
import { test } from 'node:test';
import { echo, peers, testClients } from './clients.ts';

testClients('builtin');

test('the default source works, whichever it is', async () => {
  assert.equal(await echo(peers.wss, {}), 'through');
});

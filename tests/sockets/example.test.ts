import assert from 'node:assert/strict';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { WebSocket } from 'ws';
import { succeed } from '../support/project.ts';
import { folder, transcript } from './example-support.ts';
import { startTjs } from './served.ts';

test('fetch and WebSocketStream reach the example', () => {
  const output = succeed(process.env.TJS, ['run', join(folder, 'main.js')], { timeout: 60_000 });
  assert.deepEqual(output.trimEnd().split('\n'), transcript(100_000));
});

test("npm's ws reaches it, with fragments and a ping", async () => {
  const { port } = await startTjs(['run', join(folder, 'browser.js')]);
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`);
  await once(socket, 'open');
  socket.send('in ', { fin: false });
  socket.ping('marco');
  assert.equal(String((await once(socket, 'pong'))[0]), 'marco');
  socket.send('pieces');
  assert.equal(String((await once(socket, 'message'))[0]), 'in pieces');
  socket.close(4000);
  assert.equal((await once(socket, 'close'))[0], 4000);
});

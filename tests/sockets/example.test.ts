import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { WebSocket } from 'ws';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';
import { startTjs } from './served.ts';

const folder = join(ROOT, 'examples/direct-sockets');
const transcript = (size: number) => [
  'fetch: 200 hello over HTTP',
  'text: hello over WebSocket',
  `binary: ${size} bytes`,
  'closed: 1000 done',
];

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

const noChromium = !!spawnSync('chromium', ['--version']).error && 'chromium is not installed';

test('headless Chromium reaches it', { skip: noChromium }, async (t) => {
  const { port, waitFor } = await startTjs(['run', join(folder, 'browser.js')]);
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--no-first-run',
    '--no-proxy-server',
    '--disable-background-networking',
    '--disable-component-update',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    `--user-data-dir=${scratchFolder()}`,
  ];
  const browser = spawn('chromium', [...flags, `http://127.0.0.1:${port}/`], { stdio: 'ignore', detached: true });
  t.after(() => {
    process.kill(-browser.pid, 'SIGKILL');
    return once(browser, 'exit');
  });
  const [lines] = await waitFor(/fetch:[\s\S]*closed:.*\n/);
  assert.deepEqual(lines.trimEnd().split('\n'), transcript(1_000_000));
});

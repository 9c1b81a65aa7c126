import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from '../support/project.ts';
import { folder, transcript } from './example-support.ts';
import { startTjs } from './served.ts';

const noChromium = !!spawnSync('chromium', ['--version']).error && 'chromium is not installed';

test('headless Chromium reaches the Direct Sockets example', { skip: noChromium }, async (t) => {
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

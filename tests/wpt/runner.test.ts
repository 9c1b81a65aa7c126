// The runner, on a suite of our own with a harness that has only what the runner uses.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scratchFolder, succeed } from '../support/project.ts';

const HARNESS = `
  const listeners = {};
  const running = [];
  var add_result_callback = (callback) => (listeners.result = callback);
  var add_completion_callback = (callback) => (listeners.completion = callback);
  var setup = () => {};
  var check = (name, body) => running.push(Promise.try(body).then((isRight) =>
    listeners.result({ name, status: isRight ? 0 : 1, PASS: 0, message: 'wrong' })));
  var done = () => Promise.all(running).then(() => listeners.completion([], { status: 0, OK: 0 }));`;

test('subtests that fail or are never reported lower the score, and absent files are skipped', () => {
  const folder = scratchFolder({
    'resources/testharness.js': HARNESS,
    'hr-time/support.js': 'const answer = 42;',
    'hr-time/data.json': '[42]',
    'hr-time/basic.any.js': `// META: script=support.js
      check('data', async () => (await (await fetch('data.json')).json())[0] === answer);
      check('base', () => new Request('x').url === 'http://localhost/hr-time/x');
      check('untrue', () => false);
      throw new Error('stops here');`,
  });
  const output = succeed('node', ['--import', 'tsx', `${import.meta.dirname}/main.ts`, folder, 'high', '--failures']);
  assert.match(output, /^\| High Resolution Time \| 1 \| 2 of 5 \| 40\.0% \|$/m);
  assert.match(output, /lacks them: 1 files\n {2}hr-time\/monotonic-clock\.any\.js/);
  assert.match(output, /basic\.any\.js: 2 of 5\n {2}Error: stops here\n {2}untrue: wrong/);
});

// The tjs global, as the tjs command sets it up.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';

const { TJS } = process.env;
const run = (source, options) => spawnSync(TJS, ['eval', source], { encoding: 'utf8', timeout: 60_000, ...options });

test('args, cwd and version', () => {
  const folder = scratchFolder({ 'main.js': 'console.log(JSON.stringify([tjs.args, tjs.cwd, tjs.version]))' });
  const args = ['run', 'main.js', '--flag', '', 'é b'];
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  assert.deepEqual(JSON.parse(succeed(TJS, args, { cwd: folder })), [[TJS, ...args], realpathSync(folder), version]);
});

test('env reads, changes and lists', () => {
  const source = `
    const { env } = tjs;
    env.TEST_NEW = 5;
    delete env.TEST_GONE;
    const ours = Object.entries(JSON.parse(JSON.stringify(env))).filter(([name]) => name.startsWith('TEST_'));
    console.log(JSON.stringify([ours, 'TEST_GONE' in env, env.TEST_NONE === undefined, Object.hasOwn(env, 'TEST_EMPTY')]));
    console.log(env);
    env['A=B'] = 1;`;
  const { stdout, stderr } = run(source, { env: { TEST_TEXT: 'é=1', TEST_EMPTY: '', TEST_GONE: '1' } });
  const [entries, ...answers] = JSON.parse(stdout.split('\n')[0]);
  assert.deepEqual(Object.fromEntries(entries), { TEST_TEXT: 'é=1', TEST_EMPTY: '', TEST_NEW: '5' });
  assert.deepEqual(answers, [false, true, true]);
  assert.match(stdout, /TEST_NEW: '5'/);
  assert.match(stderr, /'A=B' cannot be the name of a variable/);
});

test('exit ends the run from anywhere, and nothing runs after it', () => {
  const guarded = 'try { tjs.exit(7); } catch { console.log("catch"); } finally { console.log("finally"); }';
  for (const source of [
    guarded,
    `await 0; ${guarded}`,
    `setTimeout(() => { ${guarded} }); setTimeout(() => console.log('timer'));`,
    `new Promise(() => { ${guarded} }).catch(() => console.log('rejected')); console.log('next')`,
    `queueMicrotask(() => console.log('job')); Promise.reject(1); ${guarded}`,
    `addEventListener('x', () => { ${guarded} }); dispatchEvent(new Event('x')); console.log('next')`,
    `await tjs.stat('.').then(() => { ${guarded} }).catch(() => console.log('rejected'))`,
    `await import('data:text/javascript,tjs.exit(7)').catch(() => console.log('rejected'))`,
    `addEventListener('error', () => { ${guarded} }); setTimeout(() => { throw 1; })`,
  ]) {
    const { status, stdout, stderr } = run(`setInterval(() => {}, 1000); ${source}`);
    assert.deepEqual({ status, stdout, stderr }, { status: 7, stdout: '', stderr: '' }, source);
  }
  assert.equal(run('tjs.exit(); throw 1').status, 0);
  assert.match(run('tjs.exit("1")').stderr, /code must be an integer, got string/);
});

test('output keeps its order with console, and is whole at an exit', () => {
  const source = `
    tjs.stdout.write('a'); console.log('b'); tjs.stdout.write(Uint8Array.of(99));
    await tjs.stderr.getWriter().write('é');
    tjs.stdout.write('x'.repeat(500_000)); tjs.exit(0);`;
  const { stdout, stderr } = run(source);
  assert.deepEqual([stdout, stderr], [`ab\nc${'x'.repeat(500_000)}`, 'é']);
});

test('stdin pipes to stdout exactly, from a pipe and from a file', () => {
  const bytes = Buffer.from(Uint8Array.from({ length: 3 << 20 }, (_, index) => index % 253));
  const file = openSync(join(scratchFolder({ input: bytes }), 'input'), 'r');
  const source = 'tjs.stderr.write(tjs.stdin.type); await tjs.stdin.pipeTo(tjs.stdout)';
  for (const [type, options] of Object.entries({ pipe: { input: bytes }, file: { stdio: [file, 'pipe', 'pipe'] } })) {
    const { stdout, stderr } = run(source, { ...options, encoding: 'buffer', maxBuffer: 2 ** 24 });
    assert.equal(String(stderr), type);
    assert.ok(stdout.equals(bytes));
  }
});

test('stdin.read fills a small buffer and loses nothing', () => {
  const source = `
    const buffer = new Uint8Array(2);
    for (let count; (count = await tjs.stdin.read(buffer)) !== null; ) console.log(...buffer.subarray(0, count));
    console.log(await tjs.stdin.read(buffer));`;
  assert.equal(run(source, { input: 'abc' }).stdout, '97 98\n99\nnull\n');
});

test('a silent stdin holds up neither timers, an exit nor a cancelled read', async () => {
  for (const source of [
    'tjs.stdin.getReader()',
    'tjs.stdin.getReader().read(); setTimeout(tjs.exit, 10)',
    'const reader = tjs.stdin.getReader(); reader.read(); setTimeout(() => reader.cancel(), 10)',
  ]) {
    const child = spawn(TJS, ['eval', source], { stdio: ['pipe', 'inherit', 'inherit'], timeout: 60_000 });
    assert.deepEqual(await once(child, 'exit'), [0, null], source);
  }
});

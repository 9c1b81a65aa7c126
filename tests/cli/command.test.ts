import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertIncludes, Project, serve, TJS } from '../modules/support.ts';

const project = new Project({
  'main.js': 'console.log("ran")',
  'a.js': 'export default 5',
  'data:x.js': 'console.log("file")',
});
const shell = (command: string) => project.run(['-c', command], { program: 'bash', env: { TJS } });

test('--help and --version', async () => {
  for (const args of [['--help'], ['-h'], ['run', '--help'], ['app', 'pack', '--help']]) {
    assertIncludes(await project.output(args), 'Usage: tjs', '--memory-limit', '--import-map', 'app compile');
  }
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const flag of ['--version', '-v']) assertIncludes(await project.output([flag]), `tjs ${version} (quickjs-ng `);
});

test('options go before or after the command, and what follows the file is left to the script', async () => {
  for (const args of [
    ['--memory-limit', '64M', 'run', 'main.js'],
    ['run', '--memory-limit=1G', '--stack-size', '512kB', 'main.js'],
    ['run', '--', 'main.js'],
    ['run', 'main.js', '--help', '--nonsense'],
  ]) {
    assert.equal(await project.output(args), 'ran');
  }
  assert.equal(await project.output(['run', 'data:x.js']), 'file');
});

test('code from eval, standard input or a pipe is the main module of the working directory', async () => {
  const code = 'import a from "./a.js"; console.log(await a, import.meta.main) // done';
  assert.equal(await project.output(['eval', code]), '5 true');
  for (const args of [[], ['-'], ['run', '-', 'argument']]) {
    assert.equal(await project.output(args, { input: `${' '.repeat(200_000)}${code}` }), '5 true');
  }
  assert.equal(await project.output([]), '');
  assert.equal(await project.output(['eval', '-1; console.log(2)']), '2');
  assert.equal((await shell('"$TJS" run <(echo "console.log(3)")')).stdout, '3\n');
  assertIncludes(await project.failure(['--import-limit=1K'], { input: ' '.repeat(1025) }), 'limit of 1024 bytes');
});

test('bad usage exits with 2 and says what is wrong', async () => {
  const cases = {
    run: 'needs a file',
    eval: 'needs code',
    'main.js': 'Did you mean "tjs run main.js"?',
    walk: 'unknown command "walk"',
    '--fast run main.js': 'unknown option "--fast"',
    'run --memory-limit': '--memory-limit needs a value',
    'run --memory-limit main.js': 'not "main.js"',
    '--stack-size 0 run main.js': 'not "0"',
    '--stack-size=-1 run main.js': 'not "-1"',
    '--memory-limit=1.5G run main.js': 'not "1.5G"',
    '--memory-limit=99999999999999G run main.js': 'not "99999999999999G"',
    '--import-timeout=1s run main.js': 'milliseconds',
    '--reload --offline run main.js': 'exclude each other',
    '--import-map a --import-map b run main.js': 'only one import map',
    app: 'init, pack and compile',
    'app ship': 'unknown command "app ship"',
    'app pack a b': 'does not take "b"',
  };
  for (const [line, message] of Object.entries(cases)) {
    const { code, stdout, stderr } = await project.run(line.split(' '));
    assert.deepEqual([code, stdout], [2, ''], line);
    assertIncludes(stderr, message, 'tjs --help');
  }
});

test('an error is shown with its line and a caret, wherever its source came from', async () => {
  const code = '// é\nconst a = 1; null.x';
  const { url } = await serve({ '/m.js': code });
  project.write({ 'bad.js': code });
  const sources = {
    [`${project.path}/bad.js`]: ['run', 'bad.js'],
    [`${url}/m.js`]: ['run', `${url}/m.js`],
    '<eval>': ['eval', code],
    '<stdin>': [],
  };
  for (const [name, args] of Object.entries(sources)) {
    const lines = (await project.failure(args, { input: code })).split('\n');
    assert.deepEqual(lines.slice(0, 3), [
      `${name}:2:14: TypeError: cannot read property 'x' of null`,
      '    2 | const a = 1; null.x',
      '      |              ^',
    ]);
  }
});

test('each kind of uncaught error exits with 1 at once, and is printed once', async () => {
  const cases = {
    'let a = ;': 'SyntaxError',
    'setTimeout(() => { throw new RangeError("late") })': 'RangeError: late',
    'Promise.reject(new Error("dropped"))': 'Error: dropped',
    'await new Promise((_, reject) => setTimeout(reject, 1, new Error("awaited")))': 'Error: awaited',
    'throw 42': 'thrown value: 42',
  };
  for (const [code, message] of Object.entries(cases)) {
    const error = await project.failure(['eval', `setInterval(() => {}, 1000); ${code}`]);
    assert.equal(error.split(message).length, 2, error);
  }
  assertIncludes(await project.failure(['run', 'missing.js']), `${project.path}/missing.js: no such file`);
});

test('a top-level await that can never settle is reported', async () => {
  assertIncludes(await project.failure(['eval', 'await new Promise(() => {})']), 'top-level await', 'never settle');
  assert.equal(
    await project.output(['eval', 'new Promise(() => {}); setTimeout(() => console.log("later"), 5)']),
    'later',
  );
});

test('the limits hold', async () => {
  const hoard = 'const all = []; for (let i = 0; i < 32; i++) all.push(new Uint8Array(1 << 20))';
  assertIncludes(await project.failure(['--memory-limit', '8M', 'eval', hoard]), 'out of memory');
  assert.equal(await project.output(['--memory-limit', '64M', 'eval', hoard]), '');

  const measure = 'let depth = 0; const dive = () => { depth++; dive(); }; try { dive() } catch {} console.log(depth)';
  const depth = async (size: string) => Number(await project.output(['--stack-size', size, 'eval', measure]));
  assert.ok((await depth('2M')) > 4 * (await depth('256K')));
  assert.ok((await depth('4G')) > 0);
});

test('warnings go to standard error', async () => {
  assert.deepEqual(await project.run(['eval', 'console.log(1); console.warn(2)']), {
    code: 0,
    stdout: '1\n',
    stderr: '2\n',
  });
});

test('a closed pipe ends the run quietly, and a full disk does not', async () => {
  const piped = await shell(`set -o pipefail; "$TJS" eval 'for (;;) console.log("y")' | head -1`);
  assert.deepEqual(piped, { code: 0, stdout: 'y\n', stderr: '' });
  const full = await shell('"$TJS" run main.js > /dev/full');
  assert.equal(full.code, 1);
  assertIncludes(full.stderr, 'cannot write to standard output');
});

// The REPL, on a real terminal that script(1) provides.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { scratchFolder } from '../support/project.ts';

const skip = spawnSync('script', ['--version']).status !== 0 && 'script(1) is not installed';
const cwd = scratchFolder({ 'half.js': 'export default 21;' });

async function openRepl(context, TERM) {
  const env = { ...process.env, TERM, HOME: cwd, SHELL: '/bin/sh' };
  const child = spawn('script', ['-qec', 'exec "$TJS"', '/dev/null'], { cwd, env });
  context.after(() => child.kill());
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text.replaceAll('\r\n', '\n');
  });
  const repl = {
    /** Types, and waits until what has been printed since matches. */
    async type(keys, pattern) {
      screen = '';
      child.stdin.write(keys);
      const signal = AbortSignal.timeout(30_000);
      while (!pattern.test(screen)) {
        await once(child.stdout, 'data', { signal }).catch(() => assert.match(screen, pattern));
      }
    },
    /** Enters a line, and checks the last line before the next prompt. */
    async expect(line, result) {
      await repl.type(`${line}\n`, /\n> $/);
      assert.equal(screen.split('\n').at(-2), result, screen);
    },
    async leave(keys, code = 0) {
      child.stdin.write(keys);
      assert.deepEqual(await once(child, 'exit'), [code, null], screen);
    },
  };
  await repl.type('', /Ctrl-D leaves\.\n[\s\S]*> $/);
  return repl;
}

for (const terminal of ['xterm', 'dumb']) {
  describe(`on the terminal ${terminal}`, { skip }, () => {
    test('values are shown, and declarations last', async (context) => {
      const repl = await openRepl(context, terminal);
      await repl.expect('let a = 2', 'undefined');
      await repl.expect('a * 3', '6');
      await repl.expect("_ + 'é😀'", "'6é😀'");
      await repl.expect('{a, b: 1}', '{ a: 2, b: 1 }');
      await repl.expect('{ let c = 4; c }', '4');
      await repl.expect('new Promise(() => {})', 'Promise { <pending> }');
      await repl.leave('\x04');
    });

    test('await works at the top level', async (context) => {
      const repl = await openRepl(context, terminal);
      await repl.expect("const { default: half } = await import('./half.js')", 'undefined');
      await repl.expect('await new Promise((resolve) => setTimeout(resolve, 20, half * 2))', '42');
      await repl.type('await Promise.reject(new RangeError("no"))\n', /RangeError: no\n[\s\S]*\n> $/);
      await repl.type("import x from './half.js'\n", /await import\('specifier'\)\n> $/);
      await repl.leave('.exit\n');
    });

    test('an entry goes on until it is whole, and an error shows its line', async (context) => {
      const repl = await openRepl(context, terminal);
      for (const line of ['function f() {', '  return absent + `', '` /*', '*/']) {
        await repl.type(`${line}\n`, /\n\.\.\. $/);
      }
      await repl.expect('}', 'undefined');
      await repl.type('f()\n', /<repl>:2:10: ReferenceError.*\n +2 \| {3}return absent[\s\S]*\n> $/);
      for (const line of ['1 +* 2', "'open", '1)']) await repl.type(`${line}\n`, /SyntaxError[\s\S]*\n> $/);
      await repl.leave('\x04');
    });

    test('timers run at the prompt, and their errors do not end it', async (context) => {
      const repl = await openRepl(context, terminal);
      await repl.type("void setTimeout(() => console.log('ti' + 'ck'), 50)\n", /tick\n> $/);
      await repl.type('void setTimeout(() => null.y, 50)\n', /TypeError[\s\S]*\n> $/);
      await repl.leave('\x04');
    });

    test('tjs.exit() leaves with its code', async (context) => {
      await (await openRepl(context, terminal)).leave('tjs.exit(3)\n', 3);
      await (await openRepl(context, terminal)).leave('setTimeout(() => tjs.exit(4), 20)\n', 4);
    });

    test('Ctrl-C ends a loop, a wait or an entry', async (context) => {
      const repl = await openRepl(context, terminal);
      for (const endless of ['for (;;);', 'await new Promise((resolve) => setTimeout(resolve, 1e6))']) {
        await repl.type(`console.log('be' + 'gun'); ${endless}\n`, /begun\n/);
        await repl.type('\x03', /interrupted[\s\S]*\n> $/);
      }
      await repl.type('[1,\n', /\.\.\. $/);
      await repl.type('\x03', /\n> $/);
      await repl.expect('5', '5');
      await repl.leave('\x04');
    });
  });
}

const hasEditor = readFileSync(process.env.TJS).includes('libedit.so');

test('lines are edited and recalled', { skip: skip || (!hasEditor && 'built without libedit') }, async (context) => {
  const repl = await openRepl(context, 'xterm');
  await repl.expect('2 * 3\x1b[D1', '26');
  await repl.expect('\x1b[A\x011', '156');
  await repl.expect("'aé😀\x7f\x7f'", "'a'");
  await repl.type("void setTimeout(() => console.log('ti' + 'ck'), 500)\n40 +", /tick\n[\s\S]*> 40 \+$|tick\n> .*\+$/);
  await repl.expect('2', '42');
  await repl.leave('\x04');
});

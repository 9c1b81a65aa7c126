// Builds the library on quickjs-ng 0.16.2, with the patches and without, and runs the tests that lean on the engine.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';
import { NEEDS_OTHER_ENGINE, OTHER_ENGINE } from './support.ts';

const PROGRAMS = [
  ...['engine', 'runtime', 'modules'].flatMap((subject) =>
    readdirSync(join(ROOT, 'tests', subject))
      .filter((file) => file.endsWith('_test.c'))
      .map((file) => `${subject}/${file.slice(0, -'.c'.length)}`),
  ),
  'robustness/recursion_test',
];

/** One for both, so that the second build compiles little but the engine. */
const build = scratchFolder();

/** Returns what ctest printed. */
function buildAndTest(...options: string[]): string {
  const settings = [`-DTXIKI_QUICKJS_DIR=${OTHER_ENGINE}`, '-DTXIKI_DEEP_TESTS=OFF', '-DTXIKI_WERROR=ON', ...options];
  succeed('cmake', ['-S', ROOT, '-B', build, '-DCMAKE_BUILD_TYPE=None', '-DCMAKE_C_FLAGS=-O1 -DNDEBUG', ...settings]);
  const targets = PROGRAMS.map((name) => name.replace('/', '_'));
  succeed('cmake', ['--build', build, '--parallel', '2', '--target', 'tjs', ...targets]);
  const selection = `^(${[...PROGRAMS, 'modules/resolution.test'].join('|')})$`;
  return succeed('ctest', ['--test-dir', build, '--output-on-failure', '-R', selection]);
}

test('patched, it keeps exact positions and deadlines', NEEDS_OTHER_ENGINE, () => {
  const report = buildAndTest();
  assert.match(report, /engine\/positions_test .* Passed/);
  assert.match(report, /engine\/interrupts_test .* Passed/);
});

test('unpatched, it works through the fallbacks', NEEDS_OTHER_ENGINE, () => {
  const report = buildAndTest('-DTXIKI_PATCH_QUICKJS_DIR=OFF');
  assert.match(report, /engine\/positions_test .*Skipped/);
  assert.match(report, /runtime\/eval_test .* Passed/);
});

// For the tests of the generator's command.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_DIR, ROOT, succeed } from '../support/project.ts';

if (process.env.TXIKI_SANITIZE) {
  console.log('skipped: the generator is the same in a sanitized build');
  process.exit(77);
}

export const BINDGEN = join(BUILD_DIR, 'txiki-bindgen');

export function bindgen(cwd, ...args) {
  return spawnSync(BINDGEN, args, { cwd, encoding: 'utf8' });
}

export function generate(cwd, ...args) {
  const { status, stderr } = bindgen(cwd, ...args);
  assert.equal(status, 0, stderr);
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

/** The flags that find the library's headers and the engine's. */
export const INCLUDE_FLAGS = read(BUILD_DIR, 'tests/bindings/include-folders.txt')
  .split(';')
  .flatMap((folder) => [folder === join(ROOT, 'include') ? '-I' : '-isystem', folder]);

export function checkSyntax(compiler, cwd, ...args) {
  const warnings = ['-Wall', '-Wextra', '-Wpedantic', '-Wshadow', '-Wconversion', '-Wcast-qual', '-Werror'];
  succeed(compiler, ['-fsyntax-only', ...warnings, ...INCLUDE_FLAGS, ...args], { cwd });
}

export function isInstalled(command) {
  return spawnSync(command, ['--version']).status === 0;
}

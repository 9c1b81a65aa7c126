import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BUILD_DIR, NEEDS_PATCHES, ROOT, scratchFolder, succeed } from '../support/project.ts';
import { checkHello, checkShowcase } from './expected.ts';

const showcase = join(BUILD_DIR, 'examples/showcase/showcase');
const showcaseSource = join(ROOT, 'examples/showcase');

test('hello reports its error at the true position', NEEDS_PATCHES, () => {
  checkHello(succeed(join(BUILD_DIR, 'examples/hello/hello')));
});

test('the README shows hello as it is', () => {
  const source = readFileSync(join(ROOT, 'examples/hello/hello.c'), 'utf8');
  assert.ok(readFileSync(join(ROOT, 'README.md'), 'utf8').includes(source));
});

test('the showcase evaluates its document', () => {
  checkShowcase(succeed(showcase, ['scene.qml'], { cwd: showcaseSource }));
});

test('the showcase reads a document as Windows saves it', () => {
  const clean = readFileSync(join(showcaseSource, 'scene.qml'), 'utf8');
  const cwd = scratchFolder({ 'scene.qml': `\ufeff${clean.replaceAll('\n', '\r\n')}` });
  cpSync(join(showcaseSource, 'web'), join(cwd, 'web'), { recursive: true });
  checkShowcase(succeed(showcase, ['scene.qml'], { cwd }));
});

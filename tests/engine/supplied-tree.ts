// What the build does with the tree that TXIKI_QUICKJS_DIR names.
import assert from 'node:assert/strict';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from '../support/project.ts';
import { configureEngine } from './configure.ts';
import { readTree, toyEngine, toyPatch } from './support.ts';

const patches = scratchFolder({
  '01-one.patch': toyPatch(0, 1),
  '1.2.3/01-one.patch': toyPatch(1, 2),
  '1.2.3/02-three.patch': toyPatch(2, 3),
  '03-four.patch': toyPatch(3, 4),
  'pinned/04-five.patch': toyPatch(4, 5),
});

function configure(files: Record<string, string>, options: string[] = []) {
  const tree = scratchFolder(files);
  chmodSync(join(tree, 'quickjs.c'), 0o444);
  const result = configureEngine(patches, tree, options);
  assert.deepEqual(readTree(tree), files, 'the tree was modified');
  assert.equal(result.folder === tree, !result.isPatched);
  return result;
}

test('a copy gets the shared patches and those of its version, in name order', () => {
  const { isPatched, folder } = configure(toyEngine());
  assert.ok(isPatched);
  assert.deepEqual(readFileSync(join(folder, 'quickjs.c'), 'utf8').match(/return \d/g), ['return 0', 'return 4']);
});

test('another version is built as it is', () => {
  const { isPatched, output } = configure(toyEngine('1.2.4'));
  assert.ok(!isPatched);
  assert.match(output, /unpatched: libtxiki has no patches for version 1\.2\.4/);
});

test('so is a tree in which one line of context differs', () => {
  const files = toyEngine();
  files['quickjs.c'] = files['quickjs.c'].replace('int second', 'long second');
  const { isPatched, output } = configure(files);
  assert.ok(!isPatched);
  assert.match(output, /unpatched: .*01-one\.patch does not apply:.*Hunk #1 FAILED/s);
});

test('the user can decline the patches', () => {
  assert.ok(!configure(toyEngine(), ['-DTXIKI_PATCH_QUICKJS_DIR=OFF']).isPatched);
});

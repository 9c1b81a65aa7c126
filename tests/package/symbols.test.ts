import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { BUILD_DIR, succeed } from '../support/project.ts';

function symbols(...args) {
  const lines = succeed('nm', ['--defined-only', '--format=just-symbols', ...args]).split('\n');
  return lines.filter((name) => name !== '' && !name.endsWith(':') && !name.startsWith('__odr_asan'));
}

test("the shared library exports the public API and the engine's, and nothing else", () => {
  const exported = symbols('--dynamic', join(BUILD_DIR, 'tests/package/libtxiki_shared.so'));
  assert.ok(exported.includes('TJS_Eval') && exported.includes('JS_EvalThis2'));
  assert.deepEqual(
    exported.filter((name) => !/^(TJS_|JS_|js_|_)/.test(name)),
    [],
  );
});

test('no name of SQLite is global in either library, not even a hidden one', () => {
  const defined = symbols('--extern-only', join(BUILD_DIR, 'tests/package/libtxiki_static.a'));
  const imported = succeed('nm', ['--undefined-only', join(BUILD_DIR, 'tests/package/libtxiki_shared.so')]).split(/\s/);
  assert.ok(defined.includes('TJS_Eval'));
  assert.deepEqual(
    [...defined, ...imported].filter((name) => /^(sqlite3|fts\d|rtree)/i.test(name)),
    [],
  );
});

test("our own objects define no name that could collide with a host's", () => {
  const objects = succeed('find', [join(BUILD_DIR, 'CMakeFiles/txiki_objects.dir'), '-name', '*.o'])
    .trim()
    .split('\n');
  const defined = symbols('--extern-only', ...objects);
  assert.ok(defined.includes('TJS_Eval'));
  assert.deepEqual(
    defined.filter((name) => !/^tjs_/i.test(name)),
    [],
  );
});

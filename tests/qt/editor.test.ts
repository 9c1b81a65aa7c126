// The example's scripts in an editor, with its own tsconfig.json and the typings of its interface file.
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { typeErrors } from '../package/support.ts';
import { BUILD_DIR, ROOT, scratchFolder, succeed } from '../support/project.ts';

test("the example's scripts type-check, and a wrong use of an item is found", () => {
  const cwd = join(scratchFolder(), 'examples/qml-host');
  cpSync(join(ROOT, 'examples/qml-host'), cwd, { recursive: true });
  for (const name of ['types', 'node_modules']) symlinkSync(join(ROOT, name), join(cwd, '../..', name));
  succeed(join(BUILD_DIR, 'txiki-bindgen'), ['quick.idl.ts', '--out', 'build/bindings'], { cwd });
  appendFileSync(
    join(cwd, 'wrong.js'),
    "/** @param {import('app:quick').Text} t */\nexport const f = (t) => t.radius;",
  );
  assert.deepEqual(typeErrors(cwd), ['wrong.js']);
});

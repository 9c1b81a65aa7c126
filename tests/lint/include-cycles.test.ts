import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { ROOT, scratchFolder } from '../support/project.ts';

function check(root: string) {
  const args = ['--import', 'tsx', 'scripts/include-cycles.ts', root];
  const { status, stderr } = spawnSync('node', args, { cwd: ROOT, encoding: 'utf8' });
  return { status, stderr };
}

test("the engine's folders include each other in one direction", () => {
  assert.deepEqual(check('engine'), { status: 0, stderr: '' });
});

for (const [cycle, files] of Object.entries({
  'a -> b -> c -> a': { 'a/x.h': '#include "b/x.h"', 'b/x.h': '#include "c/x.h"', 'c/x.h': '# include "../a/x.h"' },
  'a -> b -> a': { 'a/one/x.h': '#include "b/x.h"', 'a/two/x.h': '', 'b/x.h': '#include <a/two/x.h>' },
  'a/in -> a/* -> a/in': { 'a/in/x.h': '#include "a/x.h"', 'a/x.h': '', 'a/y.c': '#include "in/x.h"' },
})) {
  test(`the cycle ${cycle} is refused`, () => {
    const { status, stderr } = check(scratchFolder(files));
    assert.deepEqual([status, stderr.split('\n')[0]], [1, `These folders include each other: ${cycle}`]);
  });
}

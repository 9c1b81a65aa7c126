import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from '../support/project.ts';

/** Configures a project that is only cmake/Engine.cmake with these patches, and says what it would compile. */
export function configureEngine(patches: string, engine = '', options: string[] = []) {
  const project = scratchFolder({
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.21)
project(engine C)
option(TXIKI_PATCH_QUICKJS_DIR "" ON)
set(TXIKI_ENGINE_PACKAGE "${ROOT}/node_modules/@scriptc/runtime")
include("${ROOT}/cmake/Patch.cmake")
include("${ROOT}/cmake/Engine.cmake")
file(WRITE choice.txt "\${TXIKI_ENGINE_PATCHED}\\n\${TXIKI_ENGINE_DIR}")`,
  });
  cpSync(patches, join(project, 'engine/patches'), { recursive: true });
  const args = ['-B', 'build', `-DTXIKI_QUICKJS_DIR=${engine}`, ...options];
  const { status, stdout, stderr } = spawnSync('cmake', args, { cwd: project, encoding: 'utf8' });
  assert.equal(status, 0, stdout + stderr);
  const [isPatched, folder] = readFileSync(join(project, 'choice.txt'), 'utf8').split('\n');
  return { isPatched: isPatched === 'ON', folder, output: stdout + stderr };
}

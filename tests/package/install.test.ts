// What `cmake --install` gives, used from a prefix that has been moved, away from the checkout.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { checkHello, checkShowcase } from '../examples/expected.ts';
import { BUILD_DIR, ROOT, scratchFolder, succeed } from '../support/project.ts';
import { build, checkScaffold, checkWithFindPackage, checkWithPkgConfig } from './support.ts';

const scratch = scratchFolder();
const prefix = join(scratch, 'moved');

function installed(pattern) {
  return readdirSync(prefix, { recursive: true })
    .filter((path) => pattern.test(path))
    .map((path) => join(prefix, path));
}

before(() => {
  succeed('cmake', ['--install', BUILD_DIR, '--prefix', join(scratch, 'prefix')]);
  renameSync(join(scratch, 'prefix'), prefix);
});

test('tjs runs with no Node in reach', () => {
  const options = { cwd: scratch, env: { PATH: '' } };
  assert.equal(succeed(join(prefix, 'bin/tjs'), ['eval', 'console.log(6 * 7)'], options), '42\n');
});

test('the version is the same everywhere', () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  assert.ok(succeed(join(prefix, 'bin/tjs'), ['--version']).includes(version));
  assert.equal(succeed('pkg-config', ['--modversion', ...installed(/txiki\.pc$/)]).trim(), version);
});

test('nothing installed names the checkout', () => {
  const files = installed(/\.(cmake|pc|h|hpp)$/);
  assert.ok(files.length > 5);
  for (const file of files) assert.ok(!readFileSync(file, 'utf8').includes(ROOT), file);
});

test('find_package(txiki) builds the main job', () => checkWithFindPackage(prefix));

test('pkg-config builds the main job', () => checkWithPkgConfig(prefix));

test('txiki-bindgen init makes a project that runs and type-checks', () => {
  const bindgen = join(prefix, 'bin/txiki-bindgen');
  assert.match(succeed(bindgen, ['init', 'new host'], { cwd: scratch }), /cd '.*new host'\n {2}cmake -B build/);
  const cwd = join(scratch, 'new host');
  build(cwd, ['-DCMAKE_C_FLAGS=-Wall -Wextra -Werror']);
  checkScaffold(cwd);

  writeFileSync(join(cwd, 'main.c'), 'mine');
  rmSync(join(cwd, 'main.js'));
  const again = spawnSync(bindgen, ['init'], { cwd, encoding: 'utf8' });
  assert.equal(again.status, 1);
  assert.match(again.stderr, /already has CMakeLists.txt, host.idl.ts, main.c, tsconfig.json, so nothing was written/);
  assert.equal(readFileSync(join(cwd, 'main.c'), 'utf8'), 'mine');
  assert.ok(!existsSync(join(cwd, 'main.js')));
  assert.equal(spawnSync(bindgen, ['init', 'a', 'b'], { cwd }).status, 2);
});

test('find_package(txiki) builds the showcase', () => {
  const cwd = join(scratch, 'showcase');
  cpSync(join(ROOT, 'examples/showcase'), cwd, { recursive: true });
  succeed('cmake', ['-B', 'build', `-DCMAKE_PREFIX_PATH=${prefix}`], { cwd });
  succeed('cmake', ['--build', 'build'], { cwd });
  checkShowcase(succeed('build/showcase', ['scene.qml'], { cwd }));
});

test('pkg-config builds hello', () => {
  const libraries = join(installed(/txiki\.pc$/)[0], '../..');
  const env = { ...process.env, PKG_CONFIG_PATH: join(libraries, 'pkgconfig'), LD_LIBRARY_PATH: libraries };
  cpSync(join(ROOT, 'examples/hello/hello.c'), join(scratch, 'hello.c'));
  succeed('sh', ['-c', 'cc hello.c -o hello $(pkg-config --cflags --libs txiki)'], { cwd: scratch, env });
  checkHello(succeed('./hello', [], { cwd: scratch, env }));
});

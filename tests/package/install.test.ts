// What `cmake --install` gives, used from a prefix that has been moved, away from the checkout.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { checkHello, checkShowcase } from '../examples/expected.ts';
import { BUILD_DIR, ROOT, scratchFolder, succeed } from '../support/project.ts';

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

test('the licences of what is bundled are installed', () => {
  assert.match(readFileSync(installed(/quickjs-ng\.txt$/)[0], 'utf8'), /Fabrice Bellard/);
  assert.match(readFileSync(installed(/npm-packages\.txt$/)[0], 'utf8'), /==== web-streams-polyfill/);
});

test('txiki-bindgen runs from the prefix', () => {
  const source =
    "/** @module app:sum */\nimport type { u32 } from 'libtxiki/idl';\nexport declare function f(a: u32): u32;";
  writeFileSync(join(scratch, 'sum.idl.ts'), source);
  succeed(join(prefix, 'bin/txiki-bindgen'), ['sum.idl.ts', '--out', 'glue'], { cwd: scratch });
  assert.ok(existsSync(join(scratch, 'glue/sum.c')));
  assert.match(readFileSync(join(scratch, 'glue/sum.h'), 'utf8'), /uint32_t sum_f\(/);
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

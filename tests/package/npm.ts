// The npm package, from a tarball and from a git URL. Its build is the shared library, which is then installed too.
import assert from 'node:assert/strict';
import { appendFileSync, readlinkSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';
import * as support from './support.ts';

const env = support.NPM_ENVIRONMENT;

/** A project that depends on the package, as `txiki-bindgen init` fills it. */
function installAndInit(source) {
  const cwd = scratchFolder({ 'package.json': '{ "private": true, "type": "module" }' });
  succeed('npm', ['install', source], { cwd, env });
  succeed('npx', ['--no-install', 'txiki-bindgen', 'init'], { cwd, env });
  return cwd;
}

describe('the npm package', () => {
  const prefix = join(scratchFolder(), 'moved');
  let cwd: string;

  before(() => {
    const packed = scratchFolder();
    const name = succeed('npm', ['pack', '--silent', '--pack-destination', packed], { cwd: ROOT, env }).trim();
    cwd = installAndInit(join(packed, name));
    appendFileSync(join(cwd, 'CMakeLists.txt'), support.JOB_TARGET);
    support.copyJob(join(cwd, 'job'));
    for (const file of ['job.c', 'sum.idl.ts']) renameSync(join(cwd, 'job', file), join(cwd, file));
    support.build(cwd, ['-DBUILD_SHARED_LIBS=ON', '-DTXIKI_INSTALL=ON', '-DTXIKI_BUILD_CLI=ON']);
  });

  test('a CMake project builds the library from node_modules', () => {
    support.checkJob(join(cwd, 'job'), '../build/job');
  });

  test('the scaffold runs, and "types": ["libtxiki"] resolves', () => support.checkScaffold(cwd));

  test('a git URL gives the same files, and a command that runs', { skip: support.WITHOUT_GIT }, () => {
    const other = installAndInit(`git+${support.snapshotRepository()}`);
    succeed('diff', ['-r', join(cwd, 'node_modules/libtxiki'), join(other, 'node_modules/libtxiki')]);
    succeed('npx', ['--no-install', 'txiki-bindgen', 'host.idl.ts', '--out', 'build/bindings'], { cwd: other, env });
    succeed('diff', ['-r', join(cwd, 'build/bindings'), join(other, 'build/bindings')]);
    assert.deepEqual(support.typeErrors(other), []);
  });

  describe('installed as a shared library, moved, and with its source gone', () => {
    before(() => {
      succeed('cmake', ['--install', 'build', '--prefix', `${prefix}-from`], { cwd });
      renameSync(`${prefix}-from`, prefix);
      rmSync(cwd, { recursive: true });
    });

    const checkIsShared = (program) => assert.match(succeed('objdump', ['-p', program]), /NEEDED +libtxiki\.so\.0\n/);

    test('the soname has a version', () => {
      const link = support.findFile(prefix, /libtxiki\.so$/);
      assert.equal(readlinkSync(link), 'libtxiki.so.0');
      assert.match(readlinkSync(join(dirname(link), 'libtxiki.so.0')), /^libtxiki\.so\.0\.\d+\.\d+$/);
    });

    test('tjs finds its library', () => {
      checkIsShared(join(prefix, 'bin/tjs'));
      assert.equal(succeed(join(prefix, 'bin/tjs'), ['eval', 'console.log(6 * 7)'], { env: {} }), '42\n');
    });

    test('find_package(txiki) builds the main job', () => checkIsShared(support.checkWithFindPackage(prefix)));

    test('pkg-config builds the main job', () => checkIsShared(support.checkWithPkgConfig(prefix)));
  });
});

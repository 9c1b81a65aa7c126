// FetchContent from a git URL, with every optional part left out.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { succeed } from '../support/project.ts';
import { build, checkJob, jobProject, snapshotRepository, WITHOUT_GIT } from './support.ts';

/** For each option, a module that reaches for its part. */
const REACHES = {
  TXIKI_WITH_NET: "await fetch('http://127.0.0.1:1/');",
  TXIKI_WITH_SQLITE: "import { Database } from 'tjs:sqlite'; new Database();",
  TXIKI_WITH_CRYPTO: "await crypto.subtle.digest('SHA-256', new Uint8Array());",
  TXIKI_WITH_TYPESCRIPT: "import './sum.idl.ts';",
};
const OPTIONS = [...Object.keys(REACHES), 'TXIKI_WITH_PACKAGES'];

describe('FetchContent', { skip: WITHOUT_GIT }, () => {
  let cwd: string;
  const read = (file) => readFileSync(join(cwd, file), 'utf8');

  before(() => {
    cwd = jobProject(`enable_testing()
include(FetchContent)
FetchContent_Declare(txiki GIT_REPOSITORY ${snapshotRepository()} GIT_TAG main)
FetchContent_MakeAvailable(txiki)
get_directory_property(targets DIRECTORY \${txiki_SOURCE_DIR} BUILDSYSTEM_TARGETS)
get_directory_property(folders DIRECTORY \${txiki_SOURCE_DIR} SUBDIRECTORIES)
file(WRITE \${CMAKE_BINARY_DIR}/added.txt "\${targets}\\n\${folders}")
add_library(bystander OBJECT bystander.c)`);
    writeFileSync(join(cwd, 'bystander.c'), 'int bystander;\n');
    build(cwd, ['-DCMAKE_EXPORT_COMPILE_COMMANDS=ON', ...OPTIONS.map((option) => `-D${option}=OFF`)]);
  });

  test('the main job runs', () => checkJob(cwd));

  test("the parent's targets get include paths, and no other flag", () => {
    const commands = JSON.parse(read('build/compile_commands.json'));
    const flagsOf = (name) =>
      commands
        .find(({ file }) => file.endsWith(name))
        .command.split(/\s+/)
        .filter((word) => word.startsWith('-') && !['-o', '-c'].includes(word));
    assert.deepEqual(flagsOf('/bystander.c'), []);
    assert.deepEqual(
      flagsOf('/job.c').map((flag) => flag.split('/')[0]),
      ['-I', '-isystem', '-iquote'],
    );
  });

  test('the parent gets no tests, examples, commands, install rules or packages', () => {
    const [targets, folders] = read('build/added.txt').split('\n');
    assert.deepEqual(
      targets.split(';').filter((name) => !name.startsWith('txiki_')),
      ['txiki'],
    );
    assert.equal(folders, '');
    assert.match(succeed('ctest', ['--test-dir', 'build', '-N'], { cwd }), /Total Tests: 0/);
    succeed('cmake', ['--install', 'build', '--prefix', 'prefix'], { cwd });
    assert.ok(!existsSync(join(cwd, 'prefix')) && !existsSync(join(cwd, 'build/CPackConfig.cmake')));
    assert.doesNotMatch(read('build/CMakeCache.txt'), /^CMAKE_CXX_COMPILER:/m);
  });

  test('the build looks for none of the libraries that are left out', () => {
    assert.match(read('build/CMakeCache.txt'), /^TXIKI_LIBUV_FOUND/m);
    assert.doesNotMatch(read('build/CMakeCache.txt'), /^TXIKI_(libcurl|libcrypto|libzip)\w*_FOUND/m);
    assert.doesNotMatch(read('build/job'), /lib(curl|crypto|zip)\.so|SQLite format 3/);
    assert.equal(succeed('find', ['build', '-name', 'sqlite3.c'], { cwd }), '');
  });

  for (const [option, source] of [...Object.entries(REACHES), ['TXIKI_WITH_NET', "import 'tjs:curl';"]]) {
    test(`${source} is told that it needs ${option}`, () => {
      writeFileSync(join(cwd, 'reach.js'), source);
      assert.match(succeed('build/job', ['reach.js'], { cwd }), new RegExp(option));
    });
  }
});

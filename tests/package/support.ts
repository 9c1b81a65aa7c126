// The main job, which each way of getting the library has to build and run.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';

export const JOB_TARGET = `add_executable(job job.c)
target_link_libraries(job PRIVATE txiki::txiki)
txiki_add_bindings(job sum.idl.ts)
`;

/** Packages that npm has already are not asked for again. */
export const NPM_ENVIRONMENT = { ...process.env, npm_config_prefer_offline: 'true', npm_config_audit: 'false' };

export function copyJob(folder) {
  cpSync(join(import.meta.dirname, 'fixtures/job'), folder, { recursive: true });
}

/** A project whose CMakeLists.txt has `commands` and then the job. */
export function jobProject(commands) {
  const head = 'cmake_minimum_required(VERSION 3.21)\nproject(job C)';
  const folder = scratchFolder({ 'CMakeLists.txt': `${head}\n${commands}\n${JOB_TARGET}` });
  copyJob(folder);
  return folder;
}

/** Unoptimised, which takes a fraction of the time. */
export function build(cwd, options = []) {
  succeed('cmake', ['-B', 'build', '-DCMAKE_BUILD_TYPE=None', ...options], { cwd, env: NPM_ENVIRONMENT });
  succeed('cmake', ['--build', 'build', '--parallel', '2'], { cwd });
}

/** Returns the path of the program. */
export function checkJob(cwd, program = 'build/job', env = {}) {
  assert.equal(
    succeed(join(cwd, program), [], { cwd, env }),
    'main.qml:42:21: oops is not defined\n42 xn--bcher-kva.example\n',
  );
  return join(cwd, program);
}

export function findFile(folder, pattern) {
  const found = readdirSync(folder, { recursive: true }).find((path) => pattern.test(path));
  assert.ok(found, `${folder} has nothing like ${pattern}`);
  return join(folder, found);
}

export function checkWithFindPackage(prefix) {
  const cwd = jobProject('find_package(txiki 0.1 REQUIRED)');
  build(cwd, [`-DCMAKE_PREFIX_PATH=${prefix}`]);
  return checkJob(cwd);
}

export function checkWithPkgConfig(prefix) {
  const cwd = jobProject('');
  const PKG_CONFIG_PATH = dirname(findFile(prefix, /txiki\.pc$/));
  succeed(join(prefix, 'bin/txiki-bindgen'), ['sum.idl.ts', '--out', '.'], { cwd });
  const command = 'cc job.c sum.c -o job $(pkg-config --cflags --libs txiki)';
  succeed('sh', ['-c', command], { cwd, env: { ...process.env, PKG_CONFIG_PATH } });
  return checkJob(cwd, 'job', { LD_LIBRARY_PATH: dirname(PKG_CONFIG_PATH) });
}

/** The files in `cwd`'s tsconfig.json that have errors. */
export function typeErrors(cwd) {
  const { stdout } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), ['-p', '.'], { cwd, encoding: 'utf8' });
  return stdout.match(/^\S.*/gm)?.map((line) => line.split(/[(:]/)[0]) ?? [];
}

/** For a project of `txiki-bindgen init` that has been built. */
export function checkScaffold(cwd) {
  assert.equal(succeed('build/host', [], { cwd }), 'Hello, world!\n');
  writeFileSync(join(cwd, 'wrong.js'), "import { greet } from 'app:host';\ngreet(1, 1);\n");
  assert.deepEqual(typeErrors(cwd), ['wrong.js']);
  const { status, stderr } = spawnSync('build/host', ['wrong.js'], { cwd, encoding: 'utf8' });
  assert.equal(status, 1);
  assert.match(stderr, /wrong\.js:2:1: TypeError: greet\(\): name must be a string/);
}

export const WITHOUT_GIT = !existsSync(join(ROOT, '.git')) && 'this is no git checkout';

/** The URL of a new repository that has the checkout's files as they are now, committed or not. */
export function snapshotRepository() {
  const cwd = scratchFolder();
  const listing = ['-c', `safe.directory=${ROOT}`, 'ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  for (const file of succeed('git', listing, { cwd: ROOT }).split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(cwd, file), { recursive: true });
  }
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  succeed('git', ['init', '--quiet', '--initial-branch=main'], { cwd, env });
  succeed('git', ['add', '--all'], { cwd, env });
  succeed('git', [...identity, 'commit', '--quiet', '--message=Snapshot'], { cwd, env });
  return `file://${cwd}`;
}

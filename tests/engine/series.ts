// `npm run patches`, on the real series and on a toy.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { ROOT, scratchFolder, succeed } from '../support/project.ts';
import { configureEngine } from './configure.ts';
import { NEEDS_OTHER_ENGINE, OTHER_ENGINE, readTree, runPatches, toyEngine, toyPatch } from './support.ts';

const PATCHES = join(ROOT, 'engine/patches');
const SOURCES = /^[\w-]+\.[ch]$/;

function expectSuccess(...args: string[]): string {
  const { status, output } = runPatches(...args);
  assert.equal(status, 0, output);
  return output;
}

function expectFailure(pattern: RegExp, ...args: string[]): void {
  const { status, output } = runPatches(...args);
  assert.equal(status, 1, output);
  assert.match(output, pattern);
}

function checkRealSeries(engine?: string): void {
  const patches = scratchFolder();
  const workspace = scratchFolder();
  cpSync(PATCHES, patches, { recursive: true });
  expectSuccess('unpack', workspace, '--patches', patches, ...(engine ? ['--engine', engine] : []));
  assert.equal(expectSuccess('save', workspace), 'No patch changed.\n', 'run `npm run patches`');
  assert.deepEqual(readTree(patches), readTree(PATCHES));

  const built = readTree(configureEngine(PATCHES, engine).folder, SOURCES);
  const unpacked = readTree(workspace, SOURCES);
  assert.deepEqual(Object.keys(built).sort(), Object.keys(unpacked).sort());
  for (const [file, text] of Object.entries(unpacked)) assert.ok(built[file] === text, `the build's ${file} differs`);
}

describe('refreshing changes nothing, and unpacks what the build compiles', () => {
  test('for the pinned engine', () => checkRealSeries());
  test('for 0.16.2', NEEDS_OTHER_ENGINE, () => checkRealSeries(OTHER_ENGINE));
});

class Toy {
  readonly engine = scratchFolder(toyEngine());
  readonly workspace = scratchFolder();
  readonly patches = scratchFolder({
    '01-one.patch': toyPatch(0, 1),
    'pinned/01-one.patch': toyPatch(1, 2),
    '1.2.3/02-three.patch': toyPatch(1, 3),
  });

  options(engineOption = '--pinned'): string[] {
    return ['--patches', this.patches, engineOption, this.engine];
  }

  read(name: string): string {
    return readFileSync(join(this.patches, name), 'utf8');
  }

  git(...args: string[]): void {
    succeed('git', ['-c', 'user.name=test', '-c', 'user.email=', ...args], { cwd: this.workspace });
  }
}

function edit(folder: string, from: string, to: string): void {
  const path = join(folder, 'quickjs.c');
  const text = readFileSync(path, 'utf8');
  assert.ok(text.includes(from));
  writeFileSync(path, text.replace(from, to));
}

test('refresh makes offsets exact, and gives a hunk the context that tells two places apart', () => {
  const toy = new Toy();
  assert.equal(expectSuccess(...toy.options()), 'Changed 01-one.patch\nChanged pinned/01-one.patch\n');
  assert.equal(
    toy.read('01-one.patch'),
    toyPatch(0, 1).replace('-90,11 +90,11 @@', '-12,11 +12,11 @@ int first(void)'),
  );
  assert.equal(toy.read('1.2.3/02-three.patch'), toyPatch(1, 3));
  assert.equal(expectSuccess('refresh', ...toy.options()), 'No patch changed.\n');
});

test('save writes an edited patch and a new one, and removes a dropped one', () => {
  const toy = new Toy();
  expectSuccess('unpack', toy.workspace, ...toy.options());
  toy.git('reset', '--hard', 'HEAD^');
  edit(toy.workspace, 'return 1', 'return 7');
  expectFailure(/not committed/, 'save', toy.workspace);
  toy.git('commit', '--all', '--amend', '--no-edit');
  edit(toy.workspace, 'return 0', 'return 8');
  for (const [message, problem] of [
    ['Return 8', /must be NN-name\.patch or pinned/],
    ['00-eight.patch', /00-eight\.patch must come earlier/],
    ['05-eight.patch', /needs a description/],
  ] as const) {
    toy.git('commit', '--all', '--message', message);
    expectFailure(problem, 'save', toy.workspace);
    toy.git('reset', 'HEAD^');
  }
  assert.equal(toy.read('01-one.patch'), toyPatch(0, 1));

  toy.git('commit', '--all', '--message', '05-eight.patch\n\nReturn 8.');
  expectSuccess('save', toy.workspace);
  assert.match(toy.read('01-one.patch'), /^Return 1\.\n\n--- a.*\n\+ {4}return 7;/s);
  assert.match(toy.read('05-eight.patch'), /^Return 8\.\n\n--- a.*\n\+ {4}return 8;/s);
  assert.ok(!existsSync(join(toy.patches, 'pinned/01-one.patch')));
});

test('on a newer engine it names the hunk that fails, and goes on once that is mended', () => {
  const toy = new Toy();
  edit(toy.engine, 'int second(void)', 'long second(void)');
  rmSync(join(toy.patches, 'pinned/01-one.patch'));
  const failure = /01-one\.patch does not apply:\n {2}hunk 1 of 1 fits nowhere in quickjs\.c: @@ -90,11/;
  expectFailure(failure, 'unpack', toy.workspace, ...toy.options());
  expectFailure(/half applied/, 'save', toy.workspace);
  expectFailure(/rejected\.diff/, 'continue', toy.workspace);
  edit(toy.workspace, 'return 0', 'return 1');
  rmSync(join(toy.workspace, 'rejected.diff'));
  expectSuccess('continue', toy.workspace);
  assert.equal(expectSuccess('save', toy.workspace), 'Changed 01-one.patch\n');
  assert.equal(expectSuccess(...toy.options()), 'No patch changed.\n');
});

test('a hunk that fits two places is not guessed at', () => {
  const toy = new Toy();
  const short = toyPatch(0, 1).replace(/,11/g, ',7').replace(' int second(void)\n {\n', '').replace(' }\n \n', '');
  writeFileSync(join(toy.patches, '01-one.patch'), short);
  expectFailure(/hunk 1 of 1 fits 2 places/, 'unpack', toy.workspace, ...toy.options());
});

test("another engine's workspace writes that engine's patches alone", () => {
  const toy = new Toy();
  expectSuccess('unpack', toy.workspace, ...toy.options('--engine'));
  assert.equal(expectSuccess('save', toy.workspace), 'Changed 1.2.3/02-three.patch\n');
  toy.git('reset', '--hard', 'HEAD^');
  edit(toy.workspace, 'return 1', 'return 7');
  toy.git('commit', '--all', '--amend', '--no-edit');
  expectFailure(/01-one\.patch is shared, and differs/, 'save', toy.workspace);
  assert.equal(toy.read('01-one.patch'), toyPatch(0, 1));
});

test('bad input is named', () => {
  const toy = new Toy();
  expectFailure(/^Usage/, 'save');
  expectFailure(/is not empty/, 'unpack', toy.engine, ...toy.options());
  expectFailure(/was not made by "unpack"/, 'save', toy.engine);
  expectFailure(/not a quickjs-ng source tree/, '--engine', toy.workspace);
  expectFailure(/no series for quickjs-ng 1\.2\.3/, '--engine', toy.engine);
  writeFileSync(join(toy.patches, '01-one.patch'), toyPatch(0, 1).replace('+    return 1;\n', '+    1;\n+    2;\n'));
  expectFailure(/^01-one\.patch: /, 'unpack', toy.workspace, ...toy.options());
});

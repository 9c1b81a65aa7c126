// The engine's patches agree with the table in their README, and each says whether upstream has its fault.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../support/project.ts';

const FOLDER = join(ROOT, 'engine/patches');
const paths = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((path) => path.endsWith('.patch'));

const rows = readFileSync(join(FOLDER, 'README.md'), 'utf8')
  .split('\n')
  .filter((line) => /^\| \d\d /.test(line))
  .map((line) => {
    const [title, , engines, tests] = line.slice('| '.length, -' |'.length).split(' | ');
    return { file: `${title.replace(' ', '-')}.patch`, engines, tests };
  });

function enginesOf(file: string): string {
  const folders = paths.filter((path) => basename(path) === file).map(dirname);
  return folders.includes('.') || folders.length > 1 ? 'both' : folders[0];
}

test('the table lists each patch once, in order, with the engines that get it', () => {
  const files = [...new Set(paths.map((path) => basename(path)))].sort();
  assert.deepEqual(
    rows.map(({ file, engines }) => `${file}: ${engines}`),
    files.map((file) => `${file}: ${enginesOf(file)}`),
  );
});

test('the table names tests that exist', () => {
  for (const { file, tests } of rows) {
    const names = [...tests.matchAll(/`(.+?)`/g)].map((match) => match[1]);
    assert.ok(names.length > 0, `${file} has no test`);
    for (const name of names) {
      const isThere = ['_test.c', '.c', '.test.ts'].some((end) => existsSync(join(ROOT, 'tests', name + end)));
      assert.ok(isThere, `${file}: there is no test ${name}`);
    }
  }
});

test('each patch says whether upstream has the fault, and upstream gets none that it does not need', () => {
  const verdict =
    /^Upstream: [\d.]+ (has this fault|has part of this fault|does not have this fault|has no such function)\./m;
  for (const path of paths) {
    const [description] = readFileSync(join(FOLDER, path), 'utf8').split(/^--- a\//m);
    const found = verdict.exec(description);
    assert.ok(found, `${path} needs a line that matches ${verdict}`);
    assert.ok(dirname(path) === 'pinned' || !found[1].startsWith('does not'), `${path} belongs in pinned/`);
  }
});

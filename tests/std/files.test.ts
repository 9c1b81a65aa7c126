import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scratchFolder, succeed } from '../support/project.ts';

test('the file operations of the tjs global', () => {
  const folder = scratchFolder({ 'kinds/file': 'hello', 'tree/inner/deep/file': '', huge: '' });
  mkdirSync(join(folder, 'kinds/folder'));
  succeed('mkfifo', [join(folder, 'kinds/fifo')]);
  const links = { 'kinds/link': 'file', 'tree/inner/out': '../../kinds', 'link-to-kinds': 'kinds', loop: 'loop' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  utimesSync(join(folder, 'kinds/file'), 0, new Date('2020-02-03T04:05:06.500Z'));
  truncateSync(join(folder, 'huge'), 2 ** 31);

  const script = join(import.meta.dirname, 'fixtures/files.js');
  assert.match(
    succeed(process.env.TJS, ['run', script], { cwd: folder, timeout: 120_000 }),
    /^[1-9]\d* passed, 0 failed/,
  );
});

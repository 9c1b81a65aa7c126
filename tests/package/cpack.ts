// The .tar.gz and the .deb, unpacked and used.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BUILD_DIR, scratchFolder, succeed } from '../support/project.ts';
import { checkWithFindPackage, checkWithPkgConfig, findFile } from './support.ts';

function pack(generator, pattern) {
  const cwd = scratchFolder();
  succeed('cpack', ['--config', join(BUILD_DIR, 'CPackConfig.cmake'), '-G', generator, '-B', cwd], { cwd });
  return findFile(cwd, pattern);
}

/** Returns the libraries that the package says it opens, having compared them with the names in its code. */
function checkDocuments(prefix) {
  const read = (name) => readFileSync(join(prefix, 'share/doc/txiki', name), 'utf8');
  assert.match(read('licenses/libtxiki.txt'), /MIT License/);
  assert.match(read('licenses/quickjs-ng.txt'), /Fabrice Bellard/);
  if (readFileSync(findFile(prefix, /libtxiki\.(a|so)$/)).includes('SQLite format 3')) {
    assert.match(read('licenses/sqlite.txt'), /public domain/);
  }
  for (const name of ['web-streams-polyfill', 'tr46', 'sucrase', 'ts-morph']) {
    assert.match(read('licenses/npm-packages.txt'), new RegExp(`==== ${name} .* ====\n\n.`));
  }

  const declared = read('system-libraries.txt').match(/^lib.*/gm) ?? [];
  const programs = [join(prefix, 'bin/tjs'), findFile(prefix, /libtxiki\.(a|so)$/)];
  const linked = succeed('ldd', [programs[0]]);
  const named = programs.flatMap((file) => readFileSync(file, 'latin1').match(/lib[a-z0-9]+\.so\.\d+(?=\0)/g) ?? []);
  const stems = (names) => [...new Set(names.map((name) => name.split('.')[0]))].sort();
  assert.deepEqual(stems(declared), stems(named.filter((name) => !linked.includes(name))));
  for (const name of declared) assert.ok(named.includes(name), name);
  return declared;
}

test('the .tar.gz', () => {
  const prefix = scratchFolder();
  succeed('tar', ['-xzf', pack('TGZ', /^libtxiki-.*\.tar\.gz$/), '--strip-components=1', '-C', prefix]);
  checkDocuments(prefix);
  checkWithPkgConfig(prefix);
});

test('the .deb', { skip: spawnSync('dpkg-shlibdeps', ['--version']).status !== 0 && 'there is no dpkg-dev' }, () => {
  const deb = pack('DEB', /^libtxiki_.*\.deb$/);
  const root = scratchFolder();
  succeed('dpkg-deb', ['--extract', deb, root]);
  const field = (name) => succeed('dpkg-deb', ['--field', deb, name]).trim();
  assert.match(field('Depends'), /libc6 .*libuv1/);
  const opened = checkDocuments(join(root, 'usr'));
  const recommended =
    opened.length > 0 ? succeed('dpkg-query', ['--listfiles', ...field('Recommends').split(', ')]) : '';
  for (const name of opened) assert.ok(recommended.includes(`/${name}\n`), name);
  checkWithFindPackage(join(root, 'usr'));
});

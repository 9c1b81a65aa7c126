// compatibility.txt lists what compiled hosts rely on: a line in it must never change or go. With UPDATE=1 in the
// environment, this adds the lines that are new.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BUILD_DIR, ROOT, succeed } from '../support/project.ts';

const LIST = join(import.meta.dirname, 'compatibility.txt');

function exportedSymbols() {
  const library = join(BUILD_DIR, 'tests/package/libtxiki_shared.so');
  const names = succeed('nm', ['--dynamic', '--defined-only', '--format=just-symbols', library]).split('\n');
  return names.filter((name) => name.startsWith('TJS_')).map((name) => `symbol ${name}`);
}

function askClang(...options) {
  const headers = readdirSync(join(ROOT, 'include/txiki')).filter((name) => name.endsWith('.h') && name !== 'glib.h');
  const input = ['#include <txiki.h>', ...headers.map((name) => `#include <txiki/${name}>`)].join('\n');
  const folders = [join(ROOT, 'include'), join(BUILD_DIR, 'quickjs-include')].map((folder) => `-I${folder}`);
  return succeed('clang', ['-xc', '-fsyntax-only', ...folders, ...options, '-'], { input });
}

function layouts() {
  return askClang('-Xclang', '-fdump-record-layouts-complete')
    .split('*** Dumping AST Record Layout')
    .flatMap((record) => {
      const name = /^ +0 \| struct (TJS\w+)$/m.exec(record)?.[1];
      if (!name) return [];
      const fields = [...record.matchAll(/^ +(\d+) \| {3}(\S.*) (\w+)$/gm)].map(
        ([, offset, type, field]) => `field ${name}.${field} at ${offset}: ${type.replace(/ \(unnamed[^)]*\)/, '')}`,
      );
      const mayGrow = name === 'TJSError' || fields[0].includes('.version ');
      return mayGrow ? fields : [...fields, `size ${name} ${/sizeof=(\d+)/.exec(record)[1]}`];
    });
}

function constants() {
  const flags = [...askClang('-E', '-dM').matchAll(/^#define (TJS_\w+) (\(1u << \d+\))$/gm)];
  const lines = flags.map(([, name, value]) => `flag ${name} ${value}`);
  for (const declaration of askClang('-Xclang', '-ast-dump').split('-EnumDecl ').slice(1)) {
    let value = -1;
    for (const [, name, given] of declaration.matchAll(
      /EnumConstantDecl .* (\w+) 'int'(?:\n.*\n.*value: Int (\d+))?/g,
    )) {
      value = given ? Number(given) : value + 1;
      if (name.startsWith('TJS_')) lines.push(`enum ${name} ${value}`);
    }
  }
  return lines;
}

const skip = !['x64', 'arm64'].includes(process.arch) && 'the offsets are those of 64-bit systems';

test('no symbol, field or constant is removed or moved, and each is on the list', { skip }, () => {
  const current = [...exportedSymbols(), ...layouts(), ...constants()];
  const listed = readFileSync(LIST, 'utf8').split('\n').filter(Boolean);
  const missingFrom = (lines, others) => others.filter((line) => !lines.includes(line));
  assert.deepEqual(missingFrom(current, listed), [], 'these were removed or moved');
  const added = missingFrom(listed, current);
  if (process.env.UPDATE) writeFileSync(LIST, `${[...listed, ...added].sort().join('\n')}\n`);
  else assert.deepEqual(added, [], `these are new: run this test with UPDATE=1 to list them\n${added.join('\n')}`);
});

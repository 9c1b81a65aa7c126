// Compiles or runs each code block of the README and docs/, against an install in ~/.local. See blocks.ts.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { BUILD_DIR, ROOT, scratchFolder, succeed } from '../support/project.ts';
import { asTranslationUnit, findBlocks, findHiddenFiles } from './blocks.ts';

const home = scratchFolder();
const prefix = join(home, '.local');
succeed('cmake', ['--install', BUILD_DIR, '--prefix', prefix]);
const env = {
  ...process.env,
  HOME: home,
  PATH: `${prefix}/bin:${process.env.PATH}`,
  PKG_CONFIG_PATH: `${prefix}/lib/pkgconfig:${prefix}/lib64/pkgconfig`,
  LD_LIBRARY_PATH: `${prefix}/lib:${prefix}/lib64`,
  QT_QPA_PLATFORM: 'offscreen',
};
const shell = (cwd, script) => succeed('bash', ['-ec', script], { cwd, env, timeout: 200_000 });

function save(cwd, name, text) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), text);
  return name;
}

/** For the headers that need more than the library, the pkg-config module. */
const ADAPTERS = { 'txiki/qt.hpp': 'Qt6Core', 'txiki/glib.h': 'glib-2.0' };

function checkNative(block, cwd, context) {
  const modules = Object.keys(ADAPTERS).flatMap((header) => (block.code.includes(header) ? ADAPTERS[header] : []));
  if (modules.length > 0 && spawnSync('pkg-config', modules).status !== 0) return context.skip(`needs ${modules}`);
  const compiler = `${block.language === 'c' ? 'cc -std=gnu11' : 'c++ -std=c++17'} -fPIC -Wall -Werror -Wno-unused`;
  const isProgram = /^int main\(/m.test(block.code);
  const file = save(cwd, `block.${block.language}`, isProgram ? block.code : asTranslationUnit(block));
  const flags = `-iquote generated $(pkg-config --cflags ${isProgram ? '--libs' : ''} txiki ${modules.join(' ')})`;
  // A saved program is one of a project's files, which the page's commands build.
  shell(cwd, `${compiler} ${file} ${flags} ${isProgram && !block.file ? '-o block && ./block' : '-fsyntax-only'}`);
}

function checkScript(block, cwd) {
  const text = block.given + block.code;
  if (block.file?.endsWith('.idl.ts') || /@module /.test(text)) {
    shell(cwd, `txiki-bindgen ${save(cwd, block.file ?? 'm.idl.ts', text)} --out generated`);
    return;
  }
  const isAmbient = /^declare module /m.test(text);
  const file = save(cwd, isAmbient ? 'block.d.ts' : `block.m${block.language}`, text);
  const compilerOptions = { target: 'esnext', module: 'preserve', lib: ['esnext'], types: [], strict: false };
  const files = [file, join(prefix, 'share/txiki/types/index.d.ts')];
  save(cwd, 'block.json', JSON.stringify({ compilerOptions, files, include: ['generated/*.d.ts'] }));
  const options = ['-p', 'block.json', '--noEmit', '--checkJs', '--skipLibCheck'];
  const { stdout, stderr } = spawnSync(join(ROOT, 'node_modules/.bin/tsc'), options, { cwd, encoding: 'utf8' });
  // A fragment may import files and URLs that stand for the reader's own.
  const errors = (stdout + stderr)
    .split('\n')
    .filter((line) => line && !/Cannot find module '(?!tjs:|app:)/.test(line));
  assert.deepEqual(errors, []);
  if (block.isRun) shell(cwd, `tjs run ${file}`);
}

function checkCMake(block, cwd) {
  const head = /^project\(/m.test(block.code) ? '' : 'project(block C)\nfind_package(txiki REQUIRED)\n';
  save(cwd, 'CMakeLists.txt', `cmake_minimum_required(VERSION 3.21)\n${head}${block.given}${block.code}`);
  // The project is only configured, so a source that the page does not show can be empty.
  for (const name of (block.given + block.code).match(/\b\w+\.(c|cpp|idl\.ts)\b/g) ?? []) {
    if (!existsSync(join(cwd, name))) save(cwd, name, '');
  }
  shell(cwd, 'cmake -B block-build');
}

function checkCommands(block, cwd) {
  if (block.isRun) shell(cwd, block.code);
  else succeed('bash', ['-n'], { input: block.code });
}

/** Lines that start with `$` are commands, and the others what those print. */
function checkSession(block, cwd) {
  const commands = block.code.match(/(?<=^\$ ).*/gm).join('\n');
  if (!block.isRun) return checkCommands({ code: commands }, cwd);
  const printed = shell(cwd, `exec 2>&1\n${commands}`);
  const expected = block.code.replaceAll(/^\$ .*\n/gm, '');
  assert.equal(printed.slice(printed.length - expected.length), expected, printed);
}

function checkQml(block, cwd, context) {
  const host = join(BUILD_DIR, 'examples/qml-host/qml-host');
  if (!existsSync(host)) return context.skip('needs Qt');
  succeed(host, ['--check', save(cwd, 'block.qml', block.code)], { cwd, env });
}

const CHECKS = {
  c: checkNative,
  cpp: checkNative,
  js: checkScript,
  ts: checkScript,
  cmake: checkCMake,
  sh: checkCommands,
  console: checkSession,
  qml: checkQml,
  json: (block) => JSON.parse(block.code),
};

const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
for (const page of ['README.md', ...pages.map((name) => `docs/${name}`)]) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  const cwd = scratchFolder(findHiddenFiles(text));
  const blocks = findBlocks(text);
  describe(page, () => {
    assert.equal(2 * blocks.length, text.match(/^ *```/gm)?.length ?? 0, 'a block was not found');
    for (const block of blocks.filter(({ language }) => language !== '' && language !== 'text')) {
      test(`${page}:${block.line}, ${block.language}`, (context) => {
        assert.ok(block.language in CHECKS, 'there is no check for this language');
        if (block.file) save(cwd, block.file, block.code);
        CHECKS[block.language](block, cwd, context);
      });
    }
  });
}

// What the generator writes: C for every compiler, and typings for editors.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, ts } from 'ts-morph';
import { ROOT, scratchFolder } from '../support/project.ts';
import { checkSyntax, generate, isInstalled, read } from './support.ts';

// A copy, so that no node_modules or tsconfig.json is in reach.
const folder = scratchFolder();
cpSync(join(ROOT, 'tests/bindings/fixtures'), folder, { recursive: true, filter: (file) => !/\.[ch]$/.test(file) });
const files = ['values', 'objects', 'plugin', 'async', 'raw/odd-names', 'raw/corners'].map((name) => `${name}.idl.ts`);
generate(folder, ...files, '--out', 'out', '--stubs');
const out = join(folder, 'out');
const written = (suffix) => readdirSync(out).filter((name) => name.endsWith(suffix));

for (const [c, cpp] of [
  ['gcc', 'g++'],
  ['clang', 'clang++'],
]) {
  test(`glue and stubs are clean C11 for ${c}`, { skip: !isInstalled(c) }, () => {
    assert.equal(written('.c').length, 2 * files.length);
    checkSyntax(c, out, '-std=c11', '-Wmissing-prototypes', ...written('.c'));
  });

  test(`the headers are clean C++ for ${cpp}, all in one file`, { skip: !isInstalled(cpp) }, () => {
    const includes = written('.h').map((name) => `#include "${name}"\n`);
    writeFileSync(join(out, 'all.cpp'), [...includes, ...includes].join(''));
    checkSyntax(cpp, out, '-std=c++17', 'all.cpp');
  });
}

test('the output does not depend on the folder, or on the other files of a run', () => {
  generate(
    ROOT,
    ...files.toReversed().map((file) => `tests/bindings/fixtures/${file}`),
    '--out',
    join(folder, 'again'),
  );
  for (const name of readdirSync(join(folder, 'again')))
    assert.equal(read(folder, 'again', name), read(out, name), name);
});

test('members and constants are in the order in which they were written', () => {
  const header = read(out, 'corners.h').replace(/\s+/g, ' ');
  for (const text of [
    'CORNERS_FILL_Z = 0, CORNERS_FILL_A = 1,',
    'struct corners_Derived { TJSString id; corners_Color color; double extra; };',
    'struct corners_GR { double p; double q; };',
    'struct corners_BoxFill { corners_OptionalFill value; corners_FillArray list; };',
    'typedef corners_BaseArray corners_Path;',
    '#define CORNERS_NEG (-1.5)',
  ]) {
    assert.ok(header.includes(text), text);
  }
});

test("a name that the glue needs gets an underscore in the host's function", () => {
  const header = read(out, 'corners.h');
  for (const name of ['register', 'Hash_finalize', 'Hash_dispose', 'Hash_wrap']) {
    assert.ok(header.includes(` corners_${name}(`) && header.includes(` corners_${name}_(TJSCall`), name);
  }
});

test('doc comments reach the header and the typings', () => {
  for (const name of ['async.h', 'async.d.ts']) assert.match(read(out, name), /Stays pending until unpark\(\)\./);
  for (const name of ['odd-names.h', 'odd-names.d.ts'])
    assert.match(read(out, name), /"quotes", größe, 日本語 and 😀\./);
  assert.match(read(out, 'corners.h'), /\/\*\* A base\. \*\/\nstruct corners_Base/);
  assert.doesNotMatch(read(out, 'values.h'), /@cname|@worker|@module/);
});

function consumer(source) {
  const project = new Project({
    compilerOptions: { strict: true, target: ts.ScriptTarget.ESNext, lib: ['lib.es2022.d.ts'], types: [] },
  });
  for (const name of written('.d.ts')) project.addSourceFileAtPath(join(out, name));
  return { project, file: project.createSourceFile(join(out, 'main.ts'), source) };
}

test('the typings stand alone, accept what works and refuse what does not', () => {
  const { project, file } = consumer(`
    import { Account, digest } from 'test:async';
    import main, { type Color } from 'test:corners';
    import { Circle, names, Polygon, Token } from 'test:objects';
    import * as odd from 'test:odd"names';
    import { Star } from 'test:plugin';
    import { Level, measure, showEnums } from 'test:values';
    using circle = new Circle(1);
    const text: string = names([circle, new Star(5)]) + measure(1, 2) + showEnums('none', Level.Low, null!, 7);
    const xs: number[] = [...new Polygon(3)].map((point) => point.x + odd.delete(1));
    const bytes: Promise<Uint8Array> = digest(new Uint8Array(1), text);
    const color: Color = 'red';
    main([], xs.length);
    new Account('1');
    showEnums('dotted', Level.Low, null!, 7);
    circle.sides = 1;
    new Token();
    import { type u32 } from 'test:values';
  `);
  const problems = project.getPreEmitDiagnostics().map((each) => [each.getSourceFile() === file, each.getLineNumber()]);
  assert.deepEqual(
    problems,
    [14, 15, 16, 17, 18].map((line) => [true, line]),
  );
  const service = project.getLanguageService().compilerObject;
  const hover = service.getQuickInfoAtPosition(file.getFilePath(), file.getFullText().lastIndexOf('digest'));
  assert.match(ts.displayPartsToString(hover?.documentation), /Waits for the gate\./);
});

test("the generator's own libtxiki/idl has the types of types/idl.d.ts", () => {
  const names = [...read(ROOT, 'types/idl.d.ts').matchAll(/^export (?:type|interface) (\w+)/gm)].map(
    (match) => match[1],
  );
  const parameters = names.map((name, index) => `a${index}: ${name}`);
  const source = (from) =>
    `/** @module m */ import type { ${names} } from '${from}'; export declare function f(${parameters}): void;`;
  const cwd = scratchFolder({
    'own.idl.ts': source('libtxiki/idl'),
    'published.idl.ts': source('./idl.js'),
    'idl.d.ts': read(ROOT, 'types/idl.d.ts'),
  });
  generate(cwd, 'own.idl.ts', 'published.idl.ts', '--out', '.');
  const parametersIn = (name) => /_f\(([^)]*)\)/.exec(read(cwd, name))[1].trim().replace(/\s+/g, ' ');
  assert.equal(parametersIn('own.h'), parametersIn('published.h'));
  assert.match(
    parametersIn('own.h'),
    /int8_t a0, uint8_t a1, .* uint64_t a7, float a8, double a9, TJSAbortSignal \*a10$/,
  );
});

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { NEEDS_PATCHES } from '../support/project.ts';
import { assertIncludes, Project } from './support.ts';

test('every spelling of a file reaches one instance', async () => {
  const project = new Project({ 'dir é/日本 x.js': 'console.log("ran"); export default {}' });
  symlinkSync('dir é', `${project.path}/link`);
  const path = `${project.path}/dir é/日本 x.js`;
  const spellings = [
    './dir é/日本 x.js',
    './dir%20%C3%A9/日本%20%78.js',
    './dir é/../dir é//日本 x.js',
    './link/日本 x.js',
    path,
    `file://${path}`,
    `file://localhost${path}`,
    pathToFileURL(path).href,
  ];
  const imports = spellings.map((specifier, index) => `import m${index} from '${specifier}';`).join('\n');
  const all = `[${spellings.map((_, index) => `m${index}`)}, (await import('${path}')).default]`;
  project.write({ 'main.js': `${imports} console.log(new Set(${all}).size)` });
  assert.equal(await project.output(), 'ran\n1');
});

test('a query or a fragment makes another instance, with its own import.meta', async () => {
  const project = new Project({
    'main.js': `import './a.js'; import './a.js?v=1'; import './a.js#x'; import './a.js?v=1';`,
    'a.js': `console.log(import.meta.url.split('/').pop(), import.meta.basename)`,
  });
  assert.equal(await project.output(), 'a.js a.js\na.js?v=1 a.js\na.js#x a.js');
});

test('import.meta describes the file', async () => {
  const show = 'console.log(JSON.stringify({ ...import.meta, resolve: import.meta.resolve("../n o.js") }));';
  const project = new Project({ 'a b/100% #1?.js': `import './é.js'; ${show}`, 'a b/é.js': show });
  const expected = (basename: string, main: boolean) => {
    const path = `${project.path}/a b/${basename}`;
    const resolve = `file://${project.path}/n%20o.js`;
    return { url: pathToFileURL(path).href, main, resolve, path, dirname: `${project.path}/a b`, basename };
  };
  const lines = (await project.output(['run', 'a b/100% #1?.js'])).split('\n');
  assert.deepEqual(
    lines.map((line) => JSON.parse(line)),
    [expected('é.js', false), expected('100% #1?.js', true)],
  );
});

test('a linked main module imports from beside its real file', async () => {
  const project = new Project({ 'lib/main.js': 'import "./a.js"; console.log(import.meta.main)', 'lib/a.js': '' });
  symlinkSync('lib/main.js', `${project.path}/tool`);
  assert.equal(await project.output(['run', 'tool']), 'true');
});

test('an error names the specifier, the importer, the path and the place', async () => {
  const project = new Project({ 'main.js': 'import "./lib/a.js"', 'lib/a.js': '// "../x.js"\n  import "../x.js";' });
  const [first] = (await project.failure()).split('\n');
  const importer = `${project.path}/lib/a.js`;
  const reason = `${project.path}/x.js: no such file or directory`;
  assert.equal(first, `${importer}:2:10: TypeError: Cannot import "../x.js" from ${importer}: ${reason}`);
});

test('a long message is not cut', async () => {
  const name = `${'folder/'.repeat(60)}end.js`;
  assertIncludes(await new Project().failure(['eval', `import './${name}'`]), `${name}: no such file`);
});

test('an error says what would have worked', async () => {
  const project = new Project({ 'a.js': '', 'b.ts': '', 'c.json': '1', 'lib/index.js': '', 'n#1.js': '' });
  const hints = {
    'a.js': './a.js',
    a: './a.js',
    './b.js': './b.ts',
    './c': './c.json',
    './lib/': './lib/index.js',
    './n#1.js': './n%231.js',
  };
  for (const [specifier, hint] of Object.entries(hints)) {
    assertIncludes(await project.failure(['eval', `import '${specifier}'`]), `Did you mean "${hint}"?`);
  }
  assert.doesNotMatch(await project.failure(['eval', 'import "./z"']), /Did you mean/);
});

test('what cannot be a module is refused by name', async () => {
  const project = new Project();
  execFileSync('mkfifo', [`${project.path}/pipe.js`]);
  const reasons = {
    './pipe.js': 'is no regular file',
    'tjs:nothing': 'there is no built-in module tjs:nothing',
    'tjs:strip-types': 'there is no built-in module',
    'native/timers': 'bare specifier',
    'ftp://127.0.0.1/a.js': 'nothing loads the scheme "ftp:"',
    'file://elsewhere/a.js': 'names no file on this machine',
    'data:nothing': 'needs a comma',
    'data:;base64,*': 'not valid base64',
  };
  for (const [specifier, reason] of Object.entries(reasons)) {
    assertIncludes(await project.failure(['eval', `import '${specifier}'`]), reason);
  }
});

test('a missing export is reported at the statement that wants it', async () => {
  const project = new Project({
    'main.js': 'import "./a.js"',
    'a.js': 'import { gone } from "./c.js";\nimport { here,\n  gone as g } from "./b.js";',
    'b.js': 'export const here = 1',
    'c.js': 'export const gone = 1',
    'r.js': '\nexport { gone } from "./b.js"',
  });
  assertIncludes(await project.failure(), `${project.path}/a.js:3:3: SyntaxError: Cannot import "./b.js"`, "'gone'");
  assertIncludes(await project.failure(['eval', 'await import("./r.js")']), `${project.path}/r.js:2:10: SyntaxError`);
});

test('a missing export is placed whatever its name, and only in the module that failed', NEEDS_PATCHES, async () => {
  const long = 'gone'.repeat(30);
  const others = Array.from({ length: 20 }, (_, index) => `other${index}.js`);
  const project = new Project({
    'b.js': 'export const here = 1',
    'long.js': `\nimport { ${long} } from "./b.js"`,
    'main.js': ['a.js', ...others].map((name) => `import "./${name}";`).join(''),
    ...Object.fromEntries(['a.js', ...others].map((name) => [name, 'import { gone } from "./b.js"'])),
  });
  assertIncludes(await project.failure(['run', 'long.js']), `${project.path}/long.js:2:10: SyntaxError: Cannot import`);
  assertIncludes(await project.failure(), `${project.path}/a.js:1:10: SyntaxError: Cannot import`);
});

test('cycles, self-imports and top-level await run in the standard order', async () => {
  const project = new Project({
    'main.js':
      'import "./a.js"; import "./c.js"; import * as me from "./main.js"; export const x = 1; console.log(me.x)',
    'a.js': 'import "./b.js"; console.log("a")',
    'b.js': 'import "./a.js"; await 0; console.log("b")',
    'c.js': 'console.log("c")',
  });
  assert.equal(await project.output(), 'c\nb\na\n1');
});

test('every member of a cycle that failed fails again, and safely', async () => {
  const project = new Project({
    'main.js': `for (const name of 'abcabdc') console.log(await import('./' + name + '.js').then(() => 'ok', (e) => e.name))`,
    'a.js': 'import "./b.js"; import "./d.js"; import "./bad.js";',
    'b.js': 'import "./c.js";',
    'c.js': 'import "./b.js"; import "./a.js";',
    'd.js': 'import "./c.js";',
    'bad.js': 'let let',
  });
  assert.deepEqual((await project.output()).split('\n'), Array(7).fill('SyntaxError'));
});

test('a module that throws does so once, and a caught import is no unhandled rejection', async () => {
  const project = new Project({
    'main.js': `const load = () => import('./a.js').catch((e) => e); console.log((await load()) === (await load()))`,
    'a.js': 'console.log("ran"); throw new Error("no")',
  });
  assert.equal(await project.output(), 'ran\ntrue');
});

test('data: URLs are modules', async () => {
  const main = `import a from 'data:text/javascript,export default "%C3%A9"';
    import b from 'data:application/json;base64,${btoa('[1,2]')}'; import c from 'data:,%FF' with { type: 'bytes' };
    console.log(a, b.length, c[0])`;
  assert.equal(await new Project().output(['eval', main]), 'é 2 255');
});

test('a graph may be wide, and a chain past the stack limit is an error', async () => {
  const names = Array.from({ length: 1000 }, (_, index) => index);
  const project = new Project({
    'main.js': `${names.map((n) => `import a${n} from './w${n}.js';`).join('')} console.log(a999)`,
    ...Object.fromEntries(names.map((n) => [`w${n}.js`, `export default ${n}`])),
    ...Object.fromEntries(names.map((n) => [`c${n}.js`, n < 999 ? `import './c${n + 1}.js'` : 'console.log("end")'])),
  });
  assert.equal(await project.output(), '999');
  assert.equal(await project.output(['run', 'c0.js']), 'end');
  assertIncludes(await project.failure(['--stack-size=128K', 'run', 'c0.js']), 'Maximum call stack size exceeded');
});

test('a file past the size limit is refused', async () => {
  const project = new Project({
    'main.js': 'import "./big.js"',
    'big.js': ' '.repeat(1025),
    'fits.js': ' '.repeat(1024),
  });
  assertIncludes(
    await project.failure(['run', '--import-limit', '1K', 'main.js']),
    '1025 bytes, past the limit of 1024',
  );
  assert.equal(await project.output(['run', '--import-limit', '1K', 'fits.js']), '');
});

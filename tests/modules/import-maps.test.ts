import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { assertIncludes, type Files, Project, redirect, serve } from './support.ts';

function withMap(map: unknown, code: string, files: Files = {}) {
  const project = new Project({ ...files, 'map.json': typeof map === 'string' ? map : JSON.stringify(map) });
  const args = ['--import-map', 'map.json', 'eval', code];
  return {
    project,
    run: () => project.run(args),
    output: () => project.output(args),
    failure: () => project.failure(args),
  };
}

const digest = (algorithm: string, text: string) =>
  `${algorithm}-${createHash(algorithm).update(text).digest('base64')}`;

test('URL keys and their prefixes replace paths and URLs, for import() and import.meta.resolve too', async () => {
  const imports = { './old.js': './new.js', 'http://127.0.0.1:1/lib/': './vendor/', a: './new.js' };
  const code = `import a from './x/../old.js'; const b = await import('http://127.0.0.1:1/lib/b.js');
    console.log(a, b.default, import.meta.resolve('a').endsWith('/new.js'))`;
  const files = { 'new.js': 'export default "new"', 'vendor/b.js': 'export default "vendored"' };
  assert.equal(await withMap({ imports }, code, files).output(), 'new vendored true');
});

test('a null entry blocks, with no fallback, and a prefix cannot be left', async () => {
  const map = { imports: { './a.js': null, b: './a.js', 'lib/': './lib/' }, scopes: { './': { b: null } } };
  const failure = (specifier: string) => withMap(map, `import '${specifier}'`, { 'a.js': '' }).failure();
  assertIncludes(await failure('./a.js'), 'the import map blocks it');
  assertIncludes(await failure('b'), 'the import map blocks it');
  assertIncludes(await failure('lib/../a.js'), 'no path below');
});

test('an invalid entry gets a warning that says what to write', async () => {
  const map = { imports: { a: 'vendor/a.js', 'b/': './b.js', c: 1 }, import: {} };
  const { code, stderr } = await withMap(map, '').run();
  assert.equal(code, 0);
  assertIncludes(
    stderr,
    '"a" is blocked: its address must be a URL or start with "./"',
    '"b/" is blocked',
    '"c"',
    '"import"',
  );
});

test('a map of the wrong shape is an error that names the file', async () => {
  const cases = {
    '[]': 'must be a JSON object',
    '{"imports": []}': '"imports" must be',
    '{"scopes": {"./": 1}}': '"./" must be',
    '{\n,}': 'map.json:2:1',
  };
  for (const [map, cause] of Object.entries(cases)) assertIncludes(await withMap(map, '').failure(), 'map.json', cause);
  assertIncludes(
    await new Project().failure(['--import-map', 'no.json', 'eval', '']),
    'import map: no.json: no such file',
  );
});

test('integrity is checked by the strongest algorithm', async () => {
  const body = '\ufeffconsole.log("ran")';
  const { url } = await serve({ '/m.js': body, '/moved': redirect('/m.js') });
  const cases: [string, boolean][] = [
    [digest('sha256', body), true],
    [`${digest('sha384', 'other')} ${digest('sha384', body)}?option`, true],
    [`${digest('sha256', 'other')}\n${digest('sha512', body)}`, true],
    ['md5-unknown', true],
    [digest('sha256', 'other'), false],
    [`${digest('sha256', body)} ${digest('sha512', 'other')}`, false],
    ['sha256-', false],
  ];
  for (const [metadata, passes] of cases) {
    for (const specifier of ['./m.js', `${url}/m.js`, `${url}/moved`]) {
      const result = await withMap({ integrity: { [specifier]: metadata } }, `import '${specifier}'`, {
        'm.js': body,
      }).run();
      assert.deepEqual([result.code, result.stdout], passes ? [0, 'ran\n'] : [1, ''], `${specifier} ${metadata}`);
      if (!passes)
        assertIncludes(
          result.stderr,
          'integrity check',
          `${metadata.includes('512') ? digest('sha512', body) : digest('sha256', body)}`,
        );
    }
  }
});

test('a module that fails its integrity check starts no download, and fails as every type', async () => {
  const server = await serve({ '/m.js': 'import "./more.js"' });
  const map = { integrity: { [`${server.url}/m.js`]: digest('sha256', '') } };
  for (const attribute of ['', 'with { type: "bytes" }']) {
    assertIncludes(await withMap(map, `import '${server.url}/m.js' ${attribute}`).failure(), 'integrity check');
  }
  assert.deepEqual(server.requests, ['/m.js', '/m.js']);
});

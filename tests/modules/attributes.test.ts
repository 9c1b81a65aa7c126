import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertIncludes, Project, serve } from './support.ts';

const files = { 'm.js': 'export default import.meta.url.slice(-4)', 'd.json': '[1]', 'd.txt': '{"a":2}' };
const routes = Object.fromEntries(Object.entries(files).map(([name, body]) => [`/${name}`, body]));

for (const place of ['local', 'remote']) {
  test(`one ${place} file is several modules, static and dynamic, and the attribute beats the suffix`, async () => {
    const server = await serve(routes);
    const base = place === 'local' ? '.' : server.url;
    const main = `
      import text from '${base}/m.js' with { type: 'text' };
      import code from '${base}/m.js';
      import bytes from '${base}/m.js' with { type: 'bytes' };
      import jsonText from '${base}/d.json' with { type: 'text' };
      import json from '${base}/d.json';
      const load = async (name, type) => (await import('${base}/' + name, { with: { type } })).default;
      const same = [bytes === await load('m.js', 'bytes'), json === await load('d.json', 'json')];
      const late = [await load('d.txt', 'json'), await load('d.txt', 'text'), (await load('d.txt', 'bytes')).length];
      console.log(JSON.stringify([text, code, bytes.length, jsonText, json, same, late]));`;
    const expected = [files['m.js'], 'm.js', 40, '[1]', [1], [true, true], [{ a: 2 }, '{"a":2}', 7]];
    assert.deepEqual(JSON.parse(await new Project(files).output(['eval', main])), expected);
    assert.deepEqual(server.requests.sort(), place === 'local' ? [] : ['/d.json', '/d.txt', '/m.js']);
  });
}

test('a module can import itself as text', async () => {
  const main = 'import me from "./main.js" with { type: "text" }; console.log(me.length, import.meta.main)';
  assert.equal(await new Project({ 'main.js': main }).output(), `${main.length} true`);
});

test('a large file can be each type in turn, and changed bytes stay their own', async () => {
  const main = `const load = async (type) => (await import('./big.txt', { with: { type } })).default;
    (await load('bytes')).fill(0); console.log((await load('text')).slice(0, 3), (await load('json')).length)`;
  assert.equal(await new Project({ 'big.txt': `"${'x'.repeat(200_000)}"` }).output(['eval', main]), '"xx 200000');
});

test('an unknown type or attribute is an error, also for a module that is loaded', async () => {
  const project = new Project(files);
  const fail = (code: string) => project.failure(['eval', `import './m.js'; ${code}`]);
  assertIncludes(await fail('import "./m.js" with { type: "css" }'), 'TypeError', '"css" is unknown', '"json"');
  assertIncludes(await fail('await import("./m.js", { with: { type: "" } })'), 'TypeError', '"" is unknown');
  assertIncludes(await fail('import "./d.json" with { kind: "json" }'), 'SyntaxError', '"kind" is unknown');
});

test('JSON is parsed, never evaluated', async () => {
  const project = new Project({ 'code.json': 'console.log("ran")', 'proto.json': '{"__proto__": {"a": 1}}' });
  const { stdout, code } = await project.run(['eval', 'import "./code.json"']);
  assert.deepEqual([stdout, code], ['', 1]);
  const main = 'import p from "./proto.json"; console.log(p.a, Object.keys(p)[0])';
  assert.equal(await project.output(['eval', main]), 'undefined __proto__');
});

test('a JSON error has its line, its column in characters and its cause', async () => {
  const cases = [
    ['{\n\n  "é": 1,\n}', '3:9', 'no trailing comma'],
    ['[\r\n1 2]', '2:3', "expected ',' or ']'"],
    ['{\n  // note\n}', '2:3', 'no comments'],
    ["{ 'a': 1 }", '1:3', 'double quotes'],
    ['{"a" 1}', '1:6', "expected ':'"],
    ['["C:\\data"]', '1:5', 'invalid escape'],
    ['["a\n"]', '1:4', 'not closed'],
    ['[1.e5]', '1:4', 'expected a digit'],
    ['[NaN]', '1:2', 'expected a value'],
    ['{} {}', '1:4', 'expected the end'],
    ['[1,', '1:4', 'ends too soon'],
    ['', '1:1', 'empty'],
  ];
  for (const [json, place, cause] of cases) {
    const project = new Project({ 'd.json': json });
    const error = await project.failure(['eval', 'import "./d.json"']);
    assertIncludes(error, `${project.path}/d.json:${place}: SyntaxError`, cause);
  }
});

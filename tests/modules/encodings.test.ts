// Files as people save them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertIncludes, Project, serve } from './support.ts';

const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');
const savers: Record<string, (text: string) => string | Buffer> = {
  clean: (text) => text,
  'a byte-order mark': (text) => `\ufeff${text}`,
  CRLF: crlf,
  CR: (text) => text.replaceAll('\n', '\r'),
  'UTF-16LE and CRLF': (text) => utf16(crlf(text)),
  'UTF-16BE': (text) => utf16(text).swap16(),
};

const shebang = '#!/usr/bin/env -S tjs run\n';
const main = `${shebang}import json from 'däta'; import text from './t.txt' with { type: 'text' };
console.log(JSON.stringify([json, text, \`é\n😀\`]));
  null.x;`;
const expected = `${JSON.stringify([{ é: '😀' }, 'one é\ntwo 😀\n', 'é\n😀'])}\n`;

for (const [name, save] of Object.entries(savers)) {
  test(`sources, JSON, text, maps and manifests: ${name}`, async () => {
    const project = new Project({
      'app/main.js': save(main),
      'app/d.json': save(`${shebang}{\n"é": "😀"\n}\n`),
      'app/t.txt': save('one é\ntwo 😀\n'),
      'app/app.json': save('{\n"version": 0, "main": "main.js", "imports": { "däta": "./d.json" }\n}'),
      'map.json': save('{\n"imports": { "däta": "./app/d.json" }\n}'),
      't.txt': save('one é\ntwo 😀\n'),
    });
    await project.output(['app', 'pack']);
    for (const args of [
      ['--import-map', 'map.json', 'app/main.js'],
      ['--import-map=map.json', '-'],
      ['app'],
      ['app.tpk'],
    ]) {
      const { stdout, stderr } = await project.run(['run', ...args], { input: save(main) });
      assert.equal(stdout, expected, stderr);
      assertIncludes(stderr, ':5:3: TypeError', '5 |   null.x;\n');
    }
  });

  test(`bytes are exact, and remote text is decoded: ${name}`, async () => {
    const saved = Buffer.from(save('é\n'));
    const server = await serve({ '/t': { body: saved } });
    const code = `import b from './t' with { type: 'bytes' }; import t from '${server.url}/t' with { type: 'text' };
      import r from '${server.url}/t' with { type: 'bytes' }; console.log(b.join(), r.join(), JSON.stringify(t))`;
    assert.equal(await new Project({ t: saved }).output(['eval', code]), `${saved.join()} ${saved.join()} "é\\n"`);
  });
}

test('text keeps its shebang, its NULs and a CR inside a line', async () => {
  const text = '#!/bin/sh\na\0b\rc';
  const code = 'import t from "./t" with { type: "text" }; console.log(JSON.stringify(t))';
  assert.equal(await new Project({ t: text }).output(['eval', code]), JSON.stringify(text));
});

test('a local file that is not valid text is refused with its name and the cause', async () => {
  const cases: [Buffer, string][] = [
    [Buffer.from('"ok"\n// café', 'latin1'), 'not valid UTF-8 (byte 0xE9 at line 2, column 7)'],
    [Buffer.from([0x22, 0xed, 0xa0, 0x80, 0x22]), 'byte 0xED'],
    [Buffer.from([0x22, 0xc0, 0xaf, 0x22]), 'byte 0xC0'],
    [Buffer.from('"😀').subarray(0, -1), 'byte 0xF0'],
    [utf16('"\ud800"'), 'not valid UTF-16'],
    [utf16('"a"').subarray(0, -1), 'not valid UTF-16'],
    [Buffer.from('"abc"', 'utf16le'), 'UTF-16 without a byte-order mark'],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]), 'UTF-32'],
  ];
  for (const [bytes, cause] of cases) {
    const project = new Project({ f: bytes });
    for (const attribute of ['', 'with { type: "json" }', 'with { type: "text" }']) {
      assertIncludes(await project.failure(['eval', `import './f' ${attribute}`]), `${project.path}/f: `, cause);
    }
    assertIncludes(await project.failure(['--import-map', 'f', 'eval', '']), `${project.path}/f: `, cause);
  }
});

test('a remote file is decoded as browsers do', async () => {
  const server = await serve({ '/m.js': { body: Buffer.from('console.log("café!")', 'latin1') } });
  assert.equal(await new Project().output(['run', `${server.url}/m.js`]), 'caf\ufffd!');
});

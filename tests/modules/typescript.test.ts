// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are modules' sources
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, test } from 'node:test';
import { assertIncludes, Project, serve, TJS } from './support.ts';

const isLeftOut = /^TXIKI_WITH_TYPESCRIPT:BOOL=OFF/m.test(readFileSync(`${dirname(TJS)}/CMakeCache.txt`, 'utf8'));
const run = ['run', 'main.ts'];

test('a build without TypeScript says so', { skip: !isLeftOut }, async () => {
  assertIncludes(await new Project({ 'main.ts': '' }).failure(run), 'TXIKI_WITH_TYPESCRIPT');
});

describe('TypeScript', { skip: isLeftOut }, () => {
  test('types go, and enums and parameter properties stay', async () => {
    const project = new Project({
      'main.ts': `\ufeff#!/usr/bin/env tjs\r
        import type { Gone } from './absent.ts';
        import { Shape, Square } from './shapes.mts';
        import data from './data.json' with { type: 'json' };
        import source from './shapes.mts' with { type: 'text' };
        enum Side { Left, Right = 1 << 2 }
        declare namespace Ambient { export const a: number; namespace Inner { export let b: string } }
        namespace Types { export type Id = \`\${number}\`; export interface Item { id: Id } }
        const first = <T,>(items: T[]): T => items[0]!;
        const shape: Shape = new Square(await first<number>(data as number[]));
        console.log(\`\${shape.area() as number} \${Side.Right satisfies Side}\`, source.includes('interface'));`,
      'shapes.mts': `export interface Shape { area(): number }
        export class Square implements Shape { constructor(private side: number) {} area() { return this.side ** 2 } }`,
      'data.json': '[3]',
    });
    assert.equal(await project.output(run), '9 4 true');
  });

  test('an error keeps its line and column, and shows the source as written', async () => {
    const line = 'function f<T>(a: T, c: Array<"ok">): number { const b: any = null; return b.x; }';
    const project = new Project({
      'main.ts': `type A = \`\n\${string}\`;\ninterface B {\n  a: A;\n}\n${line}\nf(1, []);`,
    });
    const column = line.indexOf('b.x') + 1;
    assertIncludes(await project.failure(run), `main.ts:6:${column}: TypeError`, line, 'main.ts:7:1');
  });

  test('a syntax error has its position', async () => {
    assertIncludes(await new Project({ 'main.ts': '\nlet é: = 1' }).failure(run), 'main.ts:2:8: SyntaxError');
  });

  test('a namespace with values is refused rather than dropped', async () => {
    const project = new Project({ 'main.ts': 'type A = 1;\nexport namespace N { export const a = 1 }' });
    assertIncludes(await project.failure(run), 'main.ts:2:8: SyntaxError', 'namespace');
  });

  test('remote modules are known by their suffix or their media type', async () => {
    const { url } = await serve({
      '/a.ts?v=1': { headers: { 'content-type': 'video/mp2t' }, body: 'import b from "./b"; console.log(b as number)' },
      '/b': { headers: { 'content-type': 'application/typescript' }, body: 'export default 2 as const' },
    });
    assert.equal(await new Project().output(['run', `${url}/a.ts?v=1`]), '2');
  });
});

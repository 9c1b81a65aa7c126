// What the generator says about input that it cannot use.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { scratchFolder } from '../support/project.ts';
import { bindgen } from './support.ts';

const f = (signature) => (name) => `export declare function ${name}${signature};`;

// A declaration, with § where the problem is; then the message and the hint.
const cases = [
  [f('(dates: (string | §Date)[]): void'), '`Date` has no C form', 'milliseconds'],
  [f('(map: §Map<string, number>): void'), '`Map<string, number>` has no C form', 'Record<string, T>'],
  [f('(): §Set<string>'), '`Set<string>` has no C form', 'use an array'],
  [f('(/* 😀 */ value: §any): void'), '`any` has no C form', '`unknown`'],
  [f('(§untyped): void'), "implicitly has an 'any' type", '`unknown`'],
  [f('(big: §bigint): void'), '`bigint` has no C form', '`i64` or `u64`'],
  [f('(key: §symbol): void'), '`symbol` has no C form', '`string`'],
  [f('(): §never'), '`never` has no C form', '`void`'],
  [f('(thing: §object): void'), '`object` has no C form', 'declare an interface'],
  [f('(callback: §Function): void'), '`Function` has no C form', 'write its signature'],
  [f('<T>(value: §T): void'), '`T` has no C form', 'no generics'],
  [f('(element: §HTMLElement): void'), "Cannot find name 'HTMLElement'", 'no DOM library'],
  [f('(pending: §Promise<number>): void'), '`Promise<number>` has no C form', 'the whole result'],
  [f('(callback: () => §Promise<void>): void'), 'cannot wait for the promise', 'return `void`'],
  [f('(items: §Iterable<number>): void'), '`Iterable<number>` has no C form', 'use an array'],
  [f('(row: §[number, ...string[]]): void'), 'has no C form', 'an array of its own'],
  [f('(table: §Record<number, string>): void'), 'has no C form', 'keys must be strings'],
  [f('(options: { §run(): void }): void'), 'only a class or an interface can have methods', 'run: (...) =>'],
  [f('(either: §{ a: number } | { b: number }): void'), 'object cases of this union cannot be told apart', 'kind:'],
  [f('(either: §u32 | i32): void'), 'number cases of this union cannot be told apart', 'keep one number type'],
  [f('(either: §string[] | number[]): void'), 'array cases of this union cannot be told apart', 'overloads'],
  [f("(method: §'GET' | 'get'): void"), '_METHOD_GET is also taken', 'into an enum'],
  [f('(aB: number, §a_b: number): void'), 'the C name a_b is also taken', '@cname'],
  [() => 'export declare function §view(): DataView;', 'cannot give scripts a DataView', 'ArrayBuffer'],
  [() => 'export declare function §signal(): AbortSignal;', 'can only be an argument', 'parameter'],
  [() => '/** @worker */ export declare function w1(): §number;', 'must return a promise', 'Promise<T>'],
  [
    () => '/** @worker */ export declare function w2(§x: unknown[]): Promise<void>;',
    'cannot use `unknown`',
    'real type',
  ],
  [() => '/** @cname a-b */ export declare function §named(): void;', 'is not a C name', 'letters'],
  [() => 'export declare const fooBar: () => void, §foo_bar: () => void;', 'bad_foo_bar is also taken', '@cname'],
  [() => 'export interface Fields { fooBar: number; §foo_bar: number }', 'foo_bar is also taken', '@cname'],
  [() => 'export declare let §changing: number;', 'an export cannot change', '`const`'],
  [() => 'export function §withBody() {}', 'only declares', 'remove the body'],
  [() => 'export namespace §Space { export const x = 1; }', 'a namespace has no C form', 'export its members'],
  [() => 'export declare class §Generic<T> { item: T }', 'cannot be generic', 'one for each type'],
  [() => 'export declare class §Failure extends Error {}', 'cannot extend `Error`', 'declare the members'],
  [
    () => 'export declare class Stream { §[Symbol.asyncIterator](): void }',
    'symbol cannot be the key',
    'give it a name',
  ],
  [
    () => 'interface Deep<T> { a: §Deep<T[]>; b: Deep<[T]> } export type D = Deep<1>;',
    'expands without end',
    'same arguments',
  ],
];

test('one run reports every problem, with its position, its line and what to write instead', () => {
  const header = ['/** @module app:bad */', "import type { i32, u32 } from 'libtxiki/idl';"];
  const marked = cases.map(([declare], index) => declare(`f${index}`));
  const cwd = scratchFolder({ 'bad.idl.ts': [...header, ...marked].join('\n').replaceAll('§', '') });
  const { status, stderr } = bindgen(cwd, 'bad.idl.ts', '--out', 'out');
  const reports = stderr.trimEnd().split('\n\n');
  assert.equal(reports.pop(), `${cases.length} problems; nothing was written.`, stderr);
  cases.forEach(([, message, hint], index) => {
    const [first, source, carets, last] = reports[index].split('\n');
    const column = [...marked[index]].indexOf('§') + 1;
    assert.ok(
      first.startsWith(`bad.idl.ts:${index + 3}:${column}: error: `) && first.includes(message),
      reports[index],
    );
    assert.ok(source.endsWith(` | ${marked[index].replace('§', '')}`), reports[index]);
    assert.equal(carets.split(' | ')[1].indexOf('^') + 1, column, reports[index]);
    assert.ok(last.startsWith('  hint: ') && last.includes(hint), reports[index]);
  });
  assert.equal(status, 1);
  assert.deepEqual(readdirSync(cwd), ['bad.idl.ts']);
});

test('problems are found in imported files and across modules, and a module needs its tag', () => {
  const cwd = scratchFolder({
    'a.idl.ts': "import type { Event } from './lib/event.ts';\nexport declare function send(event: Event): void;",
    'lib/event.ts': 'export interface Event {\n  when: Date;\n  where: Missing;\n}',
    '2d.idl.ts': '/** @module app:2d */',
  });
  const { stderr } = bindgen(cwd, 'a.idl.ts', '2d.idl.ts', '--out', 'out');
  assert.match(stderr, /^a\.idl\.ts:1:1: error: .*how scripts import it\n.*\n.*\n.*@module app:a /m);
  assert.match(stderr, /^lib\/event\.ts:2:9: error: `Date` has no C form/m);
  assert.match(stderr, /^lib\/event\.ts:3:10: error: this type could not be resolved/m);
  assert.match(stderr, /^2d\.idl\.ts:1:1: error: "2d" cannot start a C name/m);

  const clashing = scratchFolder({
    'a.idl.ts': '/** @module a */ export declare function bC(): void;',
    'a_b.idl.ts': '/** @module b */ export declare function c(): void;',
  });
  assert.match(
    bindgen(clashing, 'a.idl.ts', 'a_b.idl.ts', '--out', '.').stderr,
    /a_b_c is also taken at a\.idl\.ts:1:42/,
  );
});

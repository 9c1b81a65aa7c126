// Times txiki-bindgen on an interface file with 500 functions: node --import tsx tests/bench/bindings-generation.ts
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_DIR, scratchFolder, succeed } from '../support/project.ts';

const FUNCTIONS = 500;
const RUNS = 5;

const shapes = [
  (index) => `(a: u32, b${index}: number): number`,
  (index) => `(item: Item${index}, name?: string): Item${index}[]`,
  (index) => `(bytes: Uint8Array, mode: 'fast' | 'small${index}'): Promise<string>`,
  (index) => `(visit: (item: Item${index}) => boolean): void`,
  (index) => `(value: string | Item${index} | null): Record<string, u32>`,
];
const declarations = Array.from({ length: FUNCTIONS }, (_, index) => [
  `export interface Item${index} { id: u32; label: string; next?: Item${index} }`,
  `/** Function number ${index}. */`,
  `export declare function work${index}${shapes[index % shapes.length](index)};`,
]);
const header = ['/** @module bench:large */', "import type { u32 } from 'libtxiki/idl';"];
const folder = scratchFolder({ 'large.idl.ts': [...header, ...declarations.flat()].join('\n') });

const seconds = Array.from({ length: RUNS }, (_, run) => {
  const start = performance.now();
  succeed(join(BUILD_DIR, 'txiki-bindgen'), ['large.idl.ts', '--out', `out${run}`], { cwd: folder });
  const elapsed = (performance.now() - start) / 1000;
  assert.match(readFileSync(join(folder, `out${run}/large.h`), 'utf8'), new RegExp(`large_work${FUNCTIONS - 1}\\(`));
  return elapsed;
});
console.log(`${FUNCTIONS} functions and structs: ${seconds.toSorted((a, b) => a - b)[RUNS >> 1].toFixed(2)} s`);

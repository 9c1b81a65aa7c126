// txiki-bindgen on an interface file with 500 functions.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_DIR, scratchFolder } from '../../support/project.ts';
import { type Benchmark, OURS } from '../benchmark.ts';
import { speedRow, time } from '../cells.ts';
import { type Figures, launch } from '../processes.ts';

const FUNCTIONS = 500;

const shapes: ((index: number) => string)[] = [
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

async function generate(): Promise<Figures> {
  const folder = scratchFolder({ 'large.idl.ts': [...header, ...declarations.flat()].join('\n') });
  const figures = await launch([join(BUILD_DIR, 'txiki-bindgen'), join(folder, 'large.idl.ts'), '--out', folder], '');
  assert.match(readFileSync(join(folder, 'large.h'), 'utf8'), new RegExp(`large_work${FUNCTIONS - 1}\\(`));
  return figures;
}

const work = `Generating bindings for ${FUNCTIONS} functions and structs`;

export const generation: Benchmark = {
  name: 'generation',
  table: 'speed',
  rounds: 3,
  contenders: async () => ({ [OURS]: generate }),
  rows: (results) => [speedRow({ work, figure: 'seconds', unit: time, targets: [{ atMost: 3 }] }, results)],
};

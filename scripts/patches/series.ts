// Which patches an engine gets, and in what order. cmake/Engine.cmake follows the same rules.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Hunk, parseHunks } from './hunks.ts';

/** The folder of the patches for the pinned engine alone. Those for another are in a folder named after its version. */
export const PINNED = 'pinned';

export interface Series {
  /** Holds the patches that every engine gets. */
  folder: string;
  /** The sub-folder with those for this engine alone. */
  variant: string;
}

export interface Patch {
  description: string;
  hunks: Hunk[];
}

export function readEngineVersion(engine: string): string {
  const header = join(engine, 'quickjs.h');
  const text = existsSync(header) ? readFileSync(header, 'utf8') : '';
  const numbers = [...text.matchAll(/^#define QJS_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)/gm)].map((match) => match[1]);
  if (numbers.length !== 3) throw new Error(`${engine} is not a quickjs-ng source tree: no quickjs.h gives a version`);
  return numbers.join('.');
}

/** A patch's name is its path from the series' folder, such as `pinned/04-exports.patch`. */
export function isShared(name: string): boolean {
  return posix.dirname(name) === '.';
}

export function isPatchName(series: Series, name: string): boolean {
  return /^\d\d-[a-z\d-]+\.patch$/.test(posix.basename(name)) && ['.', series.variant].includes(posix.dirname(name));
}

/** By file name, and a shared patch before the engine's own of the same name. */
export function sortPatches(names: string[]): string[] {
  const keyOf = (name: string) => `${posix.basename(name)} ${isShared(name) ? 0 : 1}`;
  return [...names].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}

export function listPatches({ folder, variant }: Series): string[] {
  const list = (part: string) =>
    existsSync(join(folder, part)) ? readdirSync(join(folder, part)).map((file) => posix.join(part, file)) : [];
  return sortPatches([...list('.'), ...list(variant)].filter((name) => name.endsWith('.patch')));
}

export function readPatch(series: Series, name: string): Patch {
  const text = readFileSync(join(series.folder, name), 'utf8');
  const diffStart = text.search(/^--- a\//m);
  try {
    if (diffStart < 0) throw new Error('no line starts with "--- a/"');
    return { description: text.slice(0, diffStart).trim(), hunks: parseHunks(text.slice(diffStart)) };
  } catch (error) {
    throw new Error(`${name}: ${(error as Error).message}`);
  }
}

// Finds the copy of libtxiki that this generator came with.
import { existsSync } from 'node:fs';
import path from 'node:path';

export interface Library {
  /** The folder of index.d.ts and idl.d.ts. */
  types: string;
  /** A source tree, such as the npm package, or else the prefix of an install. */
  root: string;
  isSource: boolean;
}

function* ancestors(start: string): Generator<string> {
  for (let folder = start; ; folder = path.dirname(folder)) {
    yield folder;
    if (folder === path.dirname(folder)) return;
  }
}

/** The npm package that `project` would get for "libtxiki". */
export function findInNodeModules(project: string): string | undefined {
  return [...ancestors(project)]
    .map((folder) => path.join(folder, 'node_modules/libtxiki'))
    .find((folder) => existsSync(path.join(folder, 'types/idl.d.ts')));
}

export function locateLibrary(project: string): Library | undefined {
  const home =
    findInNodeModules(project) ??
    [...ancestors(import.meta.dirname)].find((folder) => existsSync(path.join(folder, 'types/idl.d.ts')));
  if (!home) return undefined;
  const isSource = existsSync(path.join(home, 'include/txiki.h'));
  return { types: path.join(home, 'types'), root: isSource ? home : path.resolve(home, '../..'), isSource };
}

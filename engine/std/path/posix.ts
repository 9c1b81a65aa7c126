import {
  checkString,
  countShared,
  currentFolder,
  extensionOf,
  findLastName,
  formatWith,
  lastName,
  matchesGlobOn,
  parseAfterRoot,
  simplify,
  stepsBetween,
} from './names.ts';
import type { Flavour } from './types.ts';

function isAbsolute(path: string): boolean {
  checkString(path, 'path');
  return path[0] === '/';
}

function rootLengthOf(path: string): number {
  return isAbsolute(path) ? 1 : 0;
}

function resolveNames(paths: string[]): string[] {
  const start = paths.findLastIndex(isAbsolute);
  const parts = start < 0 ? [currentFolder(), ...paths] : paths.slice(start);
  return simplify(parts.join('/'), true, '/');
}

function normalize(path: string): string {
  const isRooted = isAbsolute(path);
  const rest = simplify(path, isRooted, '/').join('/');
  if (isRooted && rest === '') return '/';
  return `${isRooted ? '/' : ''}${rest || '.'}${path.endsWith('/') ? '/' : ''}`;
}

export const posixFlavour: Flavour = {
  sep: '/',
  delimiter: ':',
  isAbsolute,
  normalize,
  resolve: (...paths) => `/${resolveNames(paths).join('/')}`,

  join(...paths) {
    for (const path of paths) checkString(path, 'path');
    return normalize(paths.filter(Boolean).join('/'));
  },

  relative(from, to) {
    checkString(from, 'from');
    checkString(to, 'to');
    if (from === to) return '';
    const fromNames = resolveNames([from]);
    const toNames = resolveNames([to]);
    return stepsBetween(fromNames, toNames, countShared(fromNames, toNames)).join('/');
  },

  dirname(path) {
    const rootLength = rootLengthOf(path);
    const [start] = findLastName(path, rootLength, '/');
    if (start === rootLength) return rootLength > 0 ? '/' : '.';
    // POSIX leaves the meaning of exactly two leading slashes to the system.
    return rootLength > 0 && start === 2 ? '//' : path.slice(0, start - 1);
  },

  basename: (path, suffix) => lastName(path, rootLengthOf(path), '/', suffix),
  extname: (path) => extensionOf(lastName(path, rootLengthOf(path), '/')),
  parse: (path) => parseAfterRoot(path, rootLengthOf(path), '/'),
  matchesGlob: (path, pattern) => matchesGlobOn('linux', path, pattern),
  format: (parts) => formatWith('/', parts),
  toNamespacedPath: (path) => path,
};

/** What both flavours do once a path's root is set aside. */
import { typeName } from '../arguments.ts';
import type { ParsedPath } from './types.ts';

/** The characters that separate names. */
export type Separators = '/' | '\\/';

export function checkString(value: unknown, name: string): asserts value is string {
  if (typeof value !== 'string') throw wrongType(value, name, 'a string');
}

function wrongType(value: unknown, name: string, expected: string): TypeError {
  const error = new TypeError(`tjs:path: ${name} must be ${expected}, got ${typeName(value)}`);
  return Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}

export function currentFolder(): string {
  return (require('../../native/process.idl.ts') as typeof import('../../native/process.idl.ts')).currentFolder();
}

export function matchesGlobOn(platform: 'linux' | 'win32', path: string, pattern: string): boolean {
  checkString(path, 'path');
  checkString(pattern, 'pattern');
  return (require('../glob.ts') as typeof import('../glob.ts')).matchesGlob(path, pattern, platform);
}

export function isSeparatorAt(path: string, index: number, separators: Separators): boolean {
  return path[index] === '/' || path[index] === separators[0];
}

/** The names that are left once `.` and `..` are followed. Above a root there is nothing. */
export function simplify(path: string, isRooted: boolean, separators: Separators): string[] {
  const names: string[] = [];
  for (const name of path.split(separators === '/' ? '/' : /[\\/]/)) {
    if (name === '' || name === '.') continue;
    if (name !== '..') names.push(name);
    else if (names.length > 0 && names.at(-1) !== '..') names.pop();
    else if (!isRooted) names.push(name);
  }
  return names;
}

/** Where the last name starts and ends, looking no further back than `rootLength`. Both are that if there is none. */
export function findLastName(path: string, rootLength: number, separators: Separators): [start: number, end: number] {
  let end = path.length;
  while (end > rootLength && isSeparatorAt(path, end - 1, separators)) end--;
  let start = end;
  while (start > rootLength && !isSeparatorAt(path, start - 1, separators)) start--;
  return [start, end];
}

export function lastName(path: string, rootLength: number, separators: Separators, suffix?: string): string {
  if (suffix !== undefined) checkString(suffix, 'suffix');
  if (suffix === path) return '';
  const name = path.slice(...findLastName(path, rootLength, separators));
  return suffix && name !== suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name;
}

export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot <= 0 || name === '..' ? '' : name.slice(dot);
}

export function parseAfterRoot(path: string, rootLength: number, separators: Separators): ParsedPath {
  const [start, end] = findLastName(path, rootLength, separators);
  const root = path.slice(0, rootLength);
  const base = path.slice(start, end);
  const ext = extensionOf(base);
  const dir = start > rootLength ? path.slice(0, start - 1) : root;
  return { root, dir, base, ext, name: base.slice(0, base.length - ext.length) };
}

export function formatWith(separator: string, parts: Partial<ParsedPath>): string {
  if (typeof parts !== 'object' || parts === null || Array.isArray(parts)) throw wrongType(parts, 'parts', 'an object');
  const { root, name, ext } = parts;
  const dot = ext && ext[0] !== '.' ? '.' : '';
  const base = parts.base || `${name || ''}${dot}${ext || ''}`;
  const dir = parts.dir || root;
  if (!dir) return base;
  return dir === root ? `${dir}${base}` : `${dir}${separator}${base}`;
}

export function countShared(first: string[], second: string[]): number {
  let count = 0;
  while (count < first.length && first[count] === second[count]) count++;
  return count;
}

/** The names that lead from one list to the other, whose first `shared` names are the same. */
export function stepsBetween(from: string[], to: string[], shared: number): string[] {
  return [...from.slice(shared).fill('..'), ...to.slice(shared)];
}

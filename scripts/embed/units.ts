/** Finds the units that the runtime is cut into, and the globals and modules that they provide. */
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';

export const ENGINE_DIR: string = resolve(import.meta.dirname, '../../engine');

export interface ScriptUnit {
  /** What `require` takes: `web/console`, or `tjs:path` for a module that scripts can import. */
  name: string;
  /** The file or folder, below engine/. */
  path: string;
  entry: string;
  globals: string[];
}

export interface NativeUnit {
  name: string;
  path: string;
  /** The interface file's name, which starts the names of its C functions. */
  stem: string;
}

const GLOBAL_DECLARATION =
  /@global\b(?:(?!\*\/)[\s\S])*\*\/\s*(?:\/\/.*\s*)*export\s+(?:async\s+|abstract\s+)?(?:class|function|const|let)\s+([\w$]+)/g;
const MODULE_TAG = /^\/\*\*(?:(?!\*\/)[\s\S])*@module\s+(tjs:[\w/-]+)/;

function list(folder: string): string[] {
  const path = join(ENGINE_DIR, folder);
  return existsSync(path) ? readdirSync(path).sort() : [];
}

function isSource(file: string): boolean {
  return file.endsWith('.ts') && !file.endsWith('.d.ts');
}

function findGlobals(files: string[]): string[] {
  const matches = files.flatMap((file) => [...readFileSync(file, 'utf8').matchAll(GLOBAL_DECLARATION)]);
  return [...new Set(matches.map(([, name]) => name))];
}

function readUnit(path: string): ScriptUnit | undefined {
  const location = join(ENGINE_DIR, path);
  const isFolder = statSync(location).isDirectory();
  const entry = isFolder ? join(location, 'index.ts') : location;
  if (!isSource(entry) || !existsSync(entry)) return undefined;

  const files = isFolder
    ? readdirSync(location, { recursive: true, encoding: 'utf8' }).map((file) => join(location, file))
    : [entry];
  const name = MODULE_TAG.exec(readFileSync(entry, 'utf8'))?.[1] ?? path.replace(/\.ts$/, '');
  return { name, path, entry, globals: findGlobals(files.filter(isSource).sort()) };
}

export function findScriptUnits(): ScriptUnit[] {
  return ['web', 'std'].flatMap((layer) => list(layer).flatMap((name) => readUnit(`${layer}/${name}`) ?? []));
}

export function findNativeUnits(): NativeUnit[] {
  return list('native')
    .filter((file) => file.endsWith('.idl.ts'))
    .map((file) => {
      const stem = file.slice(0, -'.idl.ts'.length);
      return { name: `native/${stem}`, path: `native/${file}`, stem };
    });
}

/** Whether `file` is the unit, or stands in its folder. */
export function holds(unit: ScriptUnit | NativeUnit, file: string): boolean {
  const location = join(ENGINE_DIR, unit.path);
  return file === location || file.startsWith(location + sep);
}

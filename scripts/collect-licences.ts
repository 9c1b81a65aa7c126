/** Writes the licence of every npm package whose code or data ends up in the library or the generator. */
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

interface Manifest {
  version: string;
  license?: string;
  dependencies?: Record<string, string>;
}

/** They only run during the build. The engine's licence is installed from its own tree. */
const NOT_SHIPPED = new Set(['@scriptc/runtime', 'esbuild', 'tsx']);

function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

function findPackage(name: string, from: string): string {
  const searched = createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  const folder = searched.map((modules) => join(modules, name)).find((path) => existsSync(join(path, 'package.json')));
  if (!folder) throw new Error(`the npm package ${name} is not installed: run npm ci`);
  return realpathSync(folder);
}

function collect(folder: string, notices: Map<string, string>): void {
  for (const name of Object.keys(readManifest(folder).dependencies ?? {})) {
    if (NOT_SHIPPED.has(name) || notices.has(name)) continue;
    const dependency = findPackage(name, folder);
    const { version, license } = readManifest(dependency);
    const files = readdirSync(dependency).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => readFileSync(join(dependency, file), 'utf8').trim());
    notices.set(name, [`==== ${name} ${version} (${license}) ====`, ...texts].join('\n\n'));
    collect(dependency, notices);
  }
}

const notices = new Map<string, string>();
collect(resolve(import.meta.dirname, '..'), notices);
writeFileSync(process.argv[2], `${[...notices.values()].sort().join('\n\n\n')}\n`);

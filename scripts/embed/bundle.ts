/**
 * Bundles one unit into the source of a function `(require) => exports`.
 *
 * Units are functions, not modules, because the engine remembers a module that failed to load. A deadline or a lack
 * of memory during a first use must not break that unit for good.
 */
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { replacementsPlugin } from './replacements.ts';
import { ENGINE_DIR, holds, type NativeUnit, type ScriptUnit } from './units.ts';

export interface Bundle {
  source: string;
  /** The units that are loaded along with this one. */
  imports: string[];
}

const IMPORT_STATEMENT = /^import (?:(\{[^}]*\}|\* as [\w$]+) from )?("[^"]+");$/gm;
const EXPORT_STATEMENT = /^export \{([^}]*)\};$/m;

function otherUnitsPlugin(unit: ScriptUnit, units: (ScriptUnit | NativeUnit)[]): Plugin {
  return {
    name: 'other-units',
    setup(bundler): void {
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
        const file = resolve(resolveDir, path);
        const owner = units.find((candidate) => holds(candidate, file));
        if (!owner || owner === unit) return undefined;
        if ('entry' in owner && owner.entry !== file) {
          return { errors: [{ text: `import ${owner.name} through its index.ts, or its code is bundled twice` }] };
        }
        return { path: owner.name, external: true };
      });
    },
  };
}

/** Splits `a, b as c` into `[['a', 'a'], ['b', 'c']]`. */
function parseBindings(list: string): [string, string][] {
  return list
    .split(',')
    .map((binding) => binding.trim().split(' as '))
    .filter(([name]) => name !== '')
    .map(([name, alias]) => [name, alias ?? name]);
}

function importAsRequire(bindings: string | undefined, specifier: string): string {
  if (!bindings) return `require(${specifier});`;
  if (bindings.startsWith('*')) return `const ${bindings.slice('* as '.length)} = require(${specifier});`;
  const pattern = parseBindings(bindings.slice(1, -1)).map(([name, local]) => `${name}: ${local}`);
  return `const { ${pattern.join(', ')} } = require(${specifier});`;
}

function moduleAsFunction(unit: ScriptUnit, code: string): Bundle {
  const imports: string[] = [];
  const requires: string[] = [];
  const exported = parseBindings(EXPORT_STATEMENT.exec(code)?.[1] ?? '');
  const body = code
    .replace(EXPORT_STATEMENT, '')
    .replace(IMPORT_STATEMENT, (_, bindings: string | undefined, specifier: string) => {
      imports.push(JSON.parse(specifier));
      requires.push(importAsRequire(bindings, specifier));
      return '';
    });

  for (const global of unit.globals) {
    if (!exported.some(([, name]) => name === global)) {
      throw new Error(`${unit.path}: ${global} is marked @global, but the unit's entry does not export it`);
    }
  }
  const properties = exported.map(([local, name]) => `${name}: ${local}`).join(', ');
  const lines = ['(function (require) {', ...requires, body, `return { __proto__: null, ${properties} };`, '})'];
  return { source: lines.join('\n'), imports };
}

export async function bundleUnit(unit: ScriptUnit, units: (ScriptUnit | NativeUnit)[]): Promise<Bundle> {
  const shims = [join(ENGINE_DIR, 'shims', basename(unit.path))].filter(existsSync);
  const { outputFiles } = await build({
    entryPoints: [unit.entry],
    absWorkingDir: ENGINE_DIR,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'neutral',
    mainFields: ['module', 'main'],
    target: 'esnext',
    legalComments: 'none',
    logLevel: 'warning',
    // The exports of a unit's file in engine/shims stand in for the globals that its dependencies use.
    inject: shims,
    plugins: [otherUnitsPlugin(unit, units), replacementsPlugin(unit)],
  });
  return moduleAsFunction(unit, restoreClassNames(outputFiles[0].text));
}

/**
 * esbuild renames a class that mentions itself (`var URL = class _URL`).
 * Scripts would see that in `URL.name`, and esbuild's own cure costs a call for every function.
 */
function restoreClassNames(code: string): string {
  const inner = [...code.matchAll(/^var ([\w$]+) = class _\1\b/gm)].map(([, name]) => name);
  if (inner.length === 0) return code;
  return code.replace(new RegExp(`(?<![\\w$.#])_(${inner.join('|')})\\b`, 'g'), '$1');
}

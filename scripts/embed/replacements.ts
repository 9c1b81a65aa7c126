/**
 * Swaps functions inside an npm package for our own, where the package's are slow in an interpreter.
 *
 * A unit's replacements are the exports of the folder engine/shims/UNIT.replacements, whose index.ts starts with
 * `@package NAME VERSION`. Each says with `@replaces NAME` which top-level function or class it stands in for. A
 * `declare const` with `@borrows NAME` gives them one of the package's own declarations. Those names are the minifier's,
 * so any other version of the package stops the build.
 */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { type Plugin, transform } from 'esbuild';
import { ENGINE_DIR, type ScriptUnit } from './units.ts';

const PACKAGE_TAG = /@package (\S+) (\S+)/;
const REPLACEMENT = /@replaces ([\w$]+)\s*\*\/\s*export (?:function|class) ([\w$]+)/g;
const BORROWING = /@borrows ([\w$]+)\s*\*\/\s*declare const ([\w$]+)/g;

/** `code` is as esbuild prints it, where only what is at the top level has no indent. */
function replaceDeclaration(code: string, name: string, replacement: string, file: string): string {
  const declaration = new RegExp(`^(function |var |\\}, )${name.replaceAll('$', '\\$')}(?=\\(| = class )`, 'm');
  if (!declaration.test(code)) throw new Error(`${file}: the package has no top-level function or class ${name}`);
  // Nothing refers to the new name, so the bundler drops the declaration.
  const renamed = code.replace(declaration, (_, keyword) => `${keyword}replaced_${name}`);
  return `import { ${replacement} as ${name} } from ${JSON.stringify(file)};\n${renamed}`;
}

function findBorrowed(source: string): { name: string; local: string }[] {
  return [...source.matchAll(BORROWING)].map(([, name, local]) => ({ name, local }));
}

/** The package's code, importing what is replaced from `entry` and exporting what is borrowed. */
async function rewritePackage(path: string, sources: string, entry: string): Promise<string> {
  let { code } = await transform(readFileSync(path, 'utf8'), { format: 'esm' });
  for (const [, name, replacement] of sources.matchAll(REPLACEMENT)) {
    code = replaceDeclaration(code, name, replacement, entry);
  }
  return `${code}export { ${findBorrowed(sources).map(({ name, local }) => `${name} as ${local}`)} };`;
}

export function replacementsPlugin(unit: ScriptUnit): Plugin {
  return {
    name: 'replacements',
    setup(bundler): void {
      const folder = join(ENGINE_DIR, 'shims', `${basename(unit.path, '.ts')}.replacements`);
      if (!existsSync(folder)) return;
      const entry = join(folder, 'index.ts');
      const [, packageName, version] = PACKAGE_TAG.exec(readFileSync(entry, 'utf8')) ?? [];
      if (!packageName) throw new Error(`${entry} must start with @package NAME VERSION`);

      bundler.onLoad({ filter: /\.replacements[/\\][^/\\]+\.ts$/ }, ({ path }) => {
        const source = readFileSync(path, 'utf8');
        const locals = findBorrowed(source).map(({ local }) => local);
        return { contents: `${source}import { ${locals} } from '${packageName}';`, loader: 'ts' };
      });

      const filter = new RegExp(`^(.*node_modules[/\\\\]${packageName})[/\\\\]`);
      let isLoaded = false;
      bundler.onLoad({ filter }, async ({ path }) => {
        isLoaded = true;
        const manifest = JSON.parse(readFileSync(join(filter.exec(path)?.[1] ?? '', 'package.json'), 'utf8'));
        if (manifest.version !== version) {
          throw new Error(`${folder} is for ${packageName} ${version}: check its tags against ${manifest.version}`);
        }
        const sources = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
        return { contents: await rewritePackage(path, sources.join('\n'), entry) };
      });
      bundler.onEnd(() =>
        isLoaded ? null : { errors: [{ text: `${folder}: the unit does not load ${packageName}` }] },
      );
    },
  };
}

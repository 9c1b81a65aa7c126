/**
 * main.ts COMPILER OUTPUT [PATH=OPTION...]
 *
 * Compiles every unit with COMPILER (embed.c) and writes the C tables that engine/assemble.c hands to the runtime.
 * The unit at each PATH is left out of the build: loading it throws an error that names the CMake OPTION.
 */
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Bundle, bundleUnit } from './bundle.ts';
import { type CompiledUnit, emitTables } from './tables.ts';
import { findNativeUnits, findScriptUnits } from './units.ts';

function leftOutBundle(name: string, option: string): Bundle {
  const message = `${name} is not in this build of libtxiki: it needs the CMake option ${option}=ON`;
  return { source: `(function () { throw new Error(${JSON.stringify(message)}); })`, imports: [] };
}

function refuseCycles(bundles: Map<string, Bundle>): void {
  const cleared = new Set<string>();
  const visit = (name: string, trail: string[]): void => {
    if (trail.includes(name)) {
      throw new Error(`units import each other: ${[...trail, name].join(' -> ')}; load one of them with require()`);
    }
    if (cleared.has(name)) return;
    for (const imported of bundles.get(name)?.imports ?? []) visit(imported, [...trail, name]);
    cleared.add(name);
  };
  for (const name of bundles.keys()) visit(name, []);
}

function compile(compiler: string, folder: string, bundles: Map<string, Bundle>): CompiledUnit[] {
  mkdirSync(folder, { recursive: true });
  const jobs = [...bundles].map(([name, { source }]) => {
    const stem = join(folder, name.replace(/\W/g, '-'));
    writeFileSync(`${stem}.js`, source);
    return { name, source: `${stem}.js`, output: `${stem}.bytecode` };
  });
  // Stack frames with a tjs: name are the runtime's own, which an error's position passes over.
  const fileName = (name: string): string => (name.startsWith('tjs:') ? name : `tjs:${name}`);
  const jobArguments = jobs.flatMap(({ name, source, output }) => [fileName(name), source, output]);
  execFileSync(compiler, jobArguments, { stdio: 'inherit' });
  return jobs.map(({ name, output }) => ({ name, bytecode: readFileSync(output) }));
}

const [compiler, output, ...leftOutArguments] = process.argv.slice(2);
const leftOut = new Map(leftOutArguments.map((argument) => argument.split('=') as [string, string]));
const scriptUnits = findScriptUnits();
const nativeUnits = findNativeUnits();
const units = [...scriptUnits, ...nativeUnits];

const bundles = new Map<string, Bundle>();
for (const unit of units) {
  const option = leftOut.get(unit.path);
  if (option) bundles.set(unit.name, leftOutBundle(unit.name, option));
  else if ('entry' in unit) bundles.set(unit.name, await bundleUnit(unit, units));
}
refuseCycles(bundles);

const compiled = compile(compiler, join(dirname(output), 'units'), bundles);
const linkedNativeUnits = nativeUnits.filter((unit) => !leftOut.has(unit.path));
writeFileSync(output, emitTables(compiled, linkedNativeUnits, scriptUnits));

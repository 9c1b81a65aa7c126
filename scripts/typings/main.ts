/**
 * main.ts [--check]
 *
 * Writes types/index.d.ts and types/runtime.d.ts from the runtime's source. With --check it fails if they are stale.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ENGINE_DIR, findScriptUnits } from '../embed/units.ts';
import { readDeclarations } from './declarations.ts';
import { type Entity, Rollup } from './rollup.ts';
import { declareGlobal, declareModule, isValue } from './surface.ts';

const TYPES_DIR = join(ENGINE_DIR, '../types');
const HEADING = '// Generated from the source in engine/ by `npm run format`. Do not edit.';

function generate(): Map<string, string> {
  const declarations = readDeclarations();
  const units = findScriptUnits();
  const rollup = new Rollup();
  const exportsOf = (entry: string) => declarations.of(entry).getExportSymbols();

  const globals = new Map<string, Entity>();
  const addGlobals = (layer: string): void => {
    for (const unit of units.filter(({ path }) => path.startsWith(layer))) {
      const wanted = exportsOf(unit.entry).filter((symbol) => unit.globals.includes(symbol.getName()));
      for (const symbol of wanted) globals.set(symbol.getName(), rollup.add(symbol));
    }
  };
  addGlobals('web/');

  // As in the DOM library, the web's dictionaries and unions are global types: `RequestInit`, `BodyInit`.
  const exportedNames = new Set(units.flatMap(({ entry }) => exportsOf(entry).map((symbol) => symbol.getName())));
  const isBuiltIn = (name: string): boolean => declarations.isBuiltInType(name);
  for (const entity of rollup.complete()) {
    if (!isValue(entity) && exportedNames.has(entity.name) && !isBuiltIn(entity.name)) globals.set(entity.name, entity);
  }
  addGlobals('std/');

  const modules = units
    .filter(({ name }) => name.startsWith('tjs:'))
    .map(({ name, entry }) => {
      const exports = exportsOf(entry).map((symbol): [string, Entity] => [symbol.getName(), rollup.add(symbol)]);
      return declareModule(name, new Map(exports));
    });

  const builtIns = readFileSync(join(ENGINE_DIR, 'built-ins.d.ts'), 'utf8').trimEnd();
  const sortedGlobals = [...globals.keys()].sort().map((name) => declareGlobal(name, globals.get(name) as Entity));
  return new Map([
    ['index.d.ts', [`${HEADING}\n/// <reference lib="esnext" />`, builtIns, ...sortedGlobals, ...modules].join('\n\n')],
    ['runtime.d.ts', [HEADING, rollup.text()].join('\n\n')],
  ]);
}

for (const [name, text] of generate()) {
  const path = join(TYPES_DIR, name);
  const content = `${text}\n`;
  if (existsSync(path) && readFileSync(path, 'utf8') === content) continue;
  if (process.argv.includes('--check')) {
    console.error(`types/${name} is out of date: run \`npm run format\``);
    process.exitCode = 1;
  } else {
    writeFileSync(path, content);
  }
}

// Follows each type in the direction in which its values travel: some can go only one way.
import type { Module, NativeFunction, Problem, Source, Type } from '../model.ts';
import { allFunctions, contains, ownClasses, partsOf, typesOf } from '../type-graph.ts';

type Direction = 'argument' | 'callbackResult' | 'toScript';

const MOST_FUNCTIONS = 65535;

function checkWorker(worker: NativeFunction): Problem[] {
  const uses = [...worker.parameters, { type: worker.result, source: worker.source }];
  return uses
    .filter((use) => contains(use.type, 'unknown'))
    .map(({ source }) => ({
      source,
      message: "a @worker function cannot use `unknown`: a JSValue belongs to the runtime's thread",
      hint: 'write the real type, or remove @worker and settle the promise yourself',
    }));
}

/** Also marks the object types that C gives to scripts. */
export function checkFlow(module: Module): Problem[] {
  const problems: Problem[] = [];
  const visited = { argument: new Set<Type>(), callbackResult: new Set<Type>(), toScript: new Set<Type>() };

  const follow = (type: Type, direction: Direction, source: Source): void => {
    if (type.kind === 'signal' && direction !== 'argument') {
      const hint = 'take it as a parameter of a function or method, or use `unknown`';
      problems.push({ source, message: 'an AbortSignal can only be an argument', hint });
    } else if (type.kind === 'buffer' && type.name === 'DataView' && direction === 'toScript') {
      problems.push({ source, message: 'C cannot give scripts a DataView', hint: 'use `ArrayBuffer` or `Uint8Array`' });
    } else if (type.kind === 'object' && direction === 'toScript') {
      type.isGivenToScripts = true;
    }
    const isDeclared = 'source' in type || ('item' in type && 'name' in type);
    if (isDeclared && visited[direction].has(type)) return;
    visited[direction].add(type);
    if ('fields' in type) {
      for (const field of type.fields) follow(field.type, direction, field.source);
    } else {
      for (const part of partsOf(type)) follow(part, direction, source);
    }
  };

  const types = typesOf(module);
  const constructors = new Set(ownClasses(types).flatMap((type) => type.constructors));
  const functions = allFunctions(module, types);
  for (const each of functions) {
    for (const parameter of each.parameters) follow(parameter.type, 'argument', parameter.source);
    if (!constructors.has(each)) follow(each.result, 'toScript', each.source);
    if (each.mode === 'worker') problems.push(...checkWorker(each));
  }
  for (const type of types) {
    if (type.kind !== 'callback') continue;
    for (const parameter of type.parameters) follow(parameter.type, 'toScript', parameter.source);
    follow(type.result, 'callbackResult', type.source);
  }
  if (functions.length > MOST_FUNCTIONS) {
    problems.push({ source: module.source, message: `more than ${MOST_FUNCTIONS} functions`, hint: 'split the file' });
  }
  return problems;
}

// Everything that types/ declares exists at run time, and the reverse.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ts } from 'ts-morph';
import { findScriptUnits } from '../../scripts/embed/units.ts';
import { succeed } from '../support/project.ts';
import { consumerProject } from './consumer.ts';

const { project } = consumerProject({ 'main.ts': '' });
const program = project.getProgram().compilerObject;
const checker = program.getTypeChecker();
const main = project.getSourceFileOrThrow('main.ts').compilerNode;

const isFromLanguage = (symbol) =>
  symbol.declarations?.some((declaration) => /\/lib\.[\w.]+\.d\.ts$/.test(declaration.getSourceFile().fileName));
const isValue = (symbol) =>
  (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol).flags & ts.SymbolFlags.Value;

const declaredValues = checker
  .getSymbolsInScope(main, ts.SymbolFlags.Value)
  .filter(({ name }) => !name.startsWith('"'));
const ourGlobals = declaredValues.filter((symbol) => symbol.declarations?.length > 0 && !isFromLanguage(symbol));

function atRunTime(expression) {
  return JSON.parse(succeed(process.env.TJS, ['eval', `console.log(JSON.stringify(${expression}))`]));
}

function memberNames(type) {
  const isPublic = (symbol) =>
    !/^(#|__@|__#)/.test(symbol.name) &&
    !(
      symbol.valueDeclaration &&
      ts.getCombinedModifierFlags(symbol.valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
    );
  return checker.getPropertiesOfType(type).filter((symbol) => isPublic(symbol) && !isFromLanguage(symbol));
}

// The names on an object and on those of its prototypes that are not the language's own.
const LIST_MEMBERS = `(object) => {
  const ends = [null, Object.prototype, Function.prototype, Error, Error.prototype, Iterator.prototype];
  const own = typeof object === 'function' ? ['length', 'name', 'prototype'] : ['constructor'];
  const names = [];
  for (; !ends.includes(object); object = Object.getPrototypeOf(object)) names.push(...Object.getOwnPropertyNames(object));
  return [...new Set(names)].filter((name) => !own.includes(name)).sort();
}`;

test('the declared globals are the real ones', () => {
  const real = atRunTime('Object.getOwnPropertyNames(globalThis)');
  const declared = new Set([...declaredValues.map(({ name }) => name), 'globalThis', 'undefined']);
  assert.ok(ourGlobals.length > 5);
  assert.deepEqual(
    real.filter((name) => !declared.has(name)),
    [],
    'globals that are not declared',
  );
  assert.deepEqual(
    ourGlobals.map(({ name }) => name).filter((name) => !real.includes(name)),
    [],
    'globals that do not exist',
  );
});

test('the declared members of each global are the real ones', () => {
  const declared = {};
  for (const symbol of ourGlobals.filter(({ name }) => !['self', 'InternalError'].includes(name))) {
    const type = checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
    if (symbol.name.startsWith('on')) continue; // an event handler, which is null
    const names = (owner) => memberNames(owner).map(({ name }) => name);
    declared[symbol.name] = names(type)
      .filter((name) => name !== 'prototype')
      .sort();
    const prototype = type.getProperty('prototype');
    if (prototype && !isFromLanguage(prototype)) {
      // isTrusted is unforgeable, so it stands on each event.
      const members = names(checker.getTypeOfSymbol(prototype)).filter((name) => name !== 'isTrusted');
      declared[`${symbol.name}.prototype`] = members.sort();
    }
  }
  const paths = Object.keys(declared);
  const real = atRunTime(`[${paths.join()}].map(${LIST_MEMBERS})`);
  for (const [index, path] of paths.entries()) assert.deepEqual({ [path]: real[index] }, { [path]: declared[path] });
});

test('the declared tjs: modules and their exports are the real ones', () => {
  const modules = checker.getAmbientModules().filter(({ name }) => name.startsWith('"tjs:'));
  const built = findScriptUnits()
    .map(({ name }) => name)
    .filter((name) => name.startsWith('tjs:'));
  assert.deepEqual(modules.map(({ name }) => JSON.parse(name)).sort(), built.sort());
  for (const module of modules) {
    const declared = checker
      .getExportsOfModule(module)
      .filter(isValue)
      .map(({ name }) => name);
    assert.deepEqual(atRunTime(`Object.keys(await import(${module.name}))`).sort(), declared.sort(), module.name);
  }
});

test('every global has documentation', () => {
  const undocumented = ourGlobals.filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
  assert.deepEqual(
    undocumented.map(({ name }) => name),
    [],
  );
});

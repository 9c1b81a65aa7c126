// The exports of an interface file.
import { ts } from 'ts-morph';
import type { Member, Module, Problem } from '../model.ts';
import { typeSpelling } from '../spelling.ts';
import { boxRecursiveFields } from '../type-graph.ts';
import { readValue } from './classes.ts';
import { readEnum } from './enums.ts';
import { readOverloads } from './functions.ts';
import { Reader } from './reader.ts';
import { declaredAt, moduleNameOf, moduleTag, nameNodeOf, typeNodeOf, userDeclarationOf } from './syntax.ts';
import { readType } from './types.ts';

/** A type is in the header even when no function uses it. A generic one has no C form until it has arguments. */
function readNamedType(reader: Reader, symbol: ts.Symbol, name: string, declaration: ts.Declaration): void {
  if ('typeParameters' in declaration && declaration.typeParameters && !ts.isClassDeclaration(declaration)) return;
  const site = { name: typeSpelling(name), node: nameNodeOf(typeNodeOf(declaration)) };
  const type = readType(reader, reader.checker.getDeclaredTypeOfSymbol(symbol), site);
  reader.aliases.set(symbol, { name: site.name, type, ...declaredAt(declaration) });
}

function readExport(reader: Reader, name: string, symbol: ts.Symbol, declaration: ts.Declaration): Member[] {
  const { checker } = reader;
  const common = { name, isStatic: true, ...declaredAt(declaration) };
  const ownName = name === 'default' ? (ts.getNameOfDeclaration(declaration)?.getText() ?? name) : name;
  if (symbol.flags & ts.SymbolFlags.Module) {
    reader.report(
      nameNodeOf(declaration),
      'a namespace has no C form',
      'export its members, or use a class with statics',
    );
    return [];
  }
  if (symbol.flags & ts.SymbolFlags.Enum) {
    const type = readEnum(reader, symbol, typeSpelling(symbol.name));
    return [{ ...common, kind: 'enum', type }];
  }
  if (symbol.flags & ts.SymbolFlags.Type) readNamedType(reader, symbol, ownName, declaration);
  if (symbol.flags & ts.SymbolFlags.Class) {
    const type = reader.aliases.get(symbol)?.type;
    return type?.kind === 'object' ? [{ ...common, kind: 'class', type }] : [];
  }
  const value = symbol.valueDeclaration;
  if (!value) return [];
  const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
  if (signatures.length > 0) {
    const overloads = readOverloads(reader, signatures, value, { label: `${ownName}()`, owner: '', name: ownName });
    return [{ ...common, kind: 'function', overloads }];
  }
  if (!(ts.getCombinedNodeFlags(value) & ts.NodeFlags.Const)) {
    reader.report(nameNodeOf(value), 'an export cannot change', 'write `const`, or a function that gives the value');
  } else if (ts.isVariableDeclaration(value) && value.initializer && value.type) {
    reader.report(value.initializer, 'this value would not be used', 'remove the type, or the value to have C give it');
  }
  return [readValue(reader, symbol, value, { label: name, owner: '', name }, true)];
}

export function readModule(program: ts.Program, file: ts.SourceFile): { module: Module; problems: Problem[] } {
  const reader = new Reader(program, file);
  const { checker } = reader;
  const name = moduleNameOf(file.fileName);
  const source = { path: file.fileName, text: file.text, start: 0, end: 0 };
  const tag = moduleTag(file);
  if (!tag) {
    const hint = `start the file with \`/** @module app:${name} */\``;
    reader.problems.push({ source, message: 'the file does not say how scripts import it', hint });
  }
  const fileSymbol = checker.getSymbolAtLocation(file);
  const position = (symbol: ts.Symbol): number => symbol.declarations?.[0]?.pos ?? 0;
  const exported = fileSymbol ? checker.getExportsOfModule(fileSymbol) : [];
  const exports = exported
    .toSorted((first, second) => position(first) - position(second))
    .flatMap((each) => {
      const symbol = each.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each;
      const declaration = userDeclarationOf(symbol);
      const members = declaration ? readExport(reader, each.name, symbol, declaration) : [];
      return each.declarations?.some(ts.isTypeOnlyExportDeclaration) ? [] : members;
    });
  const aliases = [...reader.aliases.values()];
  const module = { name, specifier: tag?.specifier ?? name, exports, aliases, source, doc: tag?.doc ?? '' };
  boxRecursiveFields(module, reader.factory);
  return { module, problems: reader.problems };
}

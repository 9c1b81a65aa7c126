// The order of a struct's members. The checker's own puts inherited ones last, and can depend on unrelated files.
import { ts } from 'ts-morph';
import { hasFlag } from './classify.ts';
import { readUnionSyntax } from './union-syntax.ts';

function isMapped(type: ts.Type): boolean {
  return hasFlag(type, ts.TypeFlags.Object) && ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped) !== 0;
}

function writtenNames(checker: ts.TypeChecker, type: ts.Type, node: ts.Node): string[] {
  const namesOf = (parts: readonly ts.Type[]): string[] => parts.flatMap((part) => writtenNames(checker, part, node));
  if (type.isIntersection()) return namesOf(type.types);
  if (!hasFlag(type, ts.TypeFlags.Object)) return [];
  const own = type.getProperties().map((symbol) => symbol.name);
  if (!isMapped(type)) return [...namesOf(type.getBaseTypes() ?? []), ...own];
  const { order } = readUnionSyntax(checker, node, [type.aliasSymbol]);
  const keys = order.flatMap((key) => (key.isStringLiteral() ? [key.value] : []));
  const sources = (type.aliasTypeArguments ?? []).slice(0, 1);
  return [...namesOf(sources), ...keys, ...own.sort()];
}

/** Those of the bases first. Partial, Pick and their kin keep the order of what they are made from. */
export function propertiesInOrder(checker: ts.TypeChecker, type: ts.Type, node: ts.Node): ts.Symbol[] {
  const byName = new Map(checker.getPropertiesOfType(type).map((symbol) => [symbol.name, symbol]));
  const names = new Set([...writtenNames(checker, type, node), ...byName.keys()]);
  return [...names].flatMap((name) => byName.get(name) ?? []);
}

// Unions: optionals, enums, and cases that are told apart by a tag or by what they are.
import { ts } from 'ts-morph';
import type { Declared, Field, LiteralValue, Type, UnionType } from '../model.ts';
import { memberSpelling, pascalCase, snakeCase, typeSpelling } from '../spelling.ts';
import { hasFlag, isStruct, literalOf, membersOf, ownNameOf, presentMembersOf } from './classify.ts';
import { enumMemberDeclarationOf, enumOfLiterals, readEnum } from './enums.ts';
import type { Reader, Site } from './reader.ts';
import { declaredAt, sourceOf, userDeclarationOf } from './syntax.ts';
import { readStored, readType } from './types.ts';
import { inWrittenOrder, readUnionSyntax, type UnionSyntax } from './union-syntax.ts';

type Identity = Declared & { name: string };

/** The field that tells structs apart, and the values that it has in each. */
interface Discriminant {
  name: string;
  values: Map<ts.Type, LiteralValue[]>;
}

function isBoolean(type: ts.Type): boolean {
  return hasFlag(type, ts.TypeFlags.BooleanLiteral);
}

function tagValuesOf(checker: ts.TypeChecker, struct: ts.Type, name: string): LiteralValue[] {
  const property = struct.getProperty(name);
  const literals = property ? membersOf(checker.getTypeOfSymbol(property)).map((each) => literalOf(checker, each)) : [];
  return literals.includes(undefined) ? [] : literals.map((literal) => literal?.value);
}

function findDiscriminant(checker: ts.TypeChecker, structs: ts.Type[]): Discriminant | undefined {
  for (const { name } of structs.length > 1 ? (structs[0]?.getProperties() ?? []) : []) {
    const values = new Map(structs.map((struct) => [struct, tagValuesOf(checker, struct, name)]));
    const lists = [...values.values()];
    const all = lists.flat();
    if (lists.every((list) => list.length > 0) && new Set(all).size === all.length) return { name, values };
  }
  return undefined;
}

function tagName(field: string, values: LiteralValue[]): string {
  const names = values.map((value) => {
    if (typeof value === 'boolean') return value ? field : `not_${field}`;
    return typeof value === 'string' ? value : `${field}_${value}`;
  });
  return names.map(snakeCase).sort().join('_or_');
}

/** What a script's value is recognised by. No two cases can share it. */
function categoryOf(type: Type): string {
  switch (type.kind) {
    case 'scalar':
      if (type.name === 'i64' || type.name === 'u64') return 'bigint';
      return type.name === 'boolean' ? 'boolean' : 'number';
    case 'tuple':
      return 'array';
    case 'callback':
      return 'function';
    case 'struct':
    case 'record':
    case 'signal':
      return 'object';
    case 'buffer':
    case 'object':
    case 'enum':
      return type.name;
    case 'literal':
      return String(type.value);
    default:
      return type.kind;
  }
}

function checkAmbiguity(reader: Reader, union: UnionType, node: ts.Node): void {
  const hints: Record<string, string> = {
    object: "give each a field with a literal of its own, such as `kind: 'circle'`",
    array: 'use one array whose items are a union, or overloads',
    function: 'use one function type',
  };
  const seen = new Set<string>();
  for (const { type } of union.fields) {
    if (['literal', 'enum', 'object', 'buffer', 'void'].includes(type.kind)) continue;
    const category = categoryOf(type);
    const isTagged = type.kind === 'struct' && union.discriminant !== undefined;
    if (seen.has(category) && !(isTagged && !seen.has('untagged'))) {
      const message = `the ${category} cases of this union cannot be told apart`;
      reader.report(node, message, hints[category] ?? `keep one ${category} type`);
      union.fields = []; // or their names would be reported too
      return;
    }
    seen.add(category);
    if (category === 'object' && !isTagged) seen.add('untagged');
  }
}

function identityOf(symbol: ts.Symbol, suffix = ''): Identity | undefined {
  const declaration = userDeclarationOf(symbol);
  return declaration && { name: typeSpelling(symbol.name) + suffix, ...declaredAt(declaration) };
}

/** The named sets of literals, such as Fill in `Fill | number`, by each of their members. */
function findEnums(reader: Reader, members: ts.Type[], syntax: UnionSyntax): Map<ts.Type, ts.Type> {
  const { checker } = reader;
  const enums = new Map<ts.Type, ts.Type>();
  for (const symbol of syntax.names) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const isFree = (part: ts.Type): boolean => members.includes(part) && !enums.has(part);
    if (type.isUnion() && type.types.every((part) => isFree(part) && literalOf(checker, part) && !isBoolean(part))) {
      for (const part of type.types) enums.set(part, type);
    }
  }
  return enums;
}

function anonymousName(checker: ts.TypeChecker, type: ts.Type): string {
  if (type.getCallSignatures().length > 0) return 'function';
  return checker.isArrayType(type) || checker.isTupleType(type) ? 'array' : 'object';
}

function readCases(reader: Reader, union: UnionType, members: ts.Type[], syntax: UnionSyntax, node: ts.Node): void {
  const { checker } = reader;
  const enums = findEnums(reader, members, syntax);
  const hasBoolean = members.filter(isBoolean).length === 2;
  const wholeOf = (member: ts.Type): ts.Type =>
    hasBoolean && isBoolean(member) ? checker.getBooleanType() : (enums.get(member) ?? member);
  const cases = [...new Set(members.map(wholeOf))];
  const structs = cases.filter((each) => isStruct(checker, each));
  const discriminant = findDiscriminant(checker, structs);
  if (discriminant) union.discriminant = { name: discriminant.name, values: [...discriminant.values.values()].flat() };
  union.fields = cases.map((each): Field => {
    const tags = discriminant?.values.get(each);
    const tag = discriminant && tags && tagName(discriminant.name, tags);
    const site = {
      name: union.name + pascalCase(tag ?? anonymousName(checker, each)),
      node: reader.narrow(node, each),
    };
    const type = readType(reader, each, site);
    const ownName = type.kind === 'struct' ? ownNameOf(checker, each) : enumMemberDeclarationOf(each)?.name.getText();
    const name = tag ?? ownName ?? (type.kind === 'record' ? 'record' : categoryOf(type));
    return { name, cName: memberSpelling(name), type, source: sourceOf(site.node), doc: '' };
  });
  checkAmbiguity(reader, union, node);
}

/** The alias or enum whose members, but for null and undefined, are exactly these. One without those comes first. */
function findName(reader: Reader, members: ts.Type[], syntax: UnionSyntax): { symbol: ts.Symbol; isWhole: boolean }[] {
  const wanted = new Set(members);
  const matches = syntax.names.flatMap((symbol) => {
    const type = reader.checker.getDeclaredTypeOfSymbol(symbol);
    const present = presentMembersOf(type);
    const isOwnName = symbol.flags & ts.SymbolFlags.Enum || type.aliasSymbol === symbol;
    const isSame = present.length === wanted.size && present.every((member) => wanted.has(member));
    return isOwnName && isSame ? [{ symbol, isWhole: present.length === membersOf(type).length }] : [];
  });
  return [...matches.filter((match) => match.isWhole), ...matches];
}

function readPresent(reader: Reader, type: ts.UnionType, present: ts.Type[], site: Site): Type {
  const { checker } = reader;
  const enumDeclaration = present.map(enumMemberDeclarationOf)[0]?.parent;
  const enumSymbol = enumDeclaration && checker.getSymbolAtLocation(enumDeclaration.name);
  const nonNullable = checker.getNonNullableType(type);
  const syntax = readUnionSyntax(checker, site.node, [type.aliasSymbol, nonNullable.aliasSymbol, enumSymbol]);
  const [match] = findName(reader, present, syntax);
  if (match && match.symbol.flags & ts.SymbolFlags.Enum) {
    return readEnum(reader, match.symbol, typeSpelling(match.symbol.name));
  }
  const members = inWrittenOrder(
    checker,
    present,
    match ? readUnionSyntax(checker, site.node, [match.symbol]) : syntax,
  );
  const genericName = nonNullable.aliasTypeArguments && ownNameOf(checker, nonNullable);
  const key = match ? reader.key(match.symbol) : `${genericName ?? reader.key(site.node)} ${reader.key(...present)}`;
  const known = reader.known.get(key);
  if (known) return known;
  const identity = (match && identityOf(match.symbol, match.isWhole ? '' : 'Value')) ?? {
    name: genericName ?? site.name,
    source: sourceOf(site.node),
    doc: '',
  };
  if (members.every((member) => literalOf(checker, member))) {
    return reader.remember(key, enumOfLiterals(reader, members, identity));
  }
  const union = reader.remember<UnionType>(key, { kind: 'union', ...identity, fields: [] });
  const declaration = userDeclarationOf(match?.symbol);
  readCases(
    reader,
    union,
    members,
    syntax,
    declaration && ts.isTypeAliasDeclaration(declaration) ? declaration.type : site.node,
  );
  return union;
}

export function readUnion(reader: Reader, type: ts.UnionType, site: Site): Type {
  const present = presentMembersOf(type);
  const [first] = present;
  if (!first) return enumOfLiterals(reader, type.types, { name: site.name, source: sourceOf(site.node), doc: '' });
  const allowsNull = type.types.some((member) => hasFlag(member, ts.TypeFlags.Null));
  const allowsUndefined = type.types.length - present.length > Number(allowsNull);
  let item: Type;
  if (present.length === 1) {
    item = readStored(reader, first, type.aliasSymbol ? { ...site, name: `${site.name}Value` } : site);
  } else if (present.length === 2 && present.every(isBoolean)) {
    item = reader.factory.scalar('boolean');
  } else {
    item = readPresent(reader, type, present, site);
  }
  return reader.factory.optional(item, allowsUndefined, allowsNull);
}

// Sets of literals: TypeScript's enums, and unions such as 'solid' | 'hatched'.
import { ts } from 'ts-morph';
import type { Declared, EnumMember, EnumType, LiteralValue } from '../model.ts';
import { hasFlag, literalOf } from './classify.ts';
import type { Reader } from './reader.ts';
import { declaredAt, userDeclarationOf } from './syntax.ts';

type Identity = Declared & { name: string };

function fitsInt(value: LiteralValue): value is number {
  return typeof value === 'number' && (value | 0) === value;
}

/** Numbers stand for themselves where they all can; otherwise the members are counted. */
function newEnum(identity: Identity, members: Omit<EnumMember, 'constant'>[]): EnumType {
  const keepsNumbers = members.every((member) => fitsInt(member.value));
  const numbered = members.map((member, index) => ({
    ...member,
    constant: keepsNumbers ? Number(member.value) : index,
  }));
  return { kind: 'enum', ...identity, members: numbered };
}

export function enumMemberDeclarationOf(type: ts.Type): ts.EnumMember | undefined {
  const declaration = hasFlag(type, ts.TypeFlags.EnumLiteral) ? userDeclarationOf(type.getSymbol()) : undefined;
  if (declaration && ts.isEnumDeclaration(declaration)) return declaration.members[0];
  return declaration && ts.isEnumMember(declaration) ? declaration : undefined;
}

function memberNameOf(reader: Reader, member: ts.EnumMember): string {
  return reader.checker.getSymbolAtLocation(member.name)?.name ?? member.name.getText();
}

export function enumOfLiterals(reader: Reader, types: ts.Type[], identity: Identity): EnumType {
  const key = `${identity.name} ${reader.key(...types)}`;
  const known = reader.known.get(key);
  if (known?.kind === 'enum') return known;
  const members = types.map((type) => {
    const value = literalOf(reader.checker, type)?.value;
    const declaration = enumMemberDeclarationOf(type);
    return declaration
      ? { name: memberNameOf(reader, declaration), value, ...declaredAt(declaration) }
      : { name: String(value), value, source: identity.source, doc: '' };
  });
  return reader.remember(key, newEnum(identity, members));
}

export function readEnum(reader: Reader, symbol: ts.Symbol, name: string): EnumType {
  const known = reader.known.get(reader.key(symbol));
  if (known?.kind === 'enum') return known;
  const declarations = (symbol.declarations ?? []).filter(ts.isEnumDeclaration);
  const members = declarations
    .flatMap((declaration) => declaration.members)
    .map((member) => {
      const value = reader.checker.getConstantValue(member);
      if (value === undefined) reader.report(member, 'this member has no constant value', 'give it one: `Name = 1`');
      return { name: memberNameOf(reader, member), value, ...declaredAt(member) };
    });
  const [first = reader.file] = declarations;
  if (members.length === 0) reader.report(first, 'a C enum cannot be empty', 'add a member');
  return reader.remember(reader.key(symbol), newEnum({ name, ...declaredAt(first) }, members));
}

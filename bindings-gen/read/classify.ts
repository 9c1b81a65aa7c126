// Questions about the type checker's types.
import { ts } from 'ts-morph';
import { BIGINT_NAMES, INTEGER_NAMES, type LiteralValue, type ScalarName } from '../model.ts';
import { pascalCase, typeSpelling } from '../spelling.ts';
import { isLibraryFile } from './program.ts';
import { userDeclarationOf } from './syntax.ts';

const BRANDS = [...INTEGER_NAMES, ...BIGINT_NAMES, 'f32'] as const;

export function hasFlag(type: ts.Type, flags: ts.TypeFlags): boolean {
  return (type.flags & flags) !== 0;
}

export function membersOf(type: ts.Type): ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

export function isNullish(type: ts.Type): boolean {
  return hasFlag(type, ts.TypeFlags.Undefined | ts.TypeFlags.Void | ts.TypeFlags.Null);
}

export function presentMembersOf(type: ts.Type): ts.Type[] {
  return membersOf(type).filter((member) => !isNullish(member));
}

/** Boxed, because undefined is one of the values. */
export function literalOf(checker: ts.TypeChecker, type: ts.Type): { value: LiteralValue } | undefined {
  if (type.isStringLiteral() || type.isNumberLiteral()) return { value: type.value };
  if (hasFlag(type, ts.TypeFlags.BooleanLiteral)) return { value: checker.typeToString(type) === 'true' };
  if (hasFlag(type, ts.TypeFlags.Null)) return { value: null };
  return isNullish(type) ? { value: undefined } : undefined;
}

/** The number types of `libtxiki/idl` that a type is marked as. */
export function brandsOf(type: ts.IntersectionType): ScalarName[] {
  return BRANDS.filter((name) => type.types.some((part) => part.getProperties()[0]?.name === `__${name}`));
}

/** "Date", "Array"... for an interface of the standard library. */
export function libraryNameOf(type: ts.Type): string | undefined {
  const symbol = type.getSymbol();
  const isNamed = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
  return isNamed && symbol.declarations?.some((each) => isLibraryFile(each.getSourceFile())) ? symbol.name : undefined;
}

export function typeArgumentsOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  const isReference =
    hasFlag(type, ts.TypeFlags.Object) && (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
  if (!isReference) return [];
  const reference = type as ts.TypeReference;
  return checker.getTypeArguments(reference).slice(0, reference.target.typeParameters?.length ?? 0);
}

export function isMethod(symbol: ts.Symbol): boolean {
  return (symbol.flags & ts.SymbolFlags.Method) !== 0;
}

/** A class, or an interface with methods. */
export function isNativeObject(type: ts.Type): boolean {
  const flags = type.getSymbol()?.flags ?? 0;
  if (libraryNameOf(type) || !(flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return false;
  if (flags & ts.SymbolFlags.Class) return ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Anonymous) === 0;
  return type.getProperties().some(isMethod) || (type.getBaseTypes() ?? []).some(isNativeObject);
}

/** The type of the values of a Record<string, T>. */
export function recordItemOf(type: ts.Type): ts.Type | undefined {
  return hasFlag(type, ts.TypeFlags.Object) && type.getProperties().length === 0
    ? type.getStringIndexType()
    : undefined;
}

/** An object type that holds only data. */
export function isStruct(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (type.isIntersection()) return type.types.every((part) => isStruct(checker, part));
  return (
    hasFlag(type, ts.TypeFlags.Object) &&
    !checker.isTupleType(type) &&
    !libraryNameOf(type) &&
    !isNativeObject(type) &&
    !recordItemOf(type) &&
    type.getSymbol()?.name !== 'AbortSignal' &&
    type.getCallSignatures().length === 0
  );
}

function argumentName(checker: ts.TypeChecker, type: ts.Type, depth: number): string | undefined {
  if (hasFlag(type, ts.TypeFlags.String | ts.TypeFlags.Number | ts.TypeFlags.Boolean | ts.TypeFlags.Unknown)) {
    return pascalCase(checker.typeToString(type));
  }
  const name = depth < 4 ? ownNameOf(checker, type, depth + 1) : undefined;
  return name && name.charAt(0).toUpperCase() + name.slice(1);
}

/** The name of its alias or interface. An instance of a generic one is named with its arguments: BoxNumber. */
export function ownNameOf(checker: ts.TypeChecker, type: ts.Type, depth = 0): string | undefined {
  const symbol = type.getSymbol();
  const isDeclared = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class | ts.SymbolFlags.Enum);
  const named = isDeclared && !libraryNameOf(type) ? symbol : (type.aliasSymbol ?? (isDeclared ? symbol : undefined));
  if (!named) return undefined;
  const declaration = userDeclarationOf(named);
  const name = (declaration && ts.getNameOfDeclaration(declaration)?.getText()) ?? named.name;
  const typeArguments = named === symbol ? typeArgumentsOf(checker, type) : (type.aliasTypeArguments ?? []);
  const names = typeArguments.map((argument) => argumentName(checker, argument, depth));
  return names.includes(undefined) ? undefined : typeSpelling(name) + names.join('');
}

/** Where the user named the type, if they did. */
export function namingDeclarationOf(type: ts.Type): ts.Declaration | undefined {
  const symbol = type.getSymbol();
  const isDeclared = symbol && symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class);
  return (isDeclared ? userDeclarationOf(symbol) : undefined) ?? userDeclarationOf(type.aliasSymbol);
}

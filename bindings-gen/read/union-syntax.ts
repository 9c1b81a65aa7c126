// The checker flattens a union and sorts it its own way. The syntax still has the user's order and the aliases.
import { ts } from 'ts-morph';
import { hasFlag, membersOf } from './classify.ts';
import { typeNodeOf, userDeclarationOf } from './syntax.ts';

export interface UnionSyntax {
  /** The types that are mentioned, as they are first written. */
  order: ts.Type[];
  /** The aliases and enums that are mentioned, outermost first. */
  names: ts.Symbol[];
}

export function readUnionSyntax(
  checker: ts.TypeChecker,
  node: ts.Node,
  symbols: (ts.Symbol | undefined)[],
): UnionSyntax {
  const order = new Set<ts.Type>();
  const names = new Set<ts.Symbol>();
  const followed = new Set<ts.Symbol>();

  const follow = (mentioned: ts.Symbol | undefined): void => {
    const symbol =
      mentioned && mentioned.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(mentioned) : mentioned;
    const declaration = userDeclarationOf(symbol);
    if (!symbol || !declaration || followed.has(symbol)) return;
    followed.add(symbol);
    if (ts.isEnumDeclaration(declaration)) names.add(symbol);
    if (!ts.isTypeAliasDeclaration(declaration)) return;
    if (!declaration.typeParameters) names.add(symbol);
    visit(typeNodeOf(declaration));
  };

  const visit = (each: ts.Node): void => {
    if (ts.isTypeReferenceNode(each)) follow(checker.getSymbolAtLocation(each.typeName));
    if (!ts.isTypeLiteralNode(each) && !ts.isFunctionTypeNode(each) && !ts.isLiteralTypeNode(each)) {
      ts.forEachChild(each, visit);
    }
    if (!ts.isTypeNode(each)) return;
    const type = checker.getTypeFromTypeNode(each);
    if (!type.isUnion() || hasFlag(type, ts.TypeFlags.Boolean | ts.TypeFlags.EnumLiteral)) {
      for (const member of membersOf(type)) order.add(member);
    }
  };

  symbols.forEach(follow);
  visit(node);
  return { order: [...order], names: [...names] };
}

/** Members that are not written anywhere, as with `keyof`, come last and by name: the checker's order is no promise. */
export function inWrittenOrder(checker: ts.TypeChecker, members: ts.Type[], syntax: UnionSyntax): ts.Type[] {
  const positions = new Map(syntax.order.map((type, index) => [type, index]));
  // An instance of a generic object type shares its symbol with the type that was written.
  const bySymbol = new Map(syntax.order.map((type, index) => [type.getSymbol(), index]));
  const position = (type: ts.Type): number =>
    positions.get(type) ?? (type.getSymbol() && bySymbol.get(type.getSymbol())) ?? positions.size;
  const byName = (first: ts.Type, second: ts.Type): number =>
    checker.typeToString(first) < checker.typeToString(second) ? -1 : 1;
  return members.toSorted((first, second) => position(first) - position(second) || byName(first, second));
}

// Classes, and interfaces with methods.
import { ts } from 'ts-morph';
import type { Member, ObjectType, Type } from '../model.ts';
import { snakeCase } from '../spelling.ts';
import { isMethod, isNativeObject, libraryNameOf, literalOf, ownNameOf, typeArgumentsOf } from './classify.ts';
import { type Naming, readAccessor, readOverloads } from './functions.ts';
import { isUserFile } from './program.ts';
import type { Reader, Site } from './reader.ts';
import { declaredAt, hasModifier, moduleNameOf, nameNodeOf, specifierOf, userDeclarationOf } from './syntax.ts';

const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

/** "iterator" for [Symbol.iterator]. */
function symbolKeyOf(symbol: ts.Symbol): string | undefined {
  return /^__@(\w+)@\d+$/.exec(symbol.name)?.[1];
}

/** A variable, or a property: a literal needs no C, and anything else is read through a function. */
export function readValue(
  reader: Reader,
  symbol: ts.Symbol,
  declaration: ts.Node,
  naming: Naming,
  isConstant: boolean,
): Member {
  const type = reader.checker.getTypeOfSymbol(symbol);
  const literal = literalOf(reader.checker, type);
  const common = { name: naming.name, isStatic: !naming.self, ...declaredAt(declaration) };
  if (literal) {
    const cName =
      naming.owner.replace(/.+(?=_$)/, snakeCase) + (reader.chosenName(declaration) ?? snakeCase(naming.name));
    return { ...common, kind: 'literal', type: { kind: 'literal', value: literal.value }, cName };
  }
  const getter = readAccessor(reader, type, declaration, naming, false);
  return { ...common, kind: isConstant ? 'constant' : 'getter', overloads: [getter] };
}

function readProperty(reader: Reader, symbol: ts.Symbol, declaration: ts.Declaration, naming: Naming): Member[] {
  const { checker } = reader;
  const setter = symbol.declarations?.find(ts.isSetAccessor);
  const isAccessor = (symbol.flags & ts.SymbolFlags.Accessor) !== 0;
  const getter = isAccessor ? symbol.declarations?.find(ts.isGetAccessor) : declaration;
  const members = getter ? [readValue(reader, symbol, getter, naming, false)] : [];
  if (isAccessor ? !setter : hasModifier(declaration, ts.ModifierFlags.Readonly) || members[0]?.kind === 'literal') {
    return members;
  }
  const [parameter] = setter?.parameters ?? [];
  const type = parameter ? checker.getTypeAtLocation(parameter) : checker.getTypeOfSymbol(symbol);
  const overloads = [readAccessor(reader, type, setter ?? declaration, naming, true)];
  const readable = members.filter((member) => member.kind !== 'literal');
  return [
    ...readable,
    { kind: 'setter', name: naming.name, isStatic: !naming.self, overloads, ...declaredAt(declaration) },
  ];
}

function readMember(reader: Reader, object: ObjectType, symbol: ts.Symbol, isStatic: boolean): Member[] {
  const declaration = userDeclarationOf(symbol);
  const symbolKey = symbolKeyOf(symbol);
  if (!declaration || symbolKey === 'dispose' || symbolKey === 'toStringTag') return [];
  if (hasModifier(declaration, HIDDEN) || ts.isPrivateIdentifier(nameNodeOf(declaration))) return [];
  // Each subclass declares and implements its own.
  if (hasModifier(declaration, ts.ModifierFlags.Abstract)) return [];
  if (symbolKey && (symbolKey !== 'iterator' || !isMethod(symbol))) {
    const hint = 'give it a name; the symbols that work are the methods [Symbol.iterator] and [Symbol.dispose]';
    reader.report(nameNodeOf(declaration), 'this symbol cannot be the key of a native member', hint);
    return [];
  }
  const name = symbolKey ? `[Symbol.${symbolKey}]` : symbol.name;
  const label = object.name + (symbolKey ? name : `.${name}`);
  const naming = { label, owner: `${object.name}_`, name: symbolKey ?? name, self: isStatic ? undefined : object };
  if (!isMethod(symbol)) return readProperty(reader, symbol, declaration, naming);
  const signatures = reader.checker.getNonNullableType(reader.checker.getTypeOfSymbol(symbol)).getCallSignatures();
  const overloads = readOverloads(reader, signatures, declaration, { ...naming, label: `${label}()` });
  return [{ kind: symbolKey ? 'iterator' : 'function', name, isStatic, overloads, ...declaredAt(declaration) }];
}

function readMembers(
  reader: Reader,
  object: ObjectType,
  type: ts.Type,
  base: ts.Type | undefined,
  isStatic: boolean,
): Member[] {
  const inherited = new Set(base?.getProperties().flatMap((symbol) => symbol.declarations ?? []));
  const own = type.getProperties().filter((symbol) => !symbol.declarations?.some((each) => inherited.has(each)));
  return own.flatMap((symbol) => readMember(reader, object, symbol, isStatic));
}

function readClassSide(
  reader: Reader,
  object: ObjectType,
  symbol: ts.Symbol,
  base: ts.Type | undefined,
  node: ts.Node,
): void {
  const { checker } = reader;
  const classType = checker.getTypeOfSymbol(symbol);
  const baseSymbol = base?.getSymbol();
  const signatures = classType.getConstructSignatures();
  const isHidden = signatures.some(({ declaration }) => declaration && hasModifier(declaration, HIDDEN));
  const isBuiltIn = signatures.some(({ declaration }) => declaration && !isUserFile(declaration.getSourceFile()));
  if (!object.isAbstract && !isHidden && !isBuiltIn) {
    const naming = { label: `${object.name}()`, owner: `${object.name}_`, name: 'new' };
    object.constructors = readOverloads(reader, signatures, node, naming, object);
  }
  object.members.push(
    ...readMembers(reader, object, classType, baseSymbol && checker.getTypeOfSymbol(baseSymbol), true),
  );
}

function findBase(reader: Reader, type: ts.Type, node: ts.Node): ts.Type | undefined {
  const bases = type.getBaseTypes() ?? [];
  const objects = bases.filter(isNativeObject);
  const builtIn = bases.map(libraryNameOf).find((name) => name !== undefined && name !== 'Disposable');
  if (objects.length > 1) {
    reader.report(node, 'a native object can have only one base', 'extend one, and declare the other members here');
  }
  if (builtIn) {
    reader.report(node, `a native object cannot extend \`${builtIn}\``, 'declare the members that it needs here');
  }
  return objects[0];
}

/** Its subclasses are needed to tell what an object really is. */
function readRelatives(reader: Reader, file: ts.SourceFile, site: Site): void {
  const { checker } = reader;
  for (const statement of file.statements) {
    if (!ts.isClassDeclaration(statement) && !ts.isInterfaceDeclaration(statement)) continue;
    const type = checker.getTypeAtLocation(statement);
    if (isNativeObject(type) && hasModifier(statement, ts.ModifierFlags.Export)) readObject(reader, type, site);
  }
}

export function readObject(reader: Reader, mentioned: ts.Type, site: Site): Type {
  const { checker } = reader;
  const symbol = mentioned.symbol;
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const known = reader.known.get(reader.key(type));
  if (known) return known;
  const declaration = symbol.valueDeclaration ?? userDeclarationOf(symbol) ?? site.node;
  if (typeArgumentsOf(checker, type).length > 0) {
    return reader.report(nameNodeOf(declaration), 'a native object cannot be generic', 'declare one for each type');
  }
  const file = declaration.getSourceFile();
  const isClass = (symbol.flags & ts.SymbolFlags.Class) !== 0;
  const object = reader.remember<ObjectType>(reader.key(type), {
    kind: 'object',
    name: ownNameOf(checker, type) ?? site.name,
    foreignModule: file !== reader.file && specifierOf(file) ? moduleNameOf(file.fileName) : undefined,
    subclasses: [],
    isOwnedByScripts:
      isClass || hasClassBase(type) || type.getProperties().some((each) => symbolKeyOf(each) === 'dispose'),
    isAbstract: hasModifier(declaration, ts.ModifierFlags.Abstract),
    isGivenToScripts: false,
    constructors: [],
    members: [],
    ...declaredAt(declaration),
  });
  const baseType = findBase(reader, type, nameNodeOf(declaration));
  const base = baseType && readObject(reader, baseType, site);
  if (base?.kind === 'object') {
    object.base = base;
    base.subclasses.push(object);
    base.subclasses.sort((first, second) => first.source.start - second.source.start);
  }
  if (object.foreignModule) {
    readRelatives(reader, file, site);
    return object;
  }
  object.members = readMembers(reader, object, type, baseType, false);
  if (isClass) readClassSide(reader, object, symbol, baseType, declaration);
  return object;
}

function hasClassBase(type: ts.Type): boolean {
  return (type.getBaseTypes() ?? []).some((base) => base.isClass() || hasClassBase(base));
}

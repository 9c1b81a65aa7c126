// From the type checker's types to the model's.
import { ts } from 'ts-morph';
import { BUFFER_NAMES, type Declared, type Field, type Type, type WrapperType } from '../model.ts';
import { pascalCase, typeSpelling } from '../spelling.ts';
import { SIGNAL, STRING, UNKNOWN, VOID } from '../type-graph.ts';
import { readObject } from './classes.ts';
import {
  brandsOf,
  hasFlag,
  isMethod,
  isNativeObject,
  isStruct,
  libraryNameOf,
  literalOf,
  namingDeclarationOf,
  ownNameOf,
  presentMembersOf,
  recordItemOf,
  typeArgumentsOf,
} from './classify.ts';
import { enumOfLiterals } from './enums.ts';
import { propertiesInOrder } from './field-order.ts';
import { readCallback } from './functions.ts';
import type { Reader, Site } from './reader.ts';
import { declaredAt, nameNodeOf, sourceOf, typeNodeOf, userDeclarationOf } from './syntax.ts';
import { readUnion } from './unions.ts';
import { reportUnsupported } from './unsupported.ts';

const DEEPEST_EXPANSION = 8;

/** The name, the place and the doc comment of a type that gets a declaration in C. */
export function identify(reader: Reader, type: ts.Type, site: Site): Declared & { name: string } {
  const declaration = namingDeclarationOf(type);
  const declared = declaration ? declaredAt(declaration) : { source: sourceOf(site.node), doc: '' };
  return { name: ownNameOf(reader.checker, type) ?? site.name, ...declared };
}

/** The site of a type's parts: within its alias, if it has one. */
function innerSite(type: ts.Type, site: Site): Site {
  const alias = type.aliasTypeArguments ? undefined : userDeclarationOf(type.aliasSymbol);
  return alias && type.aliasSymbol ? { name: typeSpelling(type.aliasSymbol.name), node: typeNodeOf(alias) } : site;
}

function readField(reader: Reader, symbol: ts.Symbol, owner: Site): Field {
  const declaration = userDeclarationOf(symbol);
  const node = declaration ?? owner.node;
  const site = { name: owner.name + pascalCase(symbol.name), node: declaration ? typeNodeOf(declaration) : node };
  let type: Type;
  if (symbol.name.startsWith('__@')) {
    type = reader.report(nameNodeOf(node), 'a field cannot have a symbol for its key', 'give it a name');
  } else if (isMethod(symbol)) {
    const hint = `for a callback write \`${symbol.name}: (...) => ...\`; for a native object, declare an interface`;
    type = reader.report(nameNodeOf(node), 'only a class or an interface can have methods', hint);
  } else {
    type = readType(reader, reader.checker.getTypeOfSymbol(symbol), site);
  }
  const declared = declaration ? declaredAt(declaration) : { source: sourceOf(node), doc: '' };
  return { name: symbol.name, cName: reader.memberName(symbol.name, declaration), type, ...declared };
}

function readStruct(reader: Reader, type: ts.Type, site: Site): Type {
  const { checker } = reader;
  if (type.getConstructSignatures().length > 0) {
    return reportUnsupported(reader, type, site, 'take a function that returns the object, such as `() => T`');
  }
  if (checker.getIndexInfosOfType(type).length > 0) {
    const hint = 'use either named fields or `Record<string, T>`, whose keys must be strings';
    return reportUnsupported(reader, type, site, hint);
  }
  if (type.getProperties().length === 0 && !namingDeclarationOf(type)) return reportUnsupported(reader, type, site);
  const identity = identify(reader, type, site);
  const struct = reader.remember(reader.key(type), { kind: 'struct', ...identity, fields: [] as Field[] });
  const owner = { name: struct.name, node: site.node };
  struct.fields = propertiesInOrder(checker, type, site.node).map((symbol) => readField(reader, symbol, owner));
  return struct;
}

function readTuple(reader: Reader, type: ts.TupleTypeReference, site: Site): Type {
  const { target } = type;
  if (target.combinedFlags & ts.ElementFlags.Variable) {
    return reportUnsupported(reader, type, site, 'move the rest into an array of its own: `[A, B[]]`');
  }
  // The checker has one type for all tuples with the same items, but each is named after its own place.
  const key = type.aliasSymbol ? reader.key(type) : reader.key(type, site.node);
  const known = reader.known.get(key);
  if (known) return known;
  const identity = identify(reader, type, site);
  const fields: Field[] = [];
  const tuple = reader.remember(key, { kind: 'tuple', ...identity, fields, requiredCount: target.minLength });
  typeArgumentsOf(reader.checker, type).forEach((item, index) => {
    const name = target.labeledElementDeclarations?.[index]?.name.getText() ?? `item${index}`;
    const itemSite = { name: tuple.name + pascalCase(name), node: reader.narrow(innerSite(type, site).node, item) };
    const cName = reader.memberName(name, undefined);
    fields.push({ name, cName, type: readType(reader, item, itemSite), source: sourceOf(itemSite.node), doc: '' });
  });
  return tuple;
}

function itemOf(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  return checker.isArrayType(type) ? typeArgumentsOf(checker, type)[0] : recordItemOf(type);
}

/** As in `type Tree = Tree[]`, where no struct or union on the way would end the recursion. */
function isOwnItem(checker: ts.TypeChecker, type: ts.Type): boolean {
  let item = itemOf(checker, type);
  for (let depth = 0; item && depth < DEEPEST_EXPANSION; depth++) {
    const [only, ...others] = presentMembersOf(item);
    if (only === type && others.length === 0) return true;
    item = only && others.length === 0 ? itemOf(checker, only) : undefined;
  }
  return false;
}

/** Like readType(), but a literal becomes an enum, so that C has something to hold. */
export function readStored(reader: Reader, type: ts.Type, site: Site): Type {
  const stored = readType(reader, type, site);
  return stored.kind === 'literal' ? enumOfLiterals(reader, [type], identify(reader, type, site)) : stored;
}

function readCollection(reader: Reader, type: ts.Type, item: ts.Type, site: Site): Type {
  const kind = reader.checker.isArrayType(type) ? 'array' : 'record';
  const { name, node } = innerSite(type, site);
  const itemSite = { name: `${name}Item`, node };
  if (!isOwnItem(reader.checker, type)) return reader.factory.wrapper(kind, readStored(reader, item, itemSite));
  const collection: WrapperType = { kind, item: UNKNOWN, name: identify(reader, type, site).name };
  reader.remember(reader.key(type), collection).item = readStored(reader, item, itemSite);
  return collection;
}

/** A number of `libtxiki/idl`, a string or number with a brand of the user's, or a struct made of several. */
function readIntersection(reader: Reader, type: ts.IntersectionType, site: Site): Type {
  const [brand, otherBrand] = brandsOf(type);
  const primitive = type.types.find((part) => !hasFlag(part, ts.TypeFlags.Object));
  if (otherBrand) return reportUnsupported(reader, type, site, 'choose one of these number types');
  if (brand) return reader.factory.scalar(brand);
  if (primitive) return readType(reader, primitive, site);
  return isStruct(reader.checker, type) ? readStruct(reader, type, site) : reportUnsupported(reader, type, site);
}

function readObjectType(reader: Reader, type: ts.Type, site: Site): Type {
  const { checker } = reader;
  const libraryName = libraryNameOf(type);
  const bufferName = BUFFER_NAMES.find((name) => name === libraryName);
  const item = itemOf(checker, type);
  if (bufferName) return reader.factory.buffer(bufferName);
  if (type.getSymbol()?.name === 'AbortSignal') return SIGNAL;
  if (checker.isTupleType(type)) return readTuple(reader, type as ts.TupleTypeReference, site);
  if (item) return readCollection(reader, type, item, site);
  if (libraryName) return reportUnsupported(reader, type, site);
  if (type.getCallSignatures().length > 0) return readCallback(reader, type, site);
  return isNativeObject(type) ? readObject(reader, type, site) : readStruct(reader, type, site);
}

function readByKind(reader: Reader, type: ts.Type, site: Site): Type {
  const literal = literalOf(reader.checker, type);
  if (literal) return { kind: 'literal', value: literal.value };
  if (hasFlag(type, ts.TypeFlags.Boolean)) return reader.factory.scalar('boolean');
  if (hasFlag(type, ts.TypeFlags.Number)) return reader.factory.scalar('number');
  if (hasFlag(type, ts.TypeFlags.String)) return STRING;
  if (hasFlag(type, ts.TypeFlags.Unknown)) return UNKNOWN;
  if (type.isUnion()) return readUnion(reader, type, innerSite(type, site));
  if (type.isIntersection()) return readIntersection(reader, type, site);
  if (hasFlag(type, ts.TypeFlags.Object)) return readObjectType(reader, type, site);
  const owner = type.isTypeParameter() && isNativeObject(type) ? type.getConstraint() : undefined; // the `this` type
  return owner ? readType(reader, owner, site) : reportUnsupported(reader, type, site);
}

export function readType(reader: Reader, type: ts.Type, site: Site): Type {
  const known = reader.known.get(reader.key(type));
  if (known) return known;
  const origin = type.aliasSymbol ?? (reader.checker.isArrayType(type) ? undefined : type.getSymbol());
  if (origin && reader.endless.has(origin)) return VOID;
  const depth = reader.expanding.filter((symbol) => symbol === origin).length;
  if (origin && userDeclarationOf(origin) && depth >= DEEPEST_EXPANSION) {
    reader.endless.add(origin);
    const hint = 'let a generic type mention itself only with the same arguments';
    return reader.report(site.node, 'this generic type expands without end', hint);
  }
  if (origin) reader.expanding.push(origin);
  const result = readByKind(reader, type, site);
  if (origin) reader.expanding.pop();
  return result;
}

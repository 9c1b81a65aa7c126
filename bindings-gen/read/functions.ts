// Functions, methods and callbacks.
import { ts } from 'ts-morph';
import type { CallbackType, Field, NativeFunction, ObjectType, Signature, Type } from '../model.ts';
import { pascalCase, snakeCase } from '../spelling.ts';
import { VOID } from '../type-graph.ts';
import { hasFlag, libraryNameOf, membersOf, typeArgumentsOf } from './classify.ts';
import { isUserFile } from './program.ts';
import type { Reader, Site } from './reader.ts';
import { declaredAt, isWorker, nameNodeOf, sourceOf, typeNodeOf, userDeclarationOf } from './syntax.ts';
import { identify, readStored, readType } from './types.ts';
import { reportUnsupported } from './unsupported.ts';

const MODULE_SERVICES = ['register', 'exports'];
const OBJECT_SERVICES = ['new', 'finalize', 'class_of', 'wrap', 'unwrap', 'invalidate', 'dispose'];
const ITERATOR_NAMES = ['Iterator', 'Iterable', 'IterableIterator', 'IteratorObject'];

/** What a function is called in scripts and in C. */
export interface Naming {
  label: string;
  /** Goes before its C name: "Polygon_". */
  owner: string;
  name: string;
  self?: ObjectType;
}

function declarationOf({ declaration }: ts.Signature): ts.Node | undefined {
  return declaration && isUserFile(declaration.getSourceFile()) ? declaration : undefined;
}

/** The glue has functions of its own, to which a script's names give way. */
function cNameOf({ owner, name }: Naming): string {
  const taken = owner === '' ? MODULE_SERVICES : OBJECT_SERVICES;
  return taken.includes(snakeCase(name)) ? `${snakeCase(name)}_` : snakeCase(name);
}

function readParameters(reader: Reader, signature: ts.Signature, site: Site): Omit<Signature, 'result'> {
  const { checker } = reader;
  let requiredCount = 0;
  let hasRest = false;
  const parameters = signature.getParameters().map((symbol, index): Field => {
    const declaration = userDeclarationOf(symbol);
    const parameter = declaration && ts.isParameter(declaration) ? declaration : undefined;
    const name = !parameter || ts.isIdentifier(parameter.name) ? symbol.name : `argument${index + 1}`;
    const declaredType = checker.getTypeOfSymbol(symbol);
    const parameterSite = { name: site.name + pascalCase(name), node: parameter ? typeNodeOf(parameter) : site.node };
    hasRest = parameter?.dotDotDotToken !== undefined;
    if (!hasRest && !(parameter && checker.isOptionalParameter(parameter))) requiredCount = index + 1;
    const type =
      hasRest && !checker.isArrayType(declaredType)
        ? reportUnsupported(reader, declaredType, parameterSite, 'a rest parameter must be an array: `...items: T[]`')
        : readType(reader, declaredType, parameterSite);
    const declared = parameter ? declaredAt(parameter) : { source: sourceOf(site.node), doc: '' };
    return { name, cName: reader.memberName(name, parameter), type, ...declared };
  });
  return { parameters, requiredCount, hasRest };
}

function readResult(reader: Reader, type: ts.Type, site: Site): Type {
  const isVoid = membersOf(type).every((member) => hasFlag(member, ts.TypeFlags.Void | ts.TypeFlags.Undefined));
  return isVoid ? VOID : readType(reader, type, site);
}

export function readCallback(reader: Reader, type: ts.Type, site: Site): Type {
  const [signature, ...others] = type.getCallSignatures();
  if (!signature || others.length > 0 || type.getProperties().length > 0) {
    return reportUnsupported(reader, type, site, 'give a callback one signature and no properties');
  }
  const callback = reader.remember<CallbackType>(reader.key(type), {
    kind: 'callback',
    ...identify(reader, type, site),
    parameters: [],
    requiredCount: 0,
    hasRest: false,
    result: VOID,
  });
  const node = typeNodeOf(declarationOf(signature) ?? site.node);
  const resultSite = { name: `${callback.name}Result`, node };
  Object.assign(callback, readParameters(reader, signature, { name: callback.name, node: site.node }));
  callback.result =
    libraryNameOf(signature.getReturnType()) === 'Promise'
      ? reader.report(
          node,
          'C cannot wait for the promise of a callback',
          'return `void`, or `unknown` to get the promise',
        )
      : readResult(reader, signature.getReturnType(), resultSite);
  return callback;
}

function readOutcome(
  reader: Reader,
  type: ts.Type,
  declaration: ts.Node,
  site: Site,
): Pick<NativeFunction, 'mode' | 'result'> {
  const libraryName = libraryNameOf(type) ?? '';
  const [item] = typeArgumentsOf(reader.checker, type);
  if (libraryName === 'Promise' && item) {
    return { mode: isWorker(declaration) ? 'worker' : 'promise', result: readResult(reader, item, site) };
  }
  if (isWorker(declaration)) {
    reader.report(site.node, 'a @worker function must return a promise', 'write `Promise<T>`, or remove @worker');
  }
  if (ITERATOR_NAMES.includes(libraryName) && item) {
    return { mode: 'sync', result: reader.factory.wrapper('iterator', readStored(reader, item, site)) };
  }
  return { mode: 'sync', result: readResult(reader, type, site) };
}

/** One function for each overload. `constructed` is the result of a constructor. */
export function readOverloads(
  reader: Reader,
  signatures: readonly ts.Signature[],
  declaration: ts.Node,
  naming: Naming,
  constructed?: ObjectType,
): NativeFunction[] {
  const firstName = constructed ? naming.name : cNameOf(naming);
  return signatures.map((signature, index): NativeFunction => {
    const own = declarationOf(signature) ?? declaration;
    // The comment of `const f: () => void` stands before the variable.
    const commented = ts.isFunctionTypeNode(own) ? declaration : own;
    if ('body' in own && own.body) {
      reader.report(nameNodeOf(own), 'an interface file only declares', 'remove the body, and write `declare`');
    }
    const name = reader.chosenName(commented) ?? (index > 0 ? `${snakeCase(naming.name)}_${index + 1}` : firstName);
    const typeName = naming.owner.replace(/_$/, '') + pascalCase(name.replace(/(?<=.)_$/, ''));
    const outcome = constructed
      ? { mode: 'sync' as const, result: constructed }
      : readOutcome(reader, signature.getReturnType(), commented, { name: `${typeName}Result`, node: typeNodeOf(own) });
    return {
      label: naming.label,
      cName: naming.owner + name,
      self: naming.self,
      ...readParameters(reader, signature, { name: typeName, node: own }),
      ...outcome,
      ...declaredAt(commented),
    };
  });
}

/** The function behind a getter or a constant, or with `isSetter` behind a setter. */
export function readAccessor(
  reader: Reader,
  type: ts.Type,
  declaration: ts.Node,
  naming: Naming,
  isSetter: boolean,
): NativeFunction {
  const name = reader.chosenName(declaration) ?? snakeCase(naming.name);
  const typed = ts.isSetAccessor(declaration) ? (declaration.parameters[0] ?? declaration) : declaration;
  const site = { name: naming.owner.replace(/_$/, '') + pascalCase(name), node: typeNodeOf(typed) };
  const declared = declaredAt(declaration);
  const common = { label: naming.label, self: naming.self, hasRest: false, ...declared };
  if (!isSetter) {
    const outcome = readOutcome(reader, type, declaration, site);
    return { ...common, cName: `${naming.owner}get_${name}`, parameters: [], requiredCount: 0, ...outcome };
  }
  if (ts.isSetAccessor(declaration)) site.name += 'Value';
  const value = { name: 'value', cName: 'value', type: readType(reader, type, site), source: declared.source, doc: '' };
  const cName = `${naming.owner}set_${name}`;
  return { ...common, cName, parameters: [value], requiredCount: 1, mode: 'sync', result: VOID };
}

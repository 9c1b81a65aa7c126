// The C types of a module.
import type { Claim } from '../check/collisions.ts';
import type { Alias, Field, Member, Module, ObjectType, Source, Type, UnionType, WrapperType } from '../model.ts';
import {
  concreteClassesOf,
  embeddedPartsOf,
  isBarePointer,
  isEmpty,
  needsClassOf,
  ownClasses,
  partsOf,
  reachable,
  storedFields,
} from '../type-graph.ts';
import { declarator, docComment, numberLiteral, stringLiteral } from './c-text.ts';
import type { Names } from './names.ts';

/** Lines of the header, and the names that they take. */
export interface Declaration {
  lines: string[];
  claims: Claim[];
}

interface Constant extends Claim {
  doc: string;
  value?: number;
}

function enumDeclaration(name: string, source: Source, doc: string, constants: Constant[]): Declaration {
  const body = constants.flatMap((each) => [
    ...docComment(each.doc, '    '),
    `    ${each.name}${each.value === undefined ? '' : ` = ${numberLiteral(each.value)}`},`,
  ]);
  return {
    lines: [...docComment(doc), `typedef enum ${name} {`, ...body, `} ${name};`],
    claims: [{ name, source }, ...constants],
  };
}

function enumsOf(type: Type, names: Names): Declaration[] {
  if (type.kind === 'enum') {
    const constants = type.members.map((each) => ({
      ...each,
      name: names.constant(type, each.name),
      value: each.constant,
    }));
    return [enumDeclaration(names.declared(type), type.source, type.doc, constants)];
  }
  if (type.kind === 'union') {
    const constants = type.fields.map((each) => ({ ...each, name: names.constant(type, each.name) }));
    return [enumDeclaration(names.tagEnum(type), type.source, '', constants)];
  }
  if (type.kind === 'object' && needsClassOf(type)) {
    const constants = concreteClassesOf(type).map((each) => ({
      name: names.classConstant(type, each),
      source: each.source,
      doc: '',
    }));
    return [enumDeclaration(names.classEnum(type), type.source, '', constants)];
  }
  return [];
}

export function fieldLines(fields: Field[], names: Names, indent = '    '): string[] {
  return storedFields(fields).flatMap((field) => [
    ...docComment(field.doc, indent),
    `${indent}${declarator(names.cType(field.type), field.cName)};`,
  ]);
}

function unionBody(union: UnionType, names: Names): string[] {
  const cases = fieldLines(union.fields, names, '        ');
  return [`    ${names.tagEnum(union)} tag;`, ...(cases.length > 0 ? ['    union {', ...cases, '    } as;'] : [])];
}

/** The members of the struct that stands for a type, if one does. */
function structBody(type: Type, names: Names): string[] | undefined {
  switch (type.kind) {
    case 'struct':
    case 'tuple':
      return storedFields(type.fields).length > 0 ? fieldLines(type.fields, names) : ['    char unused;'];
    case 'union':
      return unionBody(type, names);
    case 'optional': {
      const nullFlag = type.allowsUndefined && type.allowsNull ? ['    bool is_null;'] : [];
      const value = `    ${declarator(names.cType(type.item), 'value')};`;
      return isBarePointer(type) ? undefined : ['    bool has_value;', ...nullFlag, value];
    }
    case 'array':
      return [`    ${names.constPointer(type.item)}items;`, '    size_t length;'];
    case 'record':
      return [`    const ${names.entry(type)} *entries;`, '    size_t length;'];
    case 'iterator':
      return [
        `    bool (*next)(TJSCall *call, void *state, ${names.pointer(type.item)}value); /* false at the end */`,
        '    void (*finish)(void *state); /* called once, however it ends; may be NULL */',
        '    void *state;',
      ];
    default:
      return undefined;
  }
}

/** A type that is made of others is blamed on the first of them that was declared. */
function blame(type: Type, module: Module): Source {
  const declared = reachable([type], (each) => ('source' in each ? [] : partsOf(each))).find(
    (each) => 'source' in each,
  );
  return declared?.source ?? module.source;
}

function forwardDeclaration(name: string, source: Source, doc = ''): Declaration {
  return { lines: [...docComment(doc), `typedef struct ${name} ${name};`], claims: [{ name, source }] };
}

function objectDoc(type: ObjectType): string {
  return type.foreignModule ? `Belongs to the module ${type.foreignModule}.` : type.doc;
}

function forwardDeclarationsOf(type: Type, module: Module, names: Names): Declaration[] {
  const name = names.declared(type);
  if (type.kind === 'object') return [forwardDeclaration(name, type.source, objectDoc(type))];
  if (type.kind === 'callback') {
    return [
      { lines: [...docComment(type.doc), `typedef TJSCallback ${name};`], claims: [{ name, source: type.source }] },
    ];
  }
  if (!structBody(type, names)) return [];
  const entry = type.kind === 'record' ? [forwardDeclaration(names.entry(type), blame(type, module))] : [];
  return [forwardDeclaration(name, blame(type, module)), ...entry];
}

function structDefinition(name: string, doc: string, body: string[] | undefined): Declaration[] {
  return body ? [{ lines: [...docComment(doc), `struct ${name} {`, ...body, '};'], claims: [] }] : [];
}

function entryDefinition(record: WrapperType, names: Names): Declaration[] {
  const body = ['    TJSString key;', `    ${declarator(names.cType(record.item), 'value')};`];
  return structDefinition(names.entry(record), '', body);
}

function aliasDeclaration(alias: Alias, names: Names): Declaration[] {
  const name = names.symbol(alias.name);
  const isHandle = alias.type.kind === 'object' || alias.type.kind === 'callback';
  const target = isHandle ? names.declared(alias.type) : names.cType(alias.type);
  if (target === name || isEmpty(alias.type)) return [];
  const lines = [...docComment(alias.doc), `typedef ${declarator(target, name)};`];
  return [{ lines, claims: [{ name, source: alias.source }] }];
}

function macroDeclaration(member: Member, names: Names): Declaration[] {
  if (member.kind !== 'literal' || !member.isStatic) return [];
  const { value } = member.type;
  if (value === null || value === undefined) return [];
  const name = names.macro(member.cName);
  let text = typeof value === 'string' ? stringLiteral(value) : String(value);
  if (typeof value === 'number') text = value < 0 ? `(${numberLiteral(value)})` : numberLiteral(value);
  return [{ lines: [...docComment(member.doc), `#define ${name} ${text}`], claims: [{ name, source: member.source }] }];
}

function merge(declarations: Declaration[]): Declaration {
  return { lines: declarations.flatMap((each) => each.lines), claims: declarations.flatMap((each) => each.claims) };
}

/** In an order that C accepts. */
export function declareTypes(module: Module, types: Type[], names: Names): Declaration[] {
  const members = [...module.exports, ...ownClasses(types).flatMap((type) => type.members)];
  return [
    merge(members.flatMap((member) => macroDeclaration(member, names))),
    ...types.flatMap((type) => enumsOf(type, names)),
    merge(types.flatMap((type) => forwardDeclarationsOf(type, module, names))),
    ...reachable(types, embeddedPartsOf).flatMap((type) =>
      structDefinition(names.declared(type), 'doc' in type ? type.doc : '', structBody(type, names)),
    ),
    ...types.flatMap((type) => (type.kind === 'record' ? entryDefinition(type, names) : [])),
    merge(module.aliases.flatMap((alias) => aliasDeclaration(alias, names))),
  ];
}

// The constant tables by which the library converts each type. Only those that something refers to are written.
import type { Field, LiteralValue, ObjectType, Signature, Type, UnionType, WrapperType } from '../model.ts';
import { concreteClassesOf, isBarePointer, isEmpty, isPlain, needsClassOf, storedFields } from '../type-graph.ts';
import { initializer, inlineComment, numberLiteral, stringLiteral } from './c-text.ts';
import { fieldLines } from './declarations.ts';
import { expected, expectedLiterals } from './expected.ts';
import { baseName, type Names } from './names.ts';
import { classOfName } from './prototypes.ts';

type Members = Record<string, string | number | boolean | undefined>;

const BUFFER_KINDS: Record<string, string> = {
  ArrayBuffer: 'TJS_GLUE_ARRAY_BUFFER',
  ArrayBufferView: 'TJS_GLUE_ANY_VIEW',
  DataView: 'TJS_GLUE_DATA_VIEW',
  Uint8ClampedArray: 'JS_TYPED_ARRAY_UINT8C',
};

function kindOf(type: Type): string {
  const aliases: Record<string, string> = { boolean: 'bool', number: 'f64', unknown: 'value' };
  const kind = type.kind === 'scalar' ? type.name : type.kind;
  return `TJS_GLUE_${(aliases[kind] ?? kind).toUpperCase()}`;
}

function flags(set: Record<string, boolean>): string {
  const chosen = Object.keys(set).filter((name) => set[name]);
  return chosen.map((name) => `TJS_GLUE_${name}`).join(' | ');
}

/** The table of a parameter list, and the struct that holds its arguments if there are any. */
export interface ParameterTable {
  table: string;
  struct: string | undefined;
}

export class TypeTables {
  readonly #names: Names;
  readonly #strings = new Map<string, number>();
  readonly #tables = new Map<Type, string>();
  readonly #parameterTables = new Map<string, ParameterTable>();
  readonly #suffixes = new Set<string>();
  readonly #blocks: string[][] = [];
  #structCount = 0;

  constructor(names: Names) {
    this.#names = names;
  }

  /** The index of a property's name or a literal's text, among those that become atoms. */
  name(text: string): number {
    if (!this.#strings.has(text)) this.#strings.set(text, this.#strings.size);
    return this.#strings.get(text) ?? 0;
  }

  /** The address of a type's table. */
  of(type: Type): string {
    if (!this.#tables.has(type)) this.#tables.set(type, this.#uniqueSuffix(baseName(type)));
    return `&glueType_${this.#tables.get(type)}`;
  }

  /** Functions with the same parameters share one. */
  parameters(signature: Signature, owner: string): ParameterTable {
    const { parameters, requiredCount, hasRest } = signature;
    const described = parameters.map((each) => [each.name, each.cName, this.of(each.type)]);
    const key = JSON.stringify([described, requiredCount, hasRest]);
    const known = this.#parameterTables.get(key);
    if (known) return known;
    const suffix = this.#uniqueSuffix(parameters.length > 0 ? owner : 'none');
    const struct = storedFields(parameters).length > 0 ? `glueArguments_${suffix}` : undefined;
    const undocumented = parameters.map((each) => ({ ...each, doc: '' }));
    const block = struct ? ['typedef struct {', ...fieldLines(undocumented, this.#names), `} ${struct};`] : [];
    const members = {
      kind: 'TJS_GLUE_TUPLE',
      flags: flags({ IS_PLAIN: parameters.every((each) => isPlain(each.type)), HAS_REST: hasRest }),
      size: struct && `sizeof(${struct})`,
      detail: requiredCount,
      ...this.#fields(block, suffix, parameters, struct ?? ''),
    };
    this.#blocks.push([...block, initializer(`static const TJSGlueType glueParameters_${suffix} = `, members)]);
    const made = { table: `&glueParameters_${suffix}`, struct };
    this.#parameterTables.set(key, made);
    return made;
  }

  /** Call it last. */
  finish(): { blocks: string[][]; nameCount: number; structCount: number } {
    const definitions: string[][] = [];
    // Describing one adds others, which the iteration still reaches.
    for (const [type, suffix] of this.#tables) definitions.push(this.#define(type, suffix));
    const forward = [...this.#tables.values()].map((suffix) => `static const TJSGlueType glueType_${suffix};`);
    const rows = [...this.#strings].map(
      ([text, index]) => `    /* ${index} */ {${stringLiteral(text)}, ${Buffer.byteLength(text)}},`,
    );
    const strings = rows.length > 0 ? ['static const TJSString glueNames[] = {', ...rows, '};'] : [];
    return {
      blocks: [strings, forward, ...definitions, ...this.#blocks],
      nameCount: rows.length,
      structCount: this.#structCount,
    };
  }

  #uniqueSuffix(wanted: string): string {
    let suffix = wanted;
    for (let count = this.#suffixes.size; this.#suffixes.has(suffix); count++) suffix = `${wanted}_${count}`;
    this.#suffixes.add(suffix);
    return suffix;
  }

  #define(type: Type, suffix: string): string[] {
    const block: string[] = [];
    const description = expected(type);
    const members = {
      kind: kindOf(type),
      flags: flags({
        IS_PLAIN: isPlain(type),
        ALLOWS_UNDEFINED: type.kind === 'optional' && type.allowsUndefined,
        ALLOWS_NULL: type.kind === 'optional' && type.allowsNull,
        IS_POINTER: isBarePointer(type),
        HAS_DISCRIMINANT: type.kind === 'union' && type.discriminant !== undefined,
      }),
      size: !isEmpty(type) && `sizeof(${this.#names.cType(type)})`,
      expected: description && stringLiteral(description),
      item: 'item' in type && this.of(type.item),
      ...this.#details(block, type, suffix),
    };
    return [...block, initializer(`static const TJSGlueType glueType_${suffix} = `, members)];
  }

  /** The members that depend on the kind. Adds whatever they point at to `block`. */
  #details(block: string[], type: Type, suffix: string): Members {
    const cType = this.#names.cType(type);
    switch (type.kind) {
      case 'literal':
        return this.#literals(block, suffix, [{ value: type.value, constant: '0' }]);
      case 'enum': {
        const rows = type.members.map((each) => `    {${this.name(each.name)}, 0, NULL},`);
        block.push(`_Static_assert(sizeof(${cType}) == sizeof(int), "enums must have the size of an int");`);
        block.push(`static const TJSGlueField glueFields_${suffix}[] = {`, ...rows, '};');
        const literals = type.members.map((each) => ({
          value: each.value,
          constant: this.#names.constant(type, each.name),
        }));
        return { fields: `glueFields_${suffix}`, ...this.#literals(block, suffix, literals) };
      }
      case 'buffer':
        return {
          detail:
            BUFFER_KINDS[type.name] ?? `JS_TYPED_ARRAY_${type.name.slice(0, -5).replace('Big', 'big_').toUpperCase()}`,
        };
      case 'optional':
        return { offset: !isBarePointer(type) && `offsetof(${cType}, value)` };
      case 'record':
        return { offset: `offsetof(${this.#names.entry(type)}, value)`, detail: `sizeof(${this.#names.entry(type)})` };
      case 'struct':
        return { detail: this.#structCount++, ...this.#fields(block, suffix, type.fields, cType) };
      case 'tuple':
        return { detail: type.requiredCount, ...this.#fields(block, suffix, type.fields, cType) };
      case 'union':
        return {
          ...this.#discriminant(block, suffix, type),
          ...this.#fields(block, suffix, type.fields, cType, 'as.'),
        };
      case 'object':
        return { object_class: `&${this.#names.classTable(type)}`, class_of: this.#classOf(block, suffix, type) };
      case 'iterator':
        return { next: this.#next(block, suffix, type) };
      default:
        return {};
    }
  }

  #fields(block: string[], suffix: string, fields: Field[], struct: string, path = ''): Members {
    if (fields.length === 0) return {};
    const rows = fields.map((field) => {
      const offset = isEmpty(field.type) ? '0' : `offsetof(${struct}, ${path}${field.cName})`;
      return `    {${this.name(field.name)}, ${offset}, ${this.of(field.type)}},`;
    });
    block.push(`static const TJSGlueField glueFields_${suffix}[] = {`, ...rows, '};');
    return { count: fields.length, fields: `glueFields_${suffix}` };
  }

  #literals(block: string[], suffix: string, literals: { value: LiteralValue; constant: string }[]): Members {
    const rows = literals.map(({ value, constant }) => {
      const kind = value === null ? 'null' : (typeof value).replace('boolean', 'bool');
      const name = typeof value === 'string' ? `${this.name(value)} ${inlineComment(value)}` : 0;
      const number = typeof value === 'number' || typeof value === 'boolean' ? numberLiteral(Number(value)) : 0;
      return `    {TJS_GLUE_LITERAL_${kind.toUpperCase()}, ${name}, ${number}, ${constant}},`;
    });
    block.push(`static const TJSGlueLiteral glueLiterals_${suffix}[] = {`, ...rows, '};');
    return { count: literals.length, literals: `glueLiterals_${suffix}` };
  }

  #discriminant(block: string[], suffix: string, { discriminant }: UnionType): Members {
    if (!discriminant) return {};
    const description = stringLiteral(expectedLiterals(discriminant.values));
    block.push(initializer(`static const TJSGlueType glueTag_${suffix} = `, { expected: description }));
    return { detail: this.name(discriminant.name), item: `&glueTag_${suffix}` };
  }

  #classOf(block: string[], suffix: string, type: ObjectType): string | undefined {
    if (!needsClassOf(type)) return undefined;
    const names = this.#names;
    const cases = concreteClassesOf(type).flatMap((each) => [
      `    case ${names.classConstant(type, each)}:`,
      `        return &${names.classTable(each)};`,
    ]);
    block.push(`static const TJSGlueClass *glueClassOf_${suffix}(void *pointer) {`);
    block.push(`    switch (${classOfName(type, names)}(pointer)) {`, ...cases, '    }');
    block.push(`    return &${names.classTable(type)};`, '}');
    return `glueClassOf_${suffix}`;
  }

  #next(block: string[], suffix: string, type: WrapperType): string {
    block.push(
      `static bool glueNext_${suffix}(TJSCall *call, const void *iterator, void *value) {`,
      `    const ${this.#names.cType(type)} *steps = iterator;`,
      '    return steps->next(call, steps->state, value);',
      '}',
    );
    return `glueNext_${suffix}`;
  }
}

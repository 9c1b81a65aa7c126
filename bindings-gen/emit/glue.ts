// NAME.c: the tables of a module, and the little code that needs the host's own C types.
import type { Member, NativeFunction, ObjectType } from '../model.ts';
import { ownClasses } from '../type-graph.ts';
import { initializer, inlineComment, joinBlocks, stringLiteral } from './c-text.ts';
import { emitFastEntry, emitInvoker } from './calls.ts';
import type { Names } from './names.ts';
import { banner, type Plan } from './plan.ts';
import { finalizerName, hasFinalizer } from './prototypes.ts';
import { emitServices } from './services.ts';
import { TypeTables } from './type-tables.ts';

class GlueWriter {
  readonly tables: TypeTables;
  readonly code: string[][] = [];
  readonly functionRows: string[] = [];
  readonly #names: Names;

  constructor(names: Names) {
    this.#names = names;
    this.tables = new TypeTables(names);
  }

  /** Returns the index of the first. Overloads follow each other, and only a lone function can skip the library. */
  addFunctions(overloads: NativeFunction[], isCalledByScripts: boolean): number {
    const first = this.functionRows.length;
    for (const each of overloads) {
      const { table, struct } = this.tables.parameters(each, each.cName);
      const fastEntry = isCalledByScripts && overloads.length === 1 ? emitFastEntry(each, this.#names) : undefined;
      this.code.push(emitInvoker(each, struct, this.#names), fastEntry ?? []);
      const row = {
        label: stringLiteral(each.label),
        mode: each.mode !== 'sync' && `TJS_GLUE_${each.mode.toUpperCase()}`,
        overloads: each === overloads[0] && overloads.length - 1,
        self: each.self && `&${this.#names.classTable(each.self)}`,
        parameters: table,
        result: this.tables.of(each.result),
        invoke: `glueInvoke_${each.cName}`,
        fast_entry: fastEntry && `glueEnter_${each.cName}`,
      };
      this.functionRows.push(initializer(`    /* ${this.functionRows.length} */ `, row, ','));
    }
    return first;
  }

  memberTable(name: string, members: Member[]): string[] {
    const rows = members.map((member) => {
      const row = {
        kind: `TJS_GLUE_MEMBER_${member.kind.toUpperCase()}`,
        name: `${this.tables.name(member.name)} ${inlineComment(member.name)}`,
        function: 'overloads' in member && String(this.addFunctions(member.overloads, member.kind !== 'constant')),
        is_static: member.isStatic && name !== 'glueExports',
        type: 'type' in member && this.tables.of(member.type),
      };
      return initializer('    ', row, ',');
    });
    return rows.length > 0 ? [`static const TJSGlueMember ${name}[] = {`, ...rows, '};'] : [];
  }

  classTable(type: ObjectType, index: number): string[] {
    const names = this.#names;
    const finalizer = [
      `static void glueFinalize_${type.name}(TJSCall *call, void *self) {`,
      `    ${finalizerName(type, names)}(call, self);`,
      '}',
    ];
    const table = {
      name: stringLiteral(type.name),
      module: '&glueModule',
      index,
      base: type.base && `&${names.classTable(type.base)}`,
      is_disposable: type.isOwnedByScripts,
      is_constructible: type.constructors.length > 0,
      constructor: type.constructors.length > 0 && String(this.addFunctions(type.constructors, false)),
      member_count: type.members.length,
      members: type.members.length > 0 && `glueMembers_${type.name}`,
      finalize: hasFinalizer(type) && `glueFinalize_${type.name}`,
    };
    return [
      ...(hasFinalizer(type) ? finalizer : []),
      ...this.memberTable(`glueMembers_${type.name}`, type.members),
      initializer(`const TJSGlueClass ${names.classTable(type)} = `, table),
    ];
  }
}

function arrayOf(head: string, rows: string[]): string[] {
  return rows.length > 0 ? [`static const ${head}[] = {`, ...rows, '};'] : [];
}

export function emitGlue(plan: Plan): string {
  const { module, names, types } = plan;
  const writer = new GlueWriter(names);
  const classes = ownClasses(types);
  const exportTable = writer.memberTable('glueExports', module.exports);
  const classTables = classes.map((type, index) => writer.classTable(type, index));
  const services = emitServices(plan, writer.tables);
  const { blocks, nameCount, structCount } = writer.tables.finish();
  const moduleTable = initializer('static const TJSGlueModule glueModule = ', {
    version: 'TJS_GLUE_VERSION',
    name_count: nameCount,
    struct_count: structCount,
    class_count: classes.length,
    export_count: module.exports.length,
    names: nameCount > 0 && 'glueNames',
    functions: writer.functionRows.length > 0 && 'glueFunctions',
    classes: classes.length > 0 && 'glueClasses',
    exports: module.exports.length > 0 && 'glueExports',
  });
  const classDeclarations = types.flatMap((type) =>
    type.kind === 'object' ? [`extern const TJSGlueClass ${names.classTable(type)};`] : [],
  );
  return joinBlocks([
    [inlineComment(banner(plan)), `#include "${module.name}.h"`],
    ['#include <txiki/glue.h>'],
    [
      '#if TJS_GLUE_VERSION != 1',
      '#error "generated for another version of libtxiki: run txiki-bindgen again"',
      '#endif',
    ],
    ['static const TJSGlueModule glueModule;', ...classDeclarations],
    ...blocks,
    ...writer.code,
    arrayOf('TJSGlueFunction glueFunctions', writer.functionRows),
    ...classTables,
    arrayOf(
      'TJSGlueClass *const glueClasses',
      classes.map((type) => `    &${names.classTable(type)},`),
    ),
    exportTable,
    [moduleTable],
    ...services,
  ]);
}

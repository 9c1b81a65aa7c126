// NAME.d.ts: the interface file's own declarations as an ambient module, which needs no other file beside it.
import path from 'node:path';
import { ts } from 'ts-morph';
import { IDL_NUMBERS, IDL_SPECIFIER, isUserFile } from '../read/program.ts';
import { specifierOf } from '../read/syntax.ts';
import { showLiteral } from '../spelling.ts';
import { banner, type Plan } from './plan.ts';

interface Edit {
  start: number;
  end: number;
  text: string;
}

function declarationsOf(program: ts.Program, file: ts.SourceFile): ts.SourceFile {
  let text = file.text;
  if (!file.isDeclarationFile) {
    const keep: ts.WriteFileCallback = (_name, emitted) => {
      text = emitted;
    };
    program.emit(file, keep, undefined, true);
  }
  return ts.createSourceFile('module.d.ts', text, ts.ScriptTarget.ESNext, true);
}

function specifierNodeOf(node: ts.Node): ts.StringLiteral | undefined {
  const isStatement = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
  const argument = ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument) ? node.argument.literal : undefined;
  const specifier = isStatement ? node.moduleSpecifier : argument;
  return specifier && ts.isStringLiteral(specifier) ? specifier : undefined;
}

/** The files of the user's that a file imports by a relative path. */
function importsOf(program: ts.Program, file: ts.SourceFile): Map<string, ts.SourceFile> {
  const imports = new Map<string, ts.SourceFile>();
  const visit = (node: ts.Node): void => {
    const specifier = specifierNodeOf(node);
    const target = specifier && program.getTypeChecker().getSymbolAtLocation(specifier)?.valueDeclaration;
    if (specifier?.text.startsWith('.') && target && ts.isSourceFile(target) && isUserFile(target)) {
      imports.set(specifier.text, target);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return imports;
}

/** What stands for a type of `libtxiki/idl`, so that the typings work without that package. */
function idlAlias(name: string, importedName: string): string[] {
  if (importedName !== 'AbortSignal') return [`type ${name} = ${IDL_NUMBERS.get(importedName)};`];
  return [`type ${name} = { readonly aborted: boolean; readonly reason: unknown };`];
}

function replaceIdlImport({ importClause }: ts.ImportDeclaration): string {
  const bindings = importClause?.namedBindings;
  if (!bindings) return '';
  if (ts.isNamedImports(bindings)) {
    return bindings.elements
      .flatMap(({ name, propertyName }) => idlAlias(name.text, (propertyName ?? name).text))
      .join('\n');
  }
  const all = [...IDL_NUMBERS.keys(), 'AbortSignal'].flatMap((name) => idlAlias(name, name));
  return [`namespace ${bindings.name.text} {`, ...all.map((line) => `    ${line}`), '}'].join('\n');
}

function editsOf(file: ts.SourceFile, rename: (specifier: string) => string | undefined): Edit[] {
  const edits: Edit[] = [];
  const replace = (node: ts.Node, text: string): void =>
    void edits.push({ start: node.getStart(), end: node.end, text });
  const visit = (node: ts.Node): void => {
    const specifier = specifierNodeOf(node);
    const renamed = specifier && rename(specifier.text);
    if (specifier?.text === IDL_SPECIFIER && ts.isImportDeclaration(node)) {
      replace(node, replaceIdlImport(node));
    } else if (specifier && renamed) {
      replace(specifier, showLiteral(renamed));
    } else if (node.kind === ts.SyntaxKind.DeclareKeyword && ts.isSourceFile(node.parent.parent)) {
      edits.push({ start: node.getStart(), end: node.end + 1, text: '' });
    } else if (
      ts.isClassDeclaration(node) &&
      !node.members.some((each) => each.name?.getText() === '[Symbol.dispose]')
    ) {
      const method =
        '    /** Frees the native object now. Any later use is a TypeError. */\n    [Symbol.dispose](): void;\n';
      edits.push({ start: node.end - 1, end: node.end - 1, text: method });
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return edits.sort((first, second) => first.start - second.start);
}

function applyEdits(text: string, edits: Edit[]): string {
  const pieces = edits.map((edit, index) => text.slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join('') + text.slice(edits.at(-1)?.end ?? 0);
}

function ambientModule(specifier: string, body: string): string {
  const lines = body
    .replace(/^(#!|\/\/\/ <reference).*\n/gm, '')
    .replace(/\/\*\*\s*@module\s+\S+\s*\*\/\n?|^export \{\};\n/gm, '')
    .replace(/(?<=\s)@module[ \t]+\S+/, '')
    .trimEnd()
    .split('\n');
  // Without an export statement, an ambient module would export its private declarations too.
  const indented = [...lines, 'export {};'].map((line) => `    ${line}`.trimEnd());
  return [`declare module ${showLiteral(specifier)} {`, ...indented, '}', ''].join('\n');
}

export function emitTypings(plan: Plan, program: ts.Program, entry: ts.SourceFile): string {
  const { specifier } = plan.module;
  // Each plain file that the declarations import becomes a module as well.
  const included = new Map([[entry, specifier]]);
  const modules: string[] = [];
  for (const [file, name] of included) {
    const imports = importsOf(program, file);
    const rename = (written: string): string | undefined => {
      const target = imports.get(written);
      if (!target) return undefined;
      const relative = path.posix.relative(path.posix.dirname(entry.fileName), target.fileName);
      const own = specifierOf(target);
      if (!own && !included.has(target)) included.set(target, `${specifier}#${relative}`);
      return own ?? included.get(target);
    };
    const declarations = declarationsOf(program, file);
    modules.push(ambientModule(name, applyEdits(declarations.text, editsOf(declarations, rename))));
  }
  return [`// ${banner(plan)}`, '/// <reference lib="esnext.disposable" />', '', modules.join('\n')].join('\n');
}

// Positions, doc comments and the tags in them.
import path from 'node:path';
import { ts } from 'ts-morph';
import type { Declared, Source } from '../model.ts';
import { isUserFile } from './program.ts';

export const INTERFACE_SUFFIX = '.idl.ts';

const MODULE_TAG = /(?<=^|\s)@module[ \t]+(\S+)/;
const DIRECTIVES = /(?<=^|\s)(@worker\b|@(cname|module)[ \t]+\S+)/g;

export function sourceOf(node: ts.Node): Source {
  const file = node.getSourceFile();
  return { path: file.fileName, text: file.text, start: node.getStart(), end: node.end };
}

export function nameNodeOf(node: ts.Node): ts.Node {
  return ts.getNameOfDeclaration(node as ts.Declaration) ?? node;
}

/** The doc comments before a node, without their stars. */
function commentsBefore(node: ts.Node): string[] {
  const holder = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const { text } = holder.getSourceFile();
  const isOnOneLine = ts.isParameter(holder) || ts.isTypeElement(holder) || ts.isClassElement(holder);
  const trailing = isOnOneLine || ts.isEnumMember(holder) ? ts.getTrailingCommentRanges(text, holder.pos) : [];
  const ranges = [
    ...(trailing ?? []).filter((range) => !range.hasTrailingNewLine),
    ...(ts.getLeadingCommentRanges(text, holder.pos) ?? []),
  ];
  return ranges
    .map((range) => text.slice(range.pos, range.end))
    .filter((comment) => comment.startsWith('/**') && comment !== '/**/')
    .map((comment) => comment.slice(3, -2).replace(/\n[ \t]*\*? ?/g, '\n'));
}

function commentOf(node: ts.Node): string {
  return commentsBefore(node).findLast((comment) => !MODULE_TAG.test(comment)) ?? '';
}

function withoutDirectives(comment: string): string {
  const lines = comment.replace(DIRECTIVES, '').split('\n');
  return lines
    .map((line) => line.trimEnd())
    .join('\n')
    .trim();
}

export function declaredAt(node: ts.Node): Declared {
  return { source: sourceOf(nameNodeOf(node)), doc: withoutDirectives(commentOf(node)) };
}

export function isWorker(node: ts.Node): boolean {
  return /(^|\s)@worker\b/.test(commentOf(node));
}

export function cNameTag(node: ts.Node): string | undefined {
  return /(?:^|\s)@cname\b[ \t]*(\S*)/.exec(commentOf(node))?.[1];
}

export function moduleTag(file: ts.SourceFile): { specifier: string; doc: string } | undefined {
  for (const comment of [...file.statements, file.endOfFileToken].flatMap(commentsBefore)) {
    const specifier = MODULE_TAG.exec(comment)?.[1];
    if (specifier) return { specifier: specifier.replace(/^(['"])(.+)\1$/, '$2'), doc: withoutDirectives(comment) };
  }
  return undefined;
}

export function moduleNameOf(file: string): string {
  return path.basename(file, INTERFACE_SUFFIX);
}

/** The specifier of a file that is a module of its own. */
export function specifierOf(file: ts.SourceFile): string | undefined {
  return file.fileName.endsWith(INTERFACE_SUFFIX) ? moduleTag(file)?.specifier : undefined;
}

export function userDeclarationOf(symbol: ts.Symbol | undefined): ts.Declaration | undefined {
  return symbol?.declarations?.find((declaration) => isUserFile(declaration.getSourceFile()));
}

export function typeNodeOf(declaration: ts.Node): ts.Node {
  return (declaration as { type?: ts.TypeNode }).type ?? declaration;
}

export function hasModifier(node: ts.Node, flags: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node as ts.Declaration) & flags) !== 0;
}

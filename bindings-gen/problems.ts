// Problems in an interface file, as a compiler would print them.
import path from 'node:path';
import type { Problem, Source } from './model.ts';

const FRAME_WIDTH = 120;

/** A failure that has no place in a source file, such as a missing file. */
export class UsageError extends Error {}

function locate({ text, start }: Source): { line: number; lineStart: number } {
  const before = text.slice(0, start);
  return { line: before.split('\n').length, lineStart: before.lastIndexOf('\n') + 1 };
}

function displayPath(file: string): string {
  const relative = path.relative(process.cwd(), file);
  return relative.startsWith('..') ? file : relative;
}

export function formatPosition(source: Source): string {
  const { line, lineStart } = locate(source);
  return `${displayPath(source.path)}:${line}:${[...source.text.slice(lineStart, source.start)].length + 1}`;
}

function codeFrame(source: Source): string[] {
  const { text, start, end } = source;
  const { line, lineStart } = locate(source);
  const newline = text.indexOf('\n', start);
  const from = Math.max(lineStart, start - FRAME_WIDTH);
  const to = Math.min(newline < 0 ? text.length : newline, start + FRAME_WIDTH);
  const indent = text.slice(from, start).replace(/[^\t]/gu, ' ');
  const carets = '^'.repeat(Math.max(1, [...text.slice(start, Math.min(end, to))].length));
  const gutter = ' '.repeat(String(line).length);
  return [`  ${line} | ${text.slice(from, to)}`, `  ${gutter} | ${indent}${carets}`];
}

function formatProblem({ source, message, hint }: Problem): string {
  const lines = [`${formatPosition(source)}: error: ${message}`, ...codeFrame(source)];
  return [...lines, ...(hint ? [`  hint: ${hint}`] : [])].join('\n');
}

/** In the order of the source, and each once. */
export function formatProblems(problems: Problem[]): string {
  const sorted = problems.toSorted(({ source: first }, { source: second }) =>
    first.path === second.path ? first.start - second.start : first.path.localeCompare(second.path, 'en'),
  );
  const reports = [...new Set(sorted.map(formatProblem))];
  const summary = `${reports.length} ${reports.length === 1 ? 'problem' : 'problems'}; nothing was written.`;
  return [...reports, summary].join('\n\n');
}

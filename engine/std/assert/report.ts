/** Differences as text. */
import { ABSENT, type Pair } from './differences.ts';

export const MOST_DIFFERENCES = 10;

const MOST_LINES = 20;
const MOST_STEPS = 30;
const LONGEST_LINE = 120;
const CONTEXT_LENGTH = 30;

export function show(value: unknown): string {
  const { inspect } = require('../../web/inspect/index.ts') as typeof import('../../web/inspect/index.ts');
  return value instanceof Error ? `${value.name}: ${value.message}` : inspect(value, { depth: 4 });
}

function showStep(step: Pair['step']): string {
  if (step === undefined) return '';
  if (Array.isArray(step)) return `.get(${show(step[0])})`;
  if (typeof step === 'string' && /^[a-z_$][\w$]*$/i.test(step)) return `.${step}`;
  return `[${/^\d+$/.test(String(step)) ? String(step) : show(step)}]`;
}

function showPlace(pair: Pair): string {
  const steps: string[] = [];
  let at: Pair | undefined = pair;
  for (; at && steps.length < MOST_STEPS; at = at.parent) steps.unshift(showStep(at.step));
  return `${at?.parent ? '...' : ''}${steps.join('')}`;
}

function marked(mark: string, lines: string[]): string[] {
  const shown = lines.slice(0, MOST_LINES).map((line) => `${mark} ${line}`);
  return lines.length > MOST_LINES ? [...shown, `${mark} ... ${lines.length - MOST_LINES} more lines`] : shown;
}

function countSameAtStart(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let count = 0;
  while (count < a.length && a[count] === b[count]) count++;
  return count;
}

/** Quoted, so that white space shows. A long line is cut to what follows `offset`, with a little before. */
function excerpt(line: string, offset = 0): string {
  const start = line.length > LONGEST_LINE ? Math.max(0, offset - CONTEXT_LENGTH) : 0;
  const end = start + LONGEST_LINE;
  return `${start > 0 ? '...' : ''}${show(line.slice(start, end))}${end < line.length ? '...' : ''}`;
}

/** Leaves out the lines that both start and end with. */
function compareTexts(actual: string, expected: string): string[] {
  const [actualLines, expectedLines] = [actual, expected].map((text) => text.split(/(?<=\n)/));
  const start = countSameAtStart(actualLines, expectedLines);
  const [added, removed] = [actualLines.slice(start), expectedLines.slice(start)];
  const end = countSameAtStart(added.toReversed(), removed.toReversed());
  const offset = countSameAtStart(added[0] ?? '', removed[0] ?? '');
  const excerpts = (lines: string[]): string[] =>
    lines
      .slice(0, lines.length - end)
      .map((line, index) => (index < MOST_LINES ? excerpt(line, index ? 0 : offset) : ''));
  const context = start > 0 ? [`  ${excerpt(actualLines[start - 1])} (line ${start})`] : [];
  return [...context, ...marked('+', excerpts(added)), ...marked('-', excerpts(removed))];
}

function compareValues({ actual, expected }: Pair): string[] {
  if (typeof actual === 'string' && typeof expected === 'string') return compareTexts(actual, expected);
  const [actualText, expectedText] = [actual, expected].map((value) => (value === ABSENT ? '' : show(value)));
  const lines = (text: string): string[] => (text === '' ? [] : text.split('\n'));
  const note = actualText === expectedText ? ['  (they look alike, but are not the same)'] : [];
  return [...marked('+', lines(actualText)), ...marked('-', lines(expectedText)), ...note];
}

export function showDifferences(differences: Pair[]): string {
  const lines = differences.slice(0, MOST_DIFFERENCES).flatMap((pair) => {
    const place = showPlace(pair);
    return ['', ...(place ? [`in ${place}`] : []), ...compareValues(pair)];
  });
  if (differences.length > MOST_DIFFERENCES) lines.push('', '... and more');
  return ['+ actual, - expected', ...lines].join('\n');
}

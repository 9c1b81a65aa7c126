// Unified diffs whose hunks each fit exactly one place.
//
// A shared patch meets another engine at other line numbers, so its hunks are found by their text alone. The engine
// repeats itself a good deal, and three lines of context often fit twice. So a hunk gets as much as makes it unique.

/** Replaces `removed`, which starts at the zero-based line `start` of the old text, with `added`. */
export interface Change {
  start: number;
  removed: string[];
  added: string[];
}

export interface Hunk {
  file: string;
  /** The `@@` line. */
  heading: string;
  /** The zero-based line of the old text at which the heading says that it starts. */
  start: number;
  /** Each with its leading space, `-` or `+`. */
  lines: string[];
}

export interface Misfit {
  hunk: Hunk;
  matchCount: number;
}

/** Changes that share a hunk. `patch` takes uneven context to mean an end of the file, so both sides get the same. */
interface Group {
  changes: Change[];
  context: number;
}

const LEAST_CONTEXT = 3;
const HEADING = /^@@ -(\d+)(?:,(\d+))? \+\d+(?:,(\d+))? @@/;

export function splitLines(text: string): string[] {
  return text.replace(/\n$/, '').split('\n');
}

function sideOf(hunk: Hunk, marks: string): string[] {
  return hunk.lines.filter((line) => marks.includes(line.charAt(0))).map((line) => line.slice(1));
}

export function parseHunks(diff: string): Hunk[] {
  const hunks: Hunk[] = [];
  let file = '';
  let oldLeft = 0;
  let newLeft = 0;
  for (const line of splitLines(diff)) {
    const heading = HEADING.exec(line);
    if (oldLeft > 0 || newLeft > 0) {
      const marked = line || ' '; // Editors strip the space from an empty line of context.
      if (!' -+'.includes(marked.charAt(0))) throw new Error(`a hunk is shorter than its heading says, at "${line}"`);
      hunks.at(-1)?.lines.push(marked);
      if (!marked.startsWith('+')) oldLeft--;
      if (!marked.startsWith('-')) newLeft--;
      if (oldLeft < 0 || newLeft < 0) throw new Error(`a hunk is longer than its heading says, at "${line}"`);
    } else if (heading) {
      oldLeft = Number(heading[2] ?? 1);
      newLeft = Number(heading[3] ?? 1);
      // An empty range is given by the line before it.
      hunks.push({ file, heading: line, start: Number(heading[1]) - (oldLeft > 0 ? 1 : 0), lines: [] });
    } else if (line.startsWith('+++ b/')) {
      file = line.slice('+++ b/'.length).trim();
    } else if (/^([ +\\]|-(?!-- a\/))/.test(line)) {
      throw new Error(`a line belongs to no hunk: "${line}"`);
    }
  }
  if (oldLeft > 0 || newLeft > 0) throw new Error('the last hunk is shorter than its heading says');
  return hunks;
}

/** The change that a hunk with no context makes. */
export function toChange(hunk: Hunk): Change {
  return { start: hunk.start, removed: sideOf(hunk, '-'), added: sideOf(hunk, '+') };
}

function findMatches(lines: string[], wanted: string[]): number[] {
  const starts: number[] = [];
  for (let start = 0; start + wanted.length <= lines.length; start++) {
    if (lines[start] === wanted[0] && wanted.every((line, index) => lines[start + index] === line)) starts.push(start);
  }
  return starts;
}

/** Applies those hunks of one file that have a sure place: the only one that fits, or the one that the heading names. */
export function applyHunks(lines: string[], hunks: Hunk[]): { lines: string[]; misfits: Misfit[] } {
  const parts: string[][] = [];
  const misfits: Misfit[] = [];
  let copied = 0;
  for (const hunk of hunks) {
    const before = sideOf(hunk, ' -');
    const matches = findMatches(lines, before).filter((start) => start >= copied);
    const start = matches.length === 1 ? matches[0] : matches.find((match) => match === hunk.start);
    if (start === undefined) {
      misfits.push({ hunk, matchCount: matches.length });
    } else {
      parts.push(lines.slice(copied, start), sideOf(hunk, ' +'));
      copied = start + before.length;
    }
  }
  return { lines: [...parts, lines.slice(copied)].flat(), misfits };
}

function rangeOf({ changes, context }: Group, lines: string[]): { start: number; end: number } {
  const start = Math.min(...changes.map((change) => change.start));
  const end = Math.max(...changes.map((change) => change.start + change.removed.length));
  return { start: Math.max(0, start - context), end: Math.min(lines.length, end + context) };
}

function groupChanges(lines: string[], changes: Change[]): Group[] {
  const groups: Group[] = [];
  for (const change of changes) {
    let group: Group = { changes: [change], context: LEAST_CONTEXT };
    for (;;) {
      const { start, end } = rangeOf(group, lines);
      const previous = groups.at(-1);
      if (previous && rangeOf(previous, lines).end >= start) {
        groups.pop();
        group = { changes: [...previous.changes, ...group.changes], context: LEAST_CONTEXT };
      } else if (findMatches(lines, lines.slice(start, end)).length > 1) {
        group.context++;
      } else {
        break;
      }
    }
    groups.push(group);
  }
  return groups;
}

/** The nearest line above `start` that begins a definition. */
function findDefinition(lines: string[], start: number): string {
  let index = start - 1;
  while (index >= 0 && !/^[A-Za-z_](?!\w*:)/.test(lines[index] ?? '')) index--;
  return (lines[index] ?? '').slice(0, 80);
}

/** The hunks that make `changes`, which are in order, to the `lines` of `file`. */
export function makeHunks(file: string, lines: string[], changes: Change[]): Hunk[] {
  const mark = (sign: string, part: string[]) => part.map((line) => sign + line);
  let growth = 0;
  return groupChanges(lines, changes).map((group) => {
    const { start, end } = rangeOf(group, lines);
    const newStart = start + growth;
    const marked: string[] = [];
    let copied = start;
    for (const change of group.changes) {
      marked.push(...mark(' ', lines.slice(copied, change.start)), ...mark('-', change.removed));
      marked.push(...mark('+', change.added));
      copied = change.start + change.removed.length;
      growth += change.added.length - change.removed.length;
    }
    marked.push(...mark(' ', lines.slice(copied, end)));
    const ranges = `-${start + 1},${end - start} +${newStart + 1},${end + growth - newStart}`;
    return { file, heading: `@@ ${ranges} @@ ${findDefinition(lines, start)}`.trimEnd(), start, lines: marked };
  });
}

export function formatHunks(hunks: Hunk[]): string {
  const lines = hunks.flatMap(({ file, heading, lines }, index) => [
    ...(file === hunks[index - 1]?.file ? [] : [`--- a/${file}`, `+++ b/${file}`]),
    heading,
    ...lines,
  ]);
  return `${lines.join('\n')}\n`;
}

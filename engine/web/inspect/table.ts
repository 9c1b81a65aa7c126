import { inspect } from './inspector.ts';

const INDEX_HEADING = '(index)';
const VALUES_HEADING = 'Values';

function cellText(value: unknown): string {
  return inspect(value, { depth: 0 }).replace(/\n\s*/g, ' ');
}

function widthOf(text: string): number {
  return [...text].length;
}

function rowsOf(data: object): [string, unknown][] {
  if (data instanceof Map) return Array.from(data, ([key, value]) => [cellText(key), value]);
  return Object.entries(data instanceof Set ? [...data] : data);
}

function draw(rows: string[][]): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  const rule = (left: string, middle: string, right: string): string =>
    left + widths.map((width) => '─'.repeat(width + 2)).join(middle) + right;
  const lines = rows.map((row) => {
    const cells = row.map((cell, column) => cell + ' '.repeat(widths[column] - widthOf(cell)));
    return `│ ${cells.join(' │ ')} │`;
  });
  return [rule('┌', '┬', '┐'), lines[0], rule('├', '┼', '┤'), ...lines.slice(1), rule('└', '┴', '┘')].join('\n');
}

/** One row for each property of `data`, and one column for each property of the rows, or for each of `only`. */
export function tabulate(data: object, only?: string[]): string {
  const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
  const rows = rowsOf(data);
  const columns = [...new Set(only ?? rows.flatMap(([, value]) => (isRecord(value) ? Object.keys(value) : [])))];
  const hasValues = rows.some(([, value]) => !isRecord(value));

  const heading = [INDEX_HEADING, ...columns.map(String), ...(hasValues ? [VALUES_HEADING] : [])];
  const body = rows.map(([index, value]) => [
    index,
    ...columns.map((column) => (isRecord(value) && Object.hasOwn(value, column) ? cellText(value[column]) : '')),
    ...(hasValues ? [isRecord(value) ? '' : cellText(value)] : []),
  ]);
  return draw([heading, ...body]);
}

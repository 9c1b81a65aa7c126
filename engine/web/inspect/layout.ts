const LINE_WIDTH = 76;
const INDENT = '  ';

/** A list with more items than this, all of them short, is set in columns. */
const FEW_ITEMS = 6;
const SHORT_ITEM = 16;

/** An object, ready to be set on one line or on several. */
export interface Outline {
  /** What stands before the bracket, such as `Map(2)`. */
  label: string;
  isList: boolean;
  entries: string[];
  /** With no entries, the label alone says it all. */
  isSelfContained?: boolean;
}

function inColumns(entries: string[], width: number): string[] {
  const notes = entries.at(-1)?.startsWith('... ') ? entries.slice(-1) : [];
  const items = entries.slice(0, entries.length - notes.length);
  const longest = items.reduce((most, item) => Math.max(most, item.length), 0);
  if (items.length <= FEW_ITEMS || longest > SHORT_ITEM) return entries;

  const perRow = Math.max(1, Math.floor(width / (longest + ', '.length)));
  const rows: string[] = [];
  for (let start = 0; start < items.length; start += perRow) {
    const row = items.slice(start, start + perRow).map((item) => item.padStart(longest));
    rows.push(row.join(', '));
  }
  return [...rows, ...notes];
}

export function layOut({ label, isList, entries, isSelfContained }: Outline, level: number): string {
  if (entries.length === 0 && isSelfContained) return label;
  const open = `${label}${label ? ' ' : ''}${isList ? '[' : '{'}`;
  const close = isList ? ']' : '}';
  if (entries.length === 0) return open + close;

  const width = LINE_WIDTH - INDENT.length * level;
  const line = `${open} ${entries.join(', ')} ${close}`;
  if (line.length <= width && !line.includes('\n')) return line;

  const rows = isList ? inColumns(entries, width) : entries;
  return `${open}\n${INDENT}${rows.join(',\n').replaceAll('\n', `\n${INDENT}`)}\n${close}`;
}

// Puts users' text into C so that it stays text, and lays out lines.

export const LINE_WIDTH = 120;

/** ASCII only, so the bytes do not depend on the compiler's character set. */
export function stringLiteral(text: string): string {
  const escaped = [...Buffer.from(text)].map((byte) => {
    const character = String.fromCharCode(byte);
    if (character === '"' || character === '\\' || character === '?') return `\\${character}`;
    return byte >= 0x20 && byte < 0x7f ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${escaped.join('')}"`;
}

export function numberLiteral(value: number): string {
  if (Number.isNaN(value)) return 'NAN';
  if (!Number.isFinite(value)) return value > 0 ? 'INFINITY' : '-INFINITY';
  if (value === -(2 ** 31)) return '(-2147483647 - 1)';
  return Math.abs(value) < 2 ** 53 ? String(value) : value.toExponential();
}

/** Nothing in it can end the comment, start another, join two lines or be a trigraph. */
function commentLine(line: string): string {
  return line
    .replace(/[^\P{C}\t]/gu, (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase()}>`)
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?[=/'()!<>-])/g, '$& ')
    .replace(/\\\s*$/, '\\.');
}

export function inlineComment(text: string): string {
  return `/* ${commentLine(text)} */`;
}

/** The lines of a doc comment; none for no text. */
export function docComment(text: string, indent = ''): string[] {
  if (text === '') return [];
  const lines = text.split('\n').map(commentLine);
  if (lines.length === 1) return [`${indent}/** ${lines[0]} */`];
  return [`${indent}/**`, ...lines.map((line) => `${indent} * ${line}`.trimEnd()), `${indent} */`];
}

/** "int x" or "char *x". */
export function declarator(type: string, name: string): string {
  return type.endsWith('*') ? type + name : `${type} ${name}`;
}

/** `head`, the items and `tail` on one line if they fit, else with the items indented below. */
export function wrapList(head: string, items: string[], tail: string): string {
  const line = head + items.join(', ') + tail;
  if (line.length <= LINE_WIDTH) return line;
  const indent = `${/^ */.exec(head)?.[0]}    `;
  const rows: string[] = [];
  for (const item of items) {
    const last = rows.at(-1);
    const fits = last !== undefined && last.length + item.length + tail.length + 2 <= LINE_WIDTH;
    if (fits) rows[rows.length - 1] = `${last}, ${item}`;
    else rows.push(indent + item);
  }
  return `${head}\n${rows.join(',\n')}${tail}`;
}

/** A definition with designated members; those that are zero, false or undefined are left out. */
export function initializer(
  head: string,
  members: Record<string, string | number | boolean | undefined>,
  tail = ';',
): string {
  const items = Object.entries(members).flatMap(([name, value]) => (value ? [`.${name} = ${value}`] : []));
  return wrapList(`${head}{`, items, `}${tail}`);
}

/** Blocks of lines, with an empty line between them. */
export function joinBlocks(blocks: string[][]): string {
  const texts = blocks.filter((block) => block.length > 0).map((block) => block.join('\n'));
  return `${texts.join('\n\n')}\n`;
}

const LONGEST_STRING = 10_000;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const NEEDS_ESCAPE = /[\p{Cc}\p{Cs}\\'"]/gu;
const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' };

function quote(text: string): string {
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(NEEDS_ESCAPE, (character) => {
    if (character === '"' || character === "'") return character === mark ? `\\${mark}` : character;
    const code = character.charCodeAt(0).toString(16).toUpperCase();
    return ESCAPES[character] ?? (code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`);
  });
  return mark + escaped + mark;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function showPrimitive(value: unknown): string {
  if (typeof value === 'string') {
    const excess = value.length - LONGEST_STRING;
    return quote(value.slice(0, LONGEST_STRING)) + (excess > 0 ? `... ${plural(excess, 'more character')}` : '');
  }
  if (typeof value === 'bigint') return `${value}n`;
  return Object.is(value, -0) ? '-0' : String(value);
}

export function showKey(key: PropertyKey): string {
  if (typeof key !== 'string') return `[${String(key)}]`;
  return IDENTIFIER.test(key) ? key : quote(key);
}

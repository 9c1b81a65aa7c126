/** The pieces of HTTP's grammar that the Fetch standard defines. Strings here are bytes, one to a character. */
import { isLatin1 } from '../../native/encoding.idl.ts';
import { toDOMString } from '../webidl/index.ts';

const BEYOND_LATIN1 = /[^\0-\xff]/;

export function notBytesError(text: string, place: string): TypeError {
  return new TypeError(`${place} has a character above U+00FF at index ${text.search(BEYOND_LATIN1)}`);
}

/** Web IDL's conversion, which only HTTP's APIs use. */
export function toByteString(value: unknown, place: string): string {
  const text = typeof value === 'string' ? value : toDOMString(value, place);
  if (isLatin1(text)) return text;
  throw notBytesError(text, place);
}

export function isNullBodyStatus(status: number): boolean {
  return status === 204 || status === 304 || status === 205 || status === 101 || status === 103;
}

function isWhitespace(character: string | undefined): boolean {
  return character === ' ' || character === '\t' || character === '\r' || character === '\n';
}

export function skipWhitespace(text: string, position: number): number {
  let next = position;
  while (isWhitespace(text[next])) next++;
  return next;
}

/** Unlike `trimEnd()`, this and the next leave a no-break space, a form feed and their kin. */
export function trimTrailingWhitespace(text: string): string {
  let end = text.length;
  while (end > 0 && isWhitespace(text[end - 1])) end--;
  return text.slice(0, end);
}

export function trimWhitespace(text: string): string {
  return trimTrailingWhitespace(text.slice(skipWhitespace(text, 0)));
}

/** The position of the first of `characters` from `position` on, or else the end. */
export function findAny(text: string, characters: string, position: number): number {
  let next = position;
  while (next < text.length && !characters.includes(text[next])) next++;
  return next;
}

/** Reads the quoted string that opens at `start`. It may be left unclosed. */
export function readQuoted(text: string, start: number): { value: string; end: number } {
  let value = '';
  for (let position = start + 1; ; ) {
    const stop = findAny(text, '"\\', position);
    value += text.slice(position, stop);
    if (text[stop] !== '\\') return { value, end: Math.min(stop + 1, text.length) };
    value += text[stop + 1] ?? '\\';
    position = Math.min(stop + 2, text.length);
  }
}

/** Splits a header's value at the commas that are outside quotes. */
export function splitValue(text: string): string[] {
  const items: string[] = [];
  for (let start = 0, position = 0; position <= text.length; ) {
    position = findAny(text, '",', position);
    if (text[position] === '"') {
      position = readQuoted(text, position).end;
    } else {
      items.push(trimWhitespace(text.slice(start, position)));
      start = ++position;
    }
  }
  return items;
}

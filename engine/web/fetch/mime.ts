/** MIME types, by the MIME Sniffing standard. */
import { isToken } from '../../native/records.idl.ts';
import { findAny, readQuoted, skipWhitespace, splitValue, trimTrailingWhitespace, trimWhitespace } from './syntax.ts';

export interface MimeType {
  /** Such as `text/plain`, in lower case. */
  essence: string;
  parameters: Map<string, string>;
}

const QUOTABLE = /^[\t -~\x80-\xff]*$/;

/** `start` is at a semicolon, or at the end. */
function parseParameters(text: string, start: number): Map<string, string> {
  const parameters = new Map<string, string>();
  for (let position = start; position < text.length; ) {
    const nameStart = skipWhitespace(text, position + 1);
    position = findAny(text, ';=', nameStart);
    if (text[position] !== '=') continue;
    const name = text.slice(nameStart, position++);
    const quoted = text[position] === '"' ? readQuoted(text, position) : undefined;
    const end = findAny(text, ';', quoted?.end ?? position);
    const value = quoted?.value ?? trimTrailingWhitespace(text.slice(position, end));
    position = end;
    const key = name.toLowerCase();
    if ((quoted || value) && isToken(name) && QUOTABLE.test(value) && !parameters.has(key)) parameters.set(key, value);
  }
  return parameters;
}

export function parseMimeType(input: string): MimeType | undefined {
  const text = trimWhitespace(input);
  const end = findAny(text, ';', 0);
  const essence = trimTrailingWhitespace(text.slice(0, end));
  const slash = essence.indexOf('/');
  if (slash < 0 || !isToken(essence.slice(0, slash)) || !isToken(essence.slice(slash + 1))) return undefined;
  return { essence: essence.toLowerCase(), parameters: parseParameters(text, end) };
}

export function serializeMimeType({ essence, parameters }: MimeType): string {
  let text = essence;
  for (const [name, value] of parameters) {
    text += `;${name}=${isToken(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`}`;
  }
  return text;
}

/** The type that a Content-Type header gives, which may hold several. */
export function extractMimeType(contentType: string | null): MimeType | undefined {
  let result: MimeType | undefined;
  let charset: string | undefined;
  for (const item of contentType === null ? [] : splitValue(contentType)) {
    const type = parseMimeType(item);
    if (!type || type.essence === '*/*') continue;
    if (type.essence !== result?.essence) charset = type.parameters.get('charset');
    else if (charset !== undefined && !type.parameters.has('charset')) type.parameters.set('charset', charset);
    result = type;
  }
  return result;
}

/** multipart/form-data, written by the HTML standard and read by RFC 7578. */
import { decodeLatin1, decodeUtf8, encodeLatin1 } from '../native/encoding.idl.ts';
import { Blob, type BlobPart, blobType, File } from './blob/index.ts';
import { type FormData, type FormDataEntry, formDataEntries } from './form-data.ts';

const BOUNDARY_WORD_COUNT = 4;
const LINE_BREAK = /\r\n?|\n/g;
const ESCAPES: Record<string, string> = { '\n': '%0A', '\r': '%0D', '"': '%22' };

/** One of `;`, `; flag`, `; name=text` and `; name="`, after which the quoted text follows. */
const PARAMETER_START = /;[ \t]*(?:([^=;" \t]+)[ \t]*(?:=[ \t]*(?:(")|([^;"]*)))?)?/y;

/** The parameters that decide what a part is, with RFC 2231's marks for a section and for escapes. */
const NAMING_PARAMETER = /^(?:file)?name(?:\*\d*\*?)?$/;

const BYTE_ORDER_MARK = '\xef\xbb\xbf';

function createBoundary(): string {
  const words = Array.from({ length: BOUNDARY_WORD_COUNT }, () => Math.floor(Math.random() * 2 ** 32));
  return `----formdata-${words.map((word) => word.toString(16).padStart(8, '0')).join('')}`;
}

function escapeName(name: string): string {
  return name.replace(/[\n\r"]/g, (character) => ESCAPES[character]);
}

function unescapeName(name: string): string {
  return name.replace(/%(?:0A|0D|22)/g, decodeURIComponent);
}

/** Files are shared with the result, not copied. */
export function encodeMultipart(form: FormData): { content: Blob; type: string } {
  const boundary = createBoundary();
  const parts: BlobPart[] = [];
  for (const [name, value] of formDataEntries(form)) {
    const field = escapeName(name.replace(LINE_BREAK, '\r\n'));
    const opening = `--${boundary}\r\nContent-Disposition: form-data; name="${field}"`;
    if (typeof value === 'string') {
      parts.push(`${opening}\r\n\r\n${value.replace(LINE_BREAK, '\r\n')}\r\n`);
    } else {
      const type = blobType(value) || 'application/octet-stream';
      parts.push(`${opening}; filename="${escapeName(value.name)}"\r\nContent-Type: ${type}\r\n\r\n`, value, '\r\n');
    }
  }
  parts.push(`--${boundary}--\r\n`);
  return { content: new Blob(parts), type: `multipart/form-data; boundary=${boundary}` };
}

function malformed(reason: string): TypeError {
  return new TypeError(`formData(): the multipart body is malformed: ${reason}`);
}

function parseHeaders(text: string): Map<string, string> {
  const headers = new Map<string, string>();
  for (const line of text.split(/\r\n(?![ \t])/)) {
    const colon = line.indexOf(':');
    if (colon < 1) throw malformed("a part's header has no name");
    const key = line.slice(0, colon).trim().toLowerCase();
    const value = line
      .slice(colon + 1)
      .replaceAll('\r\n', '')
      .trim();
    if (key === 'content-disposition' && (headers.get(key) ?? value) !== value) {
      throw malformed('a part has two Content-Disposition headers');
    }
    headers.set(key, value);
  }
  return headers;
}

type Parameter = [name: string, value: string | undefined];

function findClosingQuote(text: string, start: number, hasEscapes: boolean): number {
  if (!hasEscapes) return text.indexOf('"', start);
  for (let position = start; position < text.length; position += text[position] === '\\' ? 2 : 1) {
    if (text[position] === '"') return position;
  }
  return -1;
}

/** Undefined unless all of `text` is parameters. */
function splitParameters(text: string, hasEscapes: boolean): Parameter[] | undefined {
  const parameters: Parameter[] = [];
  for (let position = 0; position < text.length; ) {
    PARAMETER_START.lastIndex = position;
    const match = PARAMETER_START.exec(text);
    if (!match) return undefined;
    position = PARAMETER_START.lastIndex;
    let value = match[3]?.trimEnd();
    // As in `name=a filename=b`, which may be one parameter or two.
    if (value?.includes('=') && /[ \t,]/.test(value)) return undefined;
    if (match[2]) {
      const end = findClosingQuote(text, position, hasEscapes);
      if (end < 0) return undefined;
      // Any other backslash is more likely from a Windows path than an escape.
      value = hasEscapes ? text.slice(position, end).replace(/\\(["\\])/g, '$1') : text.slice(position, end);
      for (position = end + 1; text[position] === ' ' || text[position] === '\t'; ) position++;
    }
    if (match[1]) parameters.push([match[1].toLowerCase(), value]);
  }
  return parameters;
}

/**
 * Browsers write a quote as %22 and a backslash as it is, while many libraries put a backslash before either. A header
 * with an escaped quote cannot be read to its end in the browsers' way, so the other is tried only then.
 */
function parseDisposition(header = ''): Map<string, string> {
  const type = /^form-data[ \t]*/i.exec(header);
  if (!type) throw malformed('a part has no Content-Disposition of form-data');
  const text = header.slice(type[0].length);
  const all = splitParameters(text, false) ?? splitParameters(text, true);
  if (!all) throw malformed(`a quote or a semicolon is out of place in ${JSON.stringify(header.slice(0, 200))}`);
  const parameters = new Map<string, string>();
  for (const [name, value] of all) {
    if (!NAMING_PARAMETER.test(name)) continue;
    if (value === undefined) throw malformed(`a part's ${name} has no value`);
    if ((parameters.get(name) ?? value) !== value) throw malformed(`a part has two values for ${name}`);
    parameters.set(name, value);
  }
  return parameters;
}

/** RFC 8187's `utf-8''%C3%A9`. Undefined for another form or character set. */
function decodeExtended(value: string, key: string): string | undefined {
  const match = /^(utf-8|us-ascii|iso-8859-1|)'[^']*'(.*)$/is.exec(value);
  if (!match) return undefined;
  if (match[1].toLowerCase() === 'iso-8859-1') return unescapeBytes(match[2], /%([0-9a-f]{2})/gi);
  try {
    return decodeURIComponent(match[2]);
  } catch {
    throw malformed(`a ${key}* is not UTF-8`);
  }
}

/** `pattern` captures two hexadecimal digits, or nothing for text to drop. */
function unescapeBytes(text: string, pattern: RegExp): string {
  return text.replace(pattern, (_, digits) => (digits ? String.fromCharCode(Number.parseInt(digits, 16)) : ''));
}

/** Mail libraries split a long value into `key*0`, `key*1` and so on (RFC 2231). Gives it in the extended form. */
function joinSections(parameters: Map<string, string>, key: string): string | undefined {
  let joined = parameters.has(`${key}*0`) ? "utf-8''" : '';
  for (let index = 0; ; index++) {
    const section = parameters.get(`${key}*${index}*`) ?? parameters.get(`${key}*${index}`)?.replaceAll('%', '%25');
    if (section === undefined) return index > 0 ? joined : undefined;
    joined += section;
  }
}

function readName(parameters: Map<string, string>, key: 'name' | 'filename'): string | undefined {
  const extended = parameters.get(`${key}*`) ?? joinSections(parameters, key);
  const plain = parameters.get(key);
  const name = (extended === undefined ? undefined : decodeExtended(extended, key)) ?? (plain && unescapeName(plain));
  if (name === undefined && [...parameters.keys()].some((other) => other.startsWith(key))) {
    throw malformed(`a ${key}* is not in the form UTF-8''text`);
  }
  return name;
}

/** RFC 7578 deprecates these, but mail libraries write them. */
function decodeContent(content: Uint8Array, encoding = ''): Uint8Array {
  switch (encoding.toLowerCase()) {
    case 'base64':
      try {
        return Uint8Array.fromBase64(decodeLatin1(content));
      } catch (error) {
        throw error instanceof SyntaxError ? malformed('a part is not the Base64 that it says it is') : error;
      }
    case 'quoted-printable':
      return encodeLatin1(unescapeBytes(decodeLatin1(content), /=(?:([0-9a-f]{2})|\r\n)/gi)) as Uint8Array;
    default:
      return content;
  }
}

function toEntry(head: Uint8Array, encoded: Uint8Array): FormDataEntry {
  const headers = parseHeaders(decodeUtf8(head, false));
  const parameters = parseDisposition(headers.get('content-disposition'));
  const name = readName(parameters, 'name');
  if (name === undefined) throw malformed('a part has no name');
  const filename = readName(parameters, 'filename');
  const content = decodeContent(encoded, headers.get('content-transfer-encoding'));
  if (filename === undefined) return [name, decodeUtf8(content, false)];
  return [name, new File([content], filename, { type: headers.get('content-type') ?? 'text/plain' })];
}

export function decodeMultipart(bytes: Uint8Array, boundary: string | undefined): FormDataEntry[] {
  if (!boundary) throw malformed('its Content-Type has no boundary');
  const text = decodeLatin1(bytes);
  const delimiter = `\r\n--${boundary}`;
  const entries: FormDataEntry[] = [];
  const start = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.length : 0;
  const isOpenAtOnce = text.startsWith(delimiter.slice(2), start);
  let end = isOpenAtOnce ? start - 2 : text.indexOf(delimiter);
  if (end === -1) throw malformed('the boundary is not in it');
  // That part would be dropped with the preamble.
  if (!isOpenAtOnce && text.slice(0, end).toLowerCase().includes(`--${boundary}\r\ncontent-`.toLowerCase())) {
    throw malformed('the first boundary does not follow CR LF');
  }
  for (let position = end + delimiter.length; !text.startsWith('--', position); position = end + delimiter.length) {
    while (text[position] === ' ' || text[position] === '\t') position++;
    if (!text.startsWith('\r\n', position)) throw malformed('a boundary is not followed by CR LF');
    const headEnd = text.indexOf('\r\n\r\n', position);
    end = text.indexOf(delimiter, position);
    if (end < 0) throw malformed('it ends before its last boundary');
    if (headEnd < 0 || headEnd + 2 > end) throw malformed("a part's headers do not end");
    entries.push(toEntry(bytes.subarray(position + 2, headEnd), bytes.subarray(headEnd + 4, end)));
  }
  return entries;
}

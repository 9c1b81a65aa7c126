/** multipart/form-data, written by the HTML standard and read by RFC 7578. */
import { decodeLatin1, decodeUtf8 } from '../native/encoding.idl.ts';
import { Blob, type BlobPart, blobType, File } from './blob/index.ts';
import { type FormData, type FormDataEntry, formDataEntries } from './form-data.ts';

const BOUNDARY_WORD_COUNT = 4;
const LINE_BREAK = /\r\n?|\n/g;
const ESCAPES: Record<string, string> = { '\n': '%0A', '\r': '%0D', '"': '%22' };

/** `; name=token` or `; name="text"`. Browsers write a backslash as it is, so it escapes nothing. */
const PARAMETER = /;[ \t]*([^=;" \t]+)[ \t]*=[ \t]*(?:"([^"]*)"|([^;" \t]*))[ \t]*/y;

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
    headers.set(
      line.slice(0, colon).trim().toLowerCase(),
      line
        .slice(colon + 1)
        .replaceAll('\r\n', '')
        .trim(),
    );
  }
  return headers;
}

function parseDisposition(value = ''): Map<string, string> {
  const type = /^form-data[ \t]*/i.exec(value);
  if (!type) throw malformed('a part has no Content-Disposition of form-data');
  const parameters = new Map<string, string>();
  PARAMETER.lastIndex = type[0].length;
  for (let match = PARAMETER.exec(value); match; match = PARAMETER.exec(value)) {
    parameters.set(match[1].toLowerCase(), match[2] ?? match[3]);
  }
  return parameters;
}

/** Some servers' libraries write RFC 8187's `filename*=utf-8''...`. */
function filenameOf(parameters: Map<string, string>): string | undefined {
  const extended = /^utf-8'[^']*'(.*)$/i.exec(parameters.get('filename*') ?? '');
  const plain = parameters.get('filename');
  if (!extended) return plain && unescapeName(plain);
  try {
    return decodeURIComponent(extended[1]);
  } catch {
    throw malformed('a filename* is not UTF-8');
  }
}

function toEntry(head: Uint8Array, content: Uint8Array): FormDataEntry {
  const headers = parseHeaders(decodeUtf8(head, false));
  const parameters = parseDisposition(headers.get('content-disposition'));
  const name = parameters.get('name');
  if (name === undefined) throw malformed('a part has no name');
  const filename = filenameOf(parameters);
  if (filename === undefined) return [unescapeName(name), decodeUtf8(content, false)];
  return [unescapeName(name), new File([content], filename, { type: headers.get('content-type') ?? 'text/plain' })];
}

export function decodeMultipart(bytes: Uint8Array, boundary: string | undefined): FormDataEntry[] {
  if (!boundary) throw malformed('its Content-Type has no boundary');
  const text = decodeLatin1(bytes);
  const delimiter = `\r\n--${boundary}`;
  const entries: FormDataEntry[] = [];
  const isOpenAtOnce = text.startsWith(delimiter.slice(2));
  let end = isOpenAtOnce ? -2 : text.indexOf(delimiter);
  if (end === -1) throw malformed('the boundary is not in it');
  for (let position = end + delimiter.length; !text.startsWith('--', position); position = end + delimiter.length) {
    while (text[position] === ' ' || text[position] === '\t') position++;
    if (!text.startsWith('\r\n', position)) throw malformed('a boundary is not followed by a line break');
    const headEnd = text.indexOf('\r\n\r\n', position);
    end = text.indexOf(delimiter, position);
    if (end < 0) throw malformed('it ends before its last boundary');
    if (headEnd < 0 || headEnd + 2 > end) throw malformed("a part's headers do not end");
    entries.push(toEntry(bytes.subarray(position + 2, headEnd), bytes.subarray(headEnd + 4, end)));
  }
  return entries;
}

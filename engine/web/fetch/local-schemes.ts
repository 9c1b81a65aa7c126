/** The URLs that need no network. */
import { encodeLatin1 } from '../../native/encoding.idl.ts';
import { ResponseHead } from '../../native/records.idl.ts';
import { createAbortableBody } from './body.ts';
import { parseMimeType, serializeMimeType } from './mime.ts';
import { BAD_URL, networkError } from './network-error.ts';
import type { RequestRecord } from './request-record.ts';
import type { ResponseRecord } from './response-record.ts';

const BASE64_MARK = /; *base64$/i;
const DEFAULT_TYPE = 'text/plain;charset=US-ASCII';

function withoutFragment(url: string): string {
  const hash = url.indexOf('#');
  return hash < 0 ? url : url.slice(0, hash);
}

/** A serialized URL is ASCII, so the result is bytes, one to a character. */
function percentDecode(text: string): string {
  return text.replace(/%([0-9a-f]{2})/gi, (_, digits: string) => String.fromCharCode(Number.parseInt(digits, 16)));
}

function decodeBase64(text: string): Uint8Array {
  try {
    return Uint8Array.fromBase64(text);
  } catch (error) {
    throw error instanceof SyntaxError ? networkError(BAD_URL, 'the data: URL is not valid base64') : error;
  }
}

export function fetchDataUrl(request: RequestRecord): ResponseRecord {
  const url = withoutFragment(request.head.url);
  const comma = url.indexOf(',');
  if (comma < 0) throw networkError(BAD_URL, 'the data: URL has no comma');
  const label = url.slice('data:'.length, comma).trim();
  const content = percentDecode(url.slice(comma + 1));
  const bytes = BASE64_MARK.test(label) ? decodeBase64(content) : (encodeLatin1(content) as Uint8Array);
  const typeText = label.replace(BASE64_MARK, '');
  const type = parseMimeType(typeText.startsWith(';') ? `text/plain${typeText}` : typeText);
  const head = new ResponseHead();
  head.statusText = 'OK';
  head.append('Content-Type', type ? serializeMimeType(type) : DEFAULT_TYPE);
  head.markFetched(url);
  return { head, body: request.head.method === 'HEAD' ? null : createAbortableBody(bytes, request.signal) };
}

/** Keeps a fetched response's Content-Encoding and Content-Length off a body that they do not describe. */
import { findHeader } from '../../native/headers.idl.ts';
import {
  type Body,
  type ContentCoding,
  decodedCoding,
  type HeaderList,
  type ResponseRecord,
  shownCodings,
  streamOrigins,
} from '../../web/fetch/index.ts';

export interface PassedOn {
  /** A copy of the response's, without those that are known to be wrong. */
  headers: HeaderList;
  /** A coding that only the body's first bytes can confirm. */
  doubtfulCoding: ContentCoding | undefined;
  /** Null also in place of the empty body that a fetched HEAD was read into, whose size says nothing. */
  body: Body | null;
}

const ENCODING = 'content-encoding';
const LENGTH = 'content-length';

/** Whether anything in the response can have come from `fetch()`. */
export function mayBePassedOn(response: ResponseRecord): boolean {
  const { list, body } = response;
  if (!list) return response.type === 'basic';
  if (list.origin !== undefined || (shownCodings.size > 0 && list.has(ENCODING))) return true;
  return !!body && body.source === undefined && streamOrigins.has(body.stream);
}

/** Whether the body that `fetch()` gave differs from the one that its headers describe. */
function wasDecoded(origin: string): boolean {
  return decodedCoding(findHeader(origin, ENCODING)) !== undefined;
}

function originOfBody({ type, head, body }: ResponseRecord): string | undefined {
  if (type === 'basic') return head.headerLines;
  return body && body.source === undefined ? streamOrigins.get(body.stream) : undefined;
}

export function passOn(response: ResponseRecord): PassedOn {
  const { body, status } = response;
  const headers = response.headers.clone();
  const bodyOrigin = originOfBody(response);
  const headOrigin = headers.origin ?? bodyOrigin;
  const [encoding, length] = [ENCODING, LENGTH].map((key) => headers.getAll(key).join(', '));
  const hasEncodingOf = (origin: string | undefined): boolean => !!origin && findHeader(origin, ENCODING) === encoding;
  const isEmpty = !body || (typeof body.source === 'string' ? !body.source : !!body.source && body.size === 0);

  if (headOrigin && findHeader(headOrigin, LENGTH) === length) {
    const isIntact = !wasDecoded(headOrigin) && findHeader(headOrigin, 'transfer-encoding') === null;
    if (!isIntact || (headOrigin !== bodyOrigin && !isEmpty)) headers.delete(LENGTH);
  }

  const coding = decodedCoding(encoding);
  const isInherited = hasEncodingOf(headOrigin);
  // A range of an encoded body starts anywhere, so its bytes tell nothing.
  const isDoubtful = coding && !isEmpty && (isInherited || (shownCodings.has(coding) && status !== 206));
  const isWrong = coding && (hasEncodingOf(bodyOrigin) || (isInherited && isEmpty));
  if (isWrong) headers.delete(ENCODING);
  return {
    headers,
    doubtfulCoding: isDoubtful && !isWrong ? coding : undefined,
    body: isEmpty && headOrigin ? null : body,
  };
}

/** For a body that has proved not to be encoded. The length that came with the coding is the encoded body's. */
export function dropCoding(headers: HeaderList): void {
  headers.delete(ENCODING);
  headers.delete(LENGTH);
}

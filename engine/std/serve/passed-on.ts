/** Keeps a fetched response's Content-Encoding and Content-Length off a body that they do not describe. */
import {
  type ContentCoding,
  decodedCoding,
  type HeaderList,
  type ResponseHead,
  wasCodingShown,
} from '../../native/records.idl.ts';
import { type Body, streamOrigins } from '../../web/fetch/index.ts';

export interface PassedOn {
  /** A copy of the response's, without the headers that are known to be wrong. */
  head: ResponseHead;
  /** A coding that only the body's first bytes can confirm. */
  doubtfulCoding: ContentCoding | undefined;
  /** Null also in place of the empty body that a fetched HEAD was read into, whose size says nothing. */
  body: Body | null;
}

const ENCODING = 'content-encoding';
const LENGTH = 'content-length';

/** Whether anything in the response can have come from `fetch()`. */
export function mayBePassedOn(head: ResponseHead, body: Body | null): boolean {
  return head.mayBeFetched || (!!body && body.source === undefined && streamOrigins.has(body.stream));
}

/** Whether the body that `fetch()` gave differs from the one that its headers describe. */
function wasDecoded(origin: HeaderList): boolean {
  return decodedCoding(origin.get(ENCODING) ?? '') !== undefined;
}

function originOfBody(head: ResponseHead, body: Body | null): HeaderList | undefined {
  if (head.type === 'basic') return head.origin();
  return body && body.source === undefined ? streamOrigins.get(body.stream)?.origin() : undefined;
}

function isSameOrigin(first: HeaderList, second: HeaderList | undefined): boolean {
  return first.entries().flat().join('\n') === second?.entries().flat().join('\n');
}

export function passOn(given: ResponseHead, body: Body | null): PassedOn {
  const head = given.clone();
  const bodyOrigin = originOfBody(given, body);
  const headOrigin = head.origin() ?? bodyOrigin;
  const [encoding, length] = [ENCODING, LENGTH].map((key) => head.getAll(key).join(', '));
  const hasEncodingOf = (origin: HeaderList | undefined): boolean => origin?.get(ENCODING) === encoding;
  const isEmpty = !body || (typeof body.source === 'string' ? !body.source : !!body.source && body.size === 0);

  if (headOrigin?.get(LENGTH) === length) {
    const isIntact = !wasDecoded(headOrigin) && !headOrigin.has('transfer-encoding');
    if (!isIntact || (!isEmpty && !isSameOrigin(headOrigin, bodyOrigin))) head.delete(LENGTH);
  }

  const coding = decodedCoding(encoding);
  const isInherited = hasEncodingOf(headOrigin);
  // A range of an encoded body starts anywhere, so its bytes tell nothing.
  const isDoubtful = coding && !isEmpty && (isInherited || (wasCodingShown(coding) && head.status !== 206));
  const isWrong = coding && (hasEncodingOf(bodyOrigin) || (isInherited && isEmpty));
  if (isWrong) head.delete(ENCODING);
  return {
    head,
    doubtfulCoding: isDoubtful && !isWrong ? coding : undefined,
    body: isEmpty && headOrigin ? null : body,
  };
}

/** For a body that has proved not to be encoded. The length that came with the coding is the encoded body's. */
export function dropCoding(headers: HeaderList): void {
  headers.delete(ENCODING);
  headers.delete(LENGTH);
}

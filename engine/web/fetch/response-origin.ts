/**
 * Where the parts of a response came from. `fetch()` decodes a body but shows the Content-Encoding and Content-Length
 * that it arrived with, so a server that is handed those parts must know which of them still agree. An origin is the
 * fetched response's headers, with a line for each name and each value.
 */

/** The content codings that `fetch()` undoes. */
export type ContentCoding = 'br' | 'deflate' | 'gzip';

const CODINGS = new Map<string, ContentCoding>([
  ['br', 'br'],
  ['deflate', 'deflate'],
  ['gzip', 'gzip'],
  ['x-gzip', 'gzip'],
]);

/** The origin of each stream that is a fetched response's body. */
export const streamOrigins = new WeakMap<object, string>();

/** The codings that scripts have read from fetched headers, and so may have copied where no origin follows them. */
export const shownCodings = new Set<ContentCoding>();

/** The outermost coding of a Content-Encoding, if `fetch()` undoes it. It undoes none when one of them is unknown. */
export function decodedCoding(contentEncoding: string | null): ContentCoding | undefined {
  const names = contentEncoding?.split(',').map((name) => name.trim().toLowerCase()) ?? [];
  const codings = names.filter((name) => name && name !== 'identity').map((name) => CODINGS.get(name));
  return codings.includes(undefined) ? undefined : codings.at(-1);
}

export function noteShownCoding(contentEncoding: string | null): void {
  const coding = decodedCoding(contentEncoding);
  if (coding) shownCodings.add(coding);
}

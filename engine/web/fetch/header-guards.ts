/**
 * Which headers a request in the mode 'no-cors' may have. Other requests may have even those that a browser keeps for
 * itself (Cookie, Host, Origin...), since here nothing else would set them.
 */
import type { HeaderList } from '../../native/records.idl.ts';
import { parseMimeType } from './mime.ts';
import { trimWhitespace } from './syntax.ts';

const FORM_TYPES = ['application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain'];
const MAX_SAFELISTED_LENGTH = 128;
const CORS_SAFE = /^[\t !#-'*-9;=A-Z^-z|~\x80-\xff]*$/;
const LANGUAGES = /^[0-9A-Za-z *,\-.;=]*$/;

function isSafelisted(name: string, value: string): boolean {
  if (value.length > MAX_SAFELISTED_LENGTH) return false;
  switch (name.toLowerCase()) {
    case 'accept':
      return CORS_SAFE.test(value);
    case 'accept-language':
    case 'content-language':
      return LANGUAGES.test(value);
    case 'content-type':
      return CORS_SAFE.test(value) && FORM_TYPES.includes(parseMimeType(value)?.essence ?? '');
    default:
      return false;
  }
}

/** `kept` is the value that `given` would be appended to, if any. */
export function isAllowedWithoutCors(name: string, given: string, kept: string | null): boolean {
  const value = trimWhitespace(given);
  return isSafelisted(name, kept === null ? value : `${kept}, ${value}`);
}

/** Fills `list` anew with those of `pairs` that are allowed. */
export function refillWithoutCors(list: HeaderList, pairs: readonly (readonly [string, string])[]): void {
  list.clear();
  for (const [name, value] of pairs) {
    if (isAllowedWithoutCors(name, value, list.get(name))) list.append(name, value);
  }
}

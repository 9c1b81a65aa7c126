/**
 * Which headers a request may have. Those that a browser keeps for itself (Cookie, Host, Origin...) are allowed, since
 * here nothing else would set them.
 */
import { parseMimeType } from './mime.ts';
import { isForbiddenMethod, splitValue } from './syntax.ts';

const METHOD_OVERRIDES = ['x-http-method', 'x-http-method-override', 'x-method-override'];
const FORM_TYPES = ['application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain'];
const MAX_SAFELISTED_LENGTH = 128;
const CORS_SAFE = /^[\t !#-'*-9;=A-Z^-z|~\x80-\xff]*$/;
const LANGUAGES = /^[0-9A-Za-z *,\-.;=]*$/;

/** Whether the header would smuggle in a method that no request may have. */
export function isForbiddenOverride(key: string, value: string): boolean {
  return METHOD_OVERRIDES.includes(key) && splitValue(value).some(isForbiddenMethod);
}

export function isNoCorsSafelisted(key: string, value: string): boolean {
  if (value.length > MAX_SAFELISTED_LENGTH) return false;
  switch (key) {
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

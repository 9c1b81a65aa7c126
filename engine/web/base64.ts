import { decodeLatin1, encodeLatin1 } from '../native/encoding.idl.ts';
import { requireArguments, toDOMString } from './webidl/index.ts';

function invalidCharacter(message: string): Error {
  const { DOMException } = require('./dom-exception.ts') as typeof import('./dom-exception.ts');
  return new DOMException(message, 'InvalidCharacterError');
}

/** Encodes a string of bytes, one for each character, as Base64. @global */
export function btoa(data: string): string {
  requireArguments(arguments.length, 1, 'btoa()');
  const bytes = encodeLatin1(toDOMString(data, 'btoa(): data'));
  if (!bytes) throw invalidCharacter('btoa(): data has a character above U+00FF');
  return bytes.toBase64();
}

/** Decodes Base64 to a string with one character for each byte. White space and missing padding are fine. @global */
export function atob(data: string): string {
  requireArguments(arguments.length, 1, 'atob()');
  const text = toDOMString(data, 'atob(): data');
  try {
    return decodeLatin1(Uint8Array.fromBase64(text));
  } catch (error) {
    throw error instanceof SyntaxError ? invalidCharacter('atob(): data is not valid Base64') : error;
  }
}

import { DOMException } from '../dom-exception.ts';
import { toDictionary, toDOMString, toOptional, toSequence } from '../webidl/index.ts';
import type { KeyData, KeyUsage } from './key.ts';

/** A key as JSON, by RFC 7517. These are the members that HMAC and Ed25519 use. */
export interface JsonWebKey {
  alg?: string;
  crv?: string;
  d?: string;
  ext?: boolean;
  k?: string;
  key_ops?: string[];
  kty?: string;
  use?: string;
  x?: string;
}

export function dataError(message: string): DOMException {
  return new DOMException(message, 'DataError');
}

export function toJwk(value: unknown, place: string): JsonWebKey {
  const init = toDictionary(value, place);
  const text = (name: string): string | undefined => toOptional(init[name], toDOMString, `${place}.${name}`);
  return {
    alg: text('alg'),
    crv: text('crv'),
    d: text('d'),
    ext: toOptional(init.ext, Boolean, `${place}.ext`),
    k: text('k'),
    key_ops: toOptional(init.key_ops, (list, at) => toSequence(list, toDOMString, at), `${place}.key_ops`),
    kty: text('kty'),
    use: text('use'),
    x: text('x'),
  };
}

export function checkMember(jwk: JsonWebKey, name: 'alg' | 'crv' | 'kty' | 'use', allowed: readonly string[]): void {
  const value = jwk[name];
  const isOptional = name === 'alg' || name === 'use';
  if (value === undefined ? !isOptional : !allowed.includes(value)) {
    throw dataError(`The JWK's ${name} must be '${allowed.join("' or '")}'`);
  }
}

/** Checks that the JWK allows what is asked of a signing key. */
export function checkPurpose(jwk: JsonWebKey, extractable: boolean, usages: readonly KeyUsage[]): void {
  if (usages.length > 0) checkMember(jwk, 'use', ['sig']);
  const operations = jwk.key_ops;
  if (operations && new Set(operations).size < operations.length) throw dataError("The JWK's key_ops has a duplicate");
  const missing = operations && usages.find((usage) => !operations.includes(usage));
  if (missing) throw dataError(`The JWK's key_ops lacks '${missing}'`);
  if (extractable && jwk.ext === false) throw dataError('The JWK says that the key is not extractable');
}

export function readBytes(jwk: JsonWebKey, name: 'd' | 'k' | 'x'): Uint8Array {
  const text = jwk[name];
  if (text === undefined || !/^[\w-]*$/.test(text) || text.length % 4 === 1) {
    throw dataError(`The JWK's ${name} must be Base64url, without padding`);
  }
  return Uint8Array.fromBase64(text, { alphabet: 'base64url' });
}

export function writeBytes(bytes: Uint8Array): string {
  return bytes.toBase64({ alphabet: 'base64url', omitPadding: true });
}

export function withPurpose(jwk: JsonWebKey, key: KeyData): JsonWebKey {
  return { ...jwk, key_ops: [...key.usages], ext: key.extractable };
}

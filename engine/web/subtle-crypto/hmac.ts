import type { Hash } from '../../native/crypto.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { toEnforcedUnsigned } from '../webidl/index.ts';
import {
  findHash,
  type KeyRequest,
  type KeySource,
  notSupported,
  randomBytes,
  run,
  type SignatureAlgorithm,
} from './algorithm.ts';
import { checkMember, checkPurpose, dataError, readBytes, withPurpose, writeBytes } from './jwk.ts';
import { type CryptoKey, checkUsages, createKey, type KeyData } from './key.ts';

const BLOCK_BITS: Record<Hash, number> = { 'SHA-1': 512, 'SHA-256': 512, 'SHA-384': 1024, 'SHA-512': 1024 };

function jwkAlgorithmOf(hash: Hash): string {
  return hash.replace('SHA-', 'HS');
}

function hashOf(key: KeyData): Hash {
  return key.hmac?.hash as Hash;
}

function readRequest({ parameters, usages }: KeyRequest): { hash: Hash; length: number | undefined } {
  const hash = findHash(parameters.hash, 'HMAC: algorithm.hash');
  const { length } = parameters;
  const bits = length === undefined ? undefined : toEnforcedUnsigned(length, 0xffffffff, 'HMAC: algorithm.length');
  checkUsages(usages, ['sign', 'verify'], 'An HMAC key');
  return { hash, length: bits };
}

function createHmacKey(bytes: Uint8Array, hash: Hash, length: number, { extractable, usages }: KeyRequest): CryptoKey {
  bytes[bytes.length - 1] &= 0xff << (bytes.length * 8 - length);
  return createKey({ name: 'HMAC', type: 'secret', extractable, usages, bytes, hmac: { hash, length } });
}

function readSecret(source: KeySource, hash: Hash, { extractable, usages }: KeyRequest): Uint8Array {
  if (source.format === 'raw') return source.bytes;
  if (source.format !== 'jwk') throw notSupported(`An HMAC key has no '${source.format}' form`);
  checkMember(source.jwk, 'kty', ['oct']);
  checkMember(source.jwk, 'alg', [jwkAlgorithmOf(hash)]);
  checkPurpose(source.jwk, extractable, usages);
  return readBytes(source.jwk, 'k');
}

/** Takes as long wherever the difference is, so that timing tells nothing of the right signature. */
function areEqual(first: Uint8Array, second: Uint8Array): boolean {
  let difference = first.length ^ second.length;
  for (let index = 0; index < first.length; index++) difference |= first[index] ^ second[index];
  return difference === 0;
}

export const hmac: SignatureAlgorithm = {
  name: 'HMAC',

  generateKey(request) {
    const { hash, length = BLOCK_BITS[hash] } = readRequest(request);
    if (length === 0) throw new DOMException('An HMAC key cannot have the length 0', 'OperationError');
    return createHmacKey(randomBytes(Math.ceil(length / 8)), hash, length, request);
  },

  importKey(source, request) {
    const { hash, length } = readRequest(request);
    const bytes = readSecret(source, hash, request);
    if (bytes.length === 0) throw dataError('An HMAC key cannot be empty');
    if (length !== undefined && Math.ceil(length / 8) !== bytes.length) {
      throw dataError(`An HMAC key of ${bytes.length} bytes cannot have the length ${length}`);
    }
    return createHmacKey(bytes, hash, length ?? bytes.length * 8, request);
  },

  exportKey(format, key) {
    if (format === 'raw') return key.bytes;
    if (format !== 'jwk') throw notSupported(`An HMAC key has no '${format}' form`);
    return withPurpose({ kty: 'oct', k: writeBytes(key.bytes), alg: jwkAlgorithmOf(hashOf(key)) }, key);
  },

  sign(key, data) {
    return run({ kind: 'hmac', hash: hashOf(key), key: key.bytes, data });
  },

  async verify(key, signature, data) {
    return areEqual(await hmac.sign(key, data), signature);
  },
};

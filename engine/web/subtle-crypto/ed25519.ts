import { ed25519PublicKey } from '../../native/crypto.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { concatBytes } from '../webidl/index.ts';
import { type KeyRequest, randomBytes, run, type SignatureAlgorithm } from './algorithm.ts';
import { checkMember, checkPurpose, dataError, type JsonWebKey, readBytes, withPurpose, writeBytes } from './jwk.ts';
import { type CryptoKey, checkUsages, createKey, type KeyData } from './key.ts';

const NAME = 'Ed25519';
const KEY_SIZE = 32;

/** What stands before the key's bytes, by RFC 8410. */
const SPKI_PREFIX = '302a300506032b6570032100';
const PKCS8_PREFIX = '302e020100300506032b657004220420';

/** Also matches the longer forms of PKCS #8, where attributes or the public key follow. */
const PKCS8_PATTERN = /^30(?:([0-7].)|81(..))(02010[01]300506032b657004220420(.{64})(?:(?:a0|81).*)?)$/;

const FIELD_PRIME = 2n ** 255n - 19n;
const ORDER_8_Y = 0x7a03ac9277fdc74ec6cc392cfa53202a0f67100d760b3cba4fd84d3d706a17c7n;
const SMALL_ORDER_YS = [0n, 1n, FIELD_PRIME - 1n, ORDER_8_Y, FIELD_PRIME - ORDER_8_Y];

/** With such a point, one signature holds for many messages. OpenSSL lets it pass, but the standard does not. */
function hasSmallOrder(point: Uint8Array): boolean {
  const y = BigInt.asUintN(255, BigInt(`0x${point.toReversed().toHex()}`));
  return SMALL_ORDER_YS.includes(y % FIELD_PRIME);
}

function importBytes(type: 'public' | 'private', request: KeyRequest, read: () => Uint8Array): CryptoKey {
  checkUsages(request.usages, type === 'public' ? ['verify'] : ['sign'], `A ${type} ${NAME} key`);
  const bytes = read();
  if (bytes.length !== KEY_SIZE) throw dataError(`An ${NAME} key has ${KEY_SIZE} bytes, not ${bytes.length}`);
  return createKey({ name: NAME, type, extractable: request.extractable, usages: request.usages, bytes });
}

function readSpki(der: Uint8Array): Uint8Array {
  const prefixSize = SPKI_PREFIX.length / 2;
  if (der.subarray(0, prefixSize).toHex() !== SPKI_PREFIX) throw dataError(`The data is not an ${NAME} key in SPKI`);
  return der.subarray(prefixSize);
}

function readPkcs8(der: Uint8Array): Uint8Array {
  const [, shortLength, longLength, content, key] = PKCS8_PATTERN.exec(der.subarray(0, 512).toHex()) ?? [];
  if (!key || Number.parseInt(shortLength ?? longLength, 16) !== content.length / 2) {
    throw dataError(`The data is not an ${NAME} key in PKCS #8`);
  }
  return Uint8Array.fromHex(key);
}

function readJwk(jwk: JsonWebKey, { extractable, usages }: KeyRequest): Uint8Array {
  checkMember(jwk, 'kty', ['OKP']);
  checkMember(jwk, 'crv', [NAME]);
  checkMember(jwk, 'alg', [NAME, 'EdDSA']);
  checkPurpose(jwk, extractable, usages);
  const publicKey = readBytes(jwk, 'x');
  if (jwk.d === undefined) return publicKey;
  const privateKey = readBytes(jwk, 'd');
  if (privateKey.length === KEY_SIZE && ed25519PublicKey(privateKey).toHex() !== publicKey.toHex()) {
    throw dataError("The JWK's x is not the public key of its d");
  }
  return privateKey;
}

function writeJwk(key: KeyData): JsonWebKey {
  const numbers =
    key.type === 'public'
      ? { x: writeBytes(key.bytes) }
      : { x: writeBytes(ed25519PublicKey(key.bytes)), d: writeBytes(key.bytes) };
  return withPurpose({ kty: 'OKP', crv: NAME, alg: NAME, ...numbers }, key);
}

export const ed25519: SignatureAlgorithm = {
  name: NAME,

  generateKey({ extractable, usages }) {
    checkUsages(usages, ['sign', 'verify'], `An ${NAME} key`);
    const bytes = randomBytes(KEY_SIZE);
    return {
      privateKey: createKey({
        name: NAME,
        type: 'private',
        extractable,
        usages: usages.filter((usage) => usage === 'sign'),
        bytes,
      }),
      publicKey: createKey({
        name: NAME,
        type: 'public',
        extractable: true,
        usages: usages.filter((usage) => usage === 'verify'),
        bytes: ed25519PublicKey(bytes),
      }),
    };
  },

  importKey(source, request) {
    switch (source.format) {
      case 'raw':
        return importBytes('public', request, () => source.bytes);
      case 'spki':
        return importBytes('public', request, () => readSpki(source.bytes));
      case 'pkcs8':
        return importBytes('private', request, () => readPkcs8(source.bytes));
      case 'jwk':
        return importBytes(source.jwk.d === undefined ? 'public' : 'private', request, () =>
          readJwk(source.jwk, request),
        );
    }
  },

  exportKey(format, key) {
    if (format === 'jwk') return writeJwk(key);
    if ((format === 'pkcs8') !== (key.type === 'private')) {
      throw new DOMException(`A ${key.type} ${NAME} key has no '${format}' form`, 'InvalidAccessError');
    }
    const prefix = { raw: '', spki: SPKI_PREFIX, pkcs8: PKCS8_PREFIX }[format];
    return concatBytes([Uint8Array.fromHex(prefix), key.bytes]);
  },

  sign(key, data) {
    return run({ kind: 'sign', key: key.bytes, data });
  },

  async verify(key, signature, data) {
    if (signature.length !== 2 * KEY_SIZE) return false;
    if (hasSmallOrder(key.bytes) || hasSmallOrder(signature.subarray(0, KEY_SIZE))) return false;
    const [verdict] = await run({ kind: 'verify', key: key.bytes, signature, data });
    return verdict === 1;
  },
};

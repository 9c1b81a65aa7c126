import { DOMException } from '../dom-exception.ts';
import {
  type BufferSource,
  createSlot,
  defineInterface,
  illegalConstructor,
  isBufferSource,
  isObject,
  requireArguments,
  toBytes,
  toDictionary,
  wrongType,
} from '../webidl/index.ts';
import {
  type AlgorithmIdentifier,
  findAlgorithm,
  findHash,
  type KeyRequest,
  type KeySource,
  run,
  type SignatureAlgorithm,
} from './algorithm.ts';
import { ed25519 } from './ed25519.ts';
import { hmac } from './hmac.ts';
import { type JsonWebKey, toJwk } from './jwk.ts';
import {
  type CryptoKey,
  type CryptoKeyPair,
  type KeyData,
  type KeyFormat,
  type KeyUsage,
  toFormat,
  toKeyData,
  toUsages,
} from './key.ts';

const ALGORITHMS: readonly SignatureAlgorithm[] = [hmac, ed25519];
const slot = createSlot<object>('SubtleCrypto');

/** Checks `this` and the number of arguments, and returns the operation's name for errors. */
function begin(self: unknown, member: string, given: number, needed: number): string {
  slot.get(self, member);
  const operation = `SubtleCrypto.${member}()`;
  requireArguments(given, needed, operation);
  return operation;
}

/** For the methods that no supported algorithm has. */
function refuse(operation: string, algorithm: unknown): never {
  return findAlgorithm<never>(algorithm, [], `${operation}: algorithm`);
}

function toBuffer(bytes: Uint8Array): ArrayBuffer {
  return bytes.slice().buffer;
}

function toRequest(algorithm: unknown, extractable: unknown, usages: unknown, operation: string): KeyRequest {
  return {
    parameters: toDictionary(isObject(algorithm) ? algorithm : undefined, `${operation}: algorithm`),
    extractable: !!extractable,
    usages: toUsages(usages, `${operation}: keyUsages`),
  };
}

function toSource(format: KeyFormat, keyData: unknown, place: string): KeySource {
  if (format !== 'jwk') return { format, bytes: toBytes(keyData, place).slice() };
  if (isBufferSource(keyData)) throw wrongType(place, 'a JSON Web Key rather than bytes', keyData);
  return { format, jwk: toJwk(keyData, place) };
}

function findSigner(algorithm: unknown, key: KeyData, usage: KeyUsage, operation: string): SignatureAlgorithm {
  const signer = findAlgorithm(algorithm, ALGORITHMS, `${operation}: algorithm`);
  if (signer.name !== key.name) {
    throw new DOMException(`${operation}: key is for ${key.name}, not ${signer.name}`, 'InvalidAccessError');
  }
  if (!key.usages.includes(usage)) {
    throw new DOMException(`${operation}: key lacks the usage '${usage}'`, 'InvalidAccessError');
  }
  return signer;
}

/** The class of `crypto.subtle`. An algorithm that it lacks rejects with a `NotSupportedError`. @global */
export class SubtleCrypto {
  private constructor() {
    throw illegalConstructor('SubtleCrypto');
  }

  /** With `'SHA-1'`, `'SHA-256'`, `'SHA-384'` or `'SHA-512'`. */
  async digest(algorithm: AlgorithmIdentifier, data: BufferSource): Promise<ArrayBuffer> {
    const operation = begin(this, 'digest', arguments.length, 2);
    const hash = findHash(algorithm, `${operation}: algorithm`);
    return toBuffer(await run({ kind: 'digest', hash, data: toBytes(data, `${operation}: data`) }));
  }

  /** With `'HMAC'` or `'Ed25519'`. */
  async sign(algorithm: AlgorithmIdentifier, key: CryptoKey, data: BufferSource): Promise<ArrayBuffer> {
    const operation = begin(this, 'sign', arguments.length, 3);
    const keyData = toKeyData(key, `${operation}: key`);
    const signer = findSigner(algorithm, keyData, 'sign', operation);
    return toBuffer(await signer.sign(keyData, toBytes(data, `${operation}: data`)));
  }

  /** With `'HMAC'` or `'Ed25519'`. */
  async verify(
    algorithm: AlgorithmIdentifier,
    key: CryptoKey,
    signature: BufferSource,
    data: BufferSource,
  ): Promise<boolean> {
    const operation = begin(this, 'verify', arguments.length, 4);
    const keyData = toKeyData(key, `${operation}: key`);
    const signer = findSigner(algorithm, keyData, 'verify', operation);
    const signatureBytes = toBytes(signature, `${operation}: signature`).slice();
    return signer.verify(keyData, signatureBytes, toBytes(data, `${operation}: data`));
  }

  /** Makes a key for `{ name: 'HMAC', hash }`, or a pair for `'Ed25519'`. */
  generateKey(
    algorithm: 'Ed25519' | { name: 'Ed25519' },
    extractable: boolean,
    keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKeyPair>;
  generateKey(
    algorithm: { name: 'HMAC'; hash: AlgorithmIdentifier; length?: number },
    extractable: boolean,
    keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKey>;
  generateKey(
    algorithm: AlgorithmIdentifier,
    extractable: boolean,
    keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKey | CryptoKeyPair>;
  async generateKey(algorithm: unknown, extractable: unknown, keyUsages: unknown): Promise<CryptoKey | CryptoKeyPair> {
    const operation = begin(this, 'generateKey', arguments.length, 3);
    const request = toRequest(algorithm, extractable, keyUsages, operation);
    return findAlgorithm(algorithm, ALGORITHMS, `${operation}: algorithm`).generateKey(request);
  }

  /** HMAC takes `'raw'` and `'jwk'`. Ed25519 takes those too, and `'spki'` and `'pkcs8'`. */
  async importKey(
    format: KeyFormat,
    keyData: BufferSource | JsonWebKey,
    algorithm: AlgorithmIdentifier,
    extractable: boolean,
    keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKey> {
    const operation = begin(this, 'importKey', arguments.length, 5);
    const keyFormat = toFormat(format, `${operation}: format`);
    const request = toRequest(algorithm, extractable, keyUsages, operation);
    const signer = findAlgorithm(algorithm, ALGORITHMS, `${operation}: algorithm`);
    return signer.importKey(toSource(keyFormat, keyData, `${operation}: keyData`), request);
  }

  exportKey(format: 'jwk', key: CryptoKey): Promise<JsonWebKey>;
  exportKey(format: 'raw' | 'spki' | 'pkcs8', key: CryptoKey): Promise<ArrayBuffer>;
  async exportKey(format: KeyFormat, key: CryptoKey): Promise<ArrayBuffer | JsonWebKey> {
    const operation = begin(this, 'exportKey', arguments.length, 2);
    const keyFormat = toFormat(format, `${operation}: format`);
    const keyData = toKeyData(key, `${operation}: key`);
    if (!keyData.extractable) throw new DOMException(`${operation}: key is not extractable`, 'InvalidAccessError');
    const exported = findAlgorithm(keyData.name, ALGORITHMS, `${operation}: key`).exportKey(keyFormat, keyData);
    return exported instanceof Uint8Array ? toBuffer(exported) : exported;
  }

  /** No cipher is supported, so this rejects. */
  async encrypt(algorithm: AlgorithmIdentifier, _key: CryptoKey, _data: BufferSource): Promise<ArrayBuffer> {
    return refuse(begin(this, 'encrypt', arguments.length, 3), algorithm);
  }

  /** No cipher is supported, so this rejects. */
  async decrypt(algorithm: AlgorithmIdentifier, _key: CryptoKey, _data: BufferSource): Promise<ArrayBuffer> {
    return refuse(begin(this, 'decrypt', arguments.length, 3), algorithm);
  }

  /** No derivation is supported, so this rejects. */
  async deriveBits(
    algorithm: AlgorithmIdentifier,
    _key: CryptoKey,
    _length: number | null = null,
  ): Promise<ArrayBuffer> {
    return refuse(begin(this, 'deriveBits', arguments.length, 2), algorithm);
  }

  /** No derivation is supported, so this rejects. */
  async deriveKey(
    algorithm: AlgorithmIdentifier,
    _baseKey: CryptoKey,
    _derivedKeyType: AlgorithmIdentifier,
    _extractable: boolean,
    _keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKey> {
    return refuse(begin(this, 'deriveKey', arguments.length, 5), algorithm);
  }

  /** No cipher is supported, so this rejects. */
  async wrapKey(
    _format: KeyFormat,
    _key: CryptoKey,
    _wrappingKey: CryptoKey,
    wrapAlgorithm: AlgorithmIdentifier,
  ): Promise<ArrayBuffer> {
    return refuse(begin(this, 'wrapKey', arguments.length, 4), wrapAlgorithm);
  }

  /** No cipher is supported, so this rejects. */
  async unwrapKey(
    _format: KeyFormat,
    _wrappedKey: BufferSource,
    _unwrappingKey: CryptoKey,
    unwrapAlgorithm: AlgorithmIdentifier,
    _unwrappedKeyAlgorithm: AlgorithmIdentifier,
    _extractable: boolean,
    _keyUsages: Iterable<KeyUsage>,
  ): Promise<CryptoKey> {
    return refuse(begin(this, 'unwrapKey', arguments.length, 7), unwrapAlgorithm);
  }
}
defineInterface(SubtleCrypto);

export const subtle: SubtleCrypto = slot.set(Object.create(SubtleCrypto.prototype), {});

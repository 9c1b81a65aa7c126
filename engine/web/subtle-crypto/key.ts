import type { Hash } from '../../native/crypto.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { createSlot, defineInterface, illegalConstructor, toEnum, toSequence } from '../webidl/index.ts';

export type KeyType = 'public' | 'private' | 'secret';
export type KeyFormat = 'raw' | 'spki' | 'pkcs8' | 'jwk';
export type KeyUsage = 'encrypt' | 'decrypt' | 'sign' | 'verify' | 'deriveKey' | 'deriveBits' | 'wrapKey' | 'unwrapKey';

export interface KeyAlgorithm {
  name: string;
  /** For HMAC. */
  hash?: { name: string };
  /** For HMAC, in bits. */
  length?: number;
}

export interface CryptoKeyPair {
  privateKey: CryptoKey;
  publicKey: CryptoKey;
}

export interface KeyData {
  name: string;
  type: KeyType;
  extractable: boolean;
  usages: readonly KeyUsage[];
  bytes: Uint8Array;
  hmac?: { hash: Hash; length: number };
}

const FORMATS: readonly KeyFormat[] = ['raw', 'spki', 'pkcs8', 'jwk'];
const USAGES: readonly KeyUsage[] = [
  'encrypt',
  'decrypt',
  'sign',
  'verify',
  'deriveKey',
  'deriveBits',
  'wrapKey',
  'unwrapKey',
];

/** Scripts get objects of their own for `algorithm` and `usages`, so changing those changes nothing. */
const slot = createSlot<{ data: KeyData; algorithm: KeyAlgorithm; usages: KeyUsage[] }>('CryptoKey');

export function toKeyData(value: unknown, place: string): KeyData {
  return slot.require(value, place).data;
}

export function toFormat(value: unknown, place: string): KeyFormat {
  return toEnum(value, FORMATS, place);
}

export function toUsages(value: unknown, place: string): KeyUsage[] {
  const usages = toSequence(value, (usage, usagePlace) => toEnum(usage, USAGES, usagePlace), place);
  return USAGES.filter((usage) => usages.includes(usage));
}

export function checkUsages(usages: readonly KeyUsage[], allowed: readonly KeyUsage[], keyName: string): void {
  const wrong = usages.find((usage) => !allowed.includes(usage));
  if (wrong) throw new DOMException(`${keyName} cannot have the usage '${wrong}'`, 'SyntaxError');
}

export function createKey(data: KeyData): CryptoKey {
  const { name, type, usages, hmac } = data;
  if (type !== 'public' && usages.length === 0) throw new DOMException(`A ${type} key needs a usage`, 'SyntaxError');
  const algorithm = hmac ? { name, hash: { name: hmac.hash }, length: hmac.length } : { name };
  return slot.set(Object.create(CryptoKey.prototype), { data, algorithm, usages: [...usages] });
}

/** A key that `crypto.subtle` made or imported. @global */
export class CryptoKey {
  private constructor() {
    throw illegalConstructor('CryptoKey');
  }

  get type(): KeyType {
    return slot.get(this, 'type').data.type;
  }

  /** Whether `exportKey` gives it out. */
  get extractable(): boolean {
    return slot.get(this, 'extractable').data.extractable;
  }

  get algorithm(): KeyAlgorithm {
    return slot.get(this, 'algorithm').algorithm;
  }

  get usages(): KeyUsage[] {
    return slot.get(this, 'usages').usages;
  }
}
defineInterface(CryptoKey, { clone: (key) => createKey(slot.get(key, 'type').data) });

import { compute, computeOnPool, type Hash, type Job } from '../../native/crypto.idl.ts';
import { fillRandom } from '../../native/platform.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { type Dictionary, isObject, toDOMString } from '../webidl/index.ts';
import type { JsonWebKey } from './jwk.ts';
import type { CryptoKey, CryptoKeyPair, KeyData, KeyFormat, KeyUsage } from './key.ts';

/** An algorithm's name, in any case, or an object with that and its parameters. */
export type AlgorithmIdentifier = string | { name: string; hash?: AlgorithmIdentifier; length?: number };

/** What the caller asks of a new key. */
export interface KeyRequest {
  parameters: Dictionary;
  extractable: boolean;
  usages: KeyUsage[];
}

export type KeySource = { format: 'jwk'; jwk: JsonWebKey } | { format: Exclude<KeyFormat, 'jwk'>; bytes: Uint8Array };

export interface SignatureAlgorithm {
  name: string;
  generateKey(request: KeyRequest): CryptoKey | CryptoKeyPair;
  importKey(source: KeySource, request: KeyRequest): CryptoKey;
  exportKey(format: KeyFormat, key: KeyData): Uint8Array | JsonWebKey;
  sign(key: KeyData, data: Uint8Array): Promise<Uint8Array>;
  verify(key: KeyData, signature: Uint8Array, data: Uint8Array): Promise<boolean>;
}

const HASHES: readonly { name: Hash }[] = [
  { name: 'SHA-1' },
  { name: 'SHA-256' },
  { name: 'SHA-384' },
  { name: 'SHA-512' },
];

/** Below this many bytes, handing the work to a thread costs more than doing it. */
const LARGEST_INLINE_JOB = 64 * 1024;

export function notSupported(message: string): DOMException {
  return new DOMException(message, 'NotSupportedError');
}

/** The standard's "normalize an algorithm": the one of `choices` that `identifier` names. */
export function findAlgorithm<Choice extends { name: string }>(
  identifier: unknown,
  choices: readonly Choice[],
  place: string,
): Choice {
  const given = isObject(identifier) ? (identifier as Dictionary).name : toDOMString(identifier, place);
  if (given === undefined) throw new TypeError(`${place}.name is required`);
  const name = toDOMString(given, `${place}.name`);
  // Not toUpperCase(), which also maps letters from outside ASCII.
  const fold = (text: string): string => text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const folded = fold(name);
  const choice = choices.find((each) => each.name.toUpperCase() === folded);
  if (choice) return choice;
  const supported = choices.map((each) => each.name).join(', ') || 'no algorithm yet';
  throw notSupported(`${place} '${name}' is not supported; this method takes ${supported}`);
}

export function findHash(identifier: unknown, place: string): Hash {
  if (identifier === undefined) throw new TypeError(`${place} is required`);
  return findAlgorithm(identifier, HASHES, place).name;
}

export function randomBytes(length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  fillRandom(bytes);
  return bytes;
}

/** `job.data` may be a script's own memory: it is read or copied before this returns. */
export async function run(job: Job): Promise<Uint8Array> {
  try {
    return job.data.length <= LARGEST_INLINE_JOB
      ? compute(job)
      : await computeOnPool({ ...job, data: job.data.slice() });
  } catch (error) {
    const isOurs = error instanceof Error && (error.name === 'OperationError' || error.name === 'NotSupportedError');
    throw isOurs ? new DOMException(error.message, error.name) : error;
  }
}

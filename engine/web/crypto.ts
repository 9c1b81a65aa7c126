/** Randomness comes from the operating system, so only `subtle` needs OpenSSL. */
import { classOf, fillRandom } from '../native/platform.idl.ts';
import type { SubtleCrypto } from './subtle-crypto/index.ts';
import { createSlot, defineInterface, illegalConstructor, toBytes, wrongType } from './webidl/index.ts';

const MOST_RANDOM_BYTES = 65536;
const UUID_SIZE = 16;
const UUIDS_PER_FILL = 64;

/** Random bytes for UUIDs are fetched in batches, since each fetch is a system call. */
const slot = createSlot<{ uuidBytes: Uint8Array }>('Crypto');

function exceptions(): typeof import('./dom-exception.ts') {
  return require('./dom-exception.ts') as typeof import('./dom-exception.ts');
}

/** The class of `crypto`. @global */
export class Crypto {
  private constructor() {
    throw illegalConstructor('Crypto');
  }

  /** Digests, HMAC and Ed25519. */
  get subtle(): SubtleCrypto {
    slot.get(this, 'subtle');
    return (require('./subtle-crypto/index.ts') as typeof import('./subtle-crypto/index.ts')).subtle;
  }

  /** Fills an array of integers, of at most 65,536 bytes, with secure random values, and returns it. */
  getRandomValues<Integers extends ArrayBufferView>(array: Integers): Integers {
    slot.get(this, 'getRandomValues');
    const place = 'Crypto.getRandomValues(): array';
    if (!ArrayBuffer.isView(array)) throw wrongType(place, 'a typed array', array);
    const bytes = toBytes(array, place);
    const className = classOf(array);
    if (className === 'DataView' || className.startsWith('Float')) {
      throw new (exceptions().DOMException)(`${place} must hold integers, got a ${className}`, 'TypeMismatchError');
    }
    if (bytes.length > MOST_RANDOM_BYTES) {
      const message = `${place} has ${bytes.length} bytes, above the limit of ${MOST_RANDOM_BYTES}`;
      throw new (exceptions().QuotaExceededError)(message);
    }
    fillRandom(bytes);
    return array;
  }

  /** A random UUID of version 4, in lower case. */
  randomUUID(): string {
    const state = slot.get(this, 'randomUUID');
    if (state.uuidBytes.length === 0) {
      const batch = new Uint8Array(UUID_SIZE * UUIDS_PER_FILL);
      fillRandom(batch);
      state.uuidBytes = batch;
    }
    const bytes = state.uuidBytes.subarray(0, UUID_SIZE);
    state.uuidBytes = state.uuidBytes.subarray(UUID_SIZE);
    bytes[6] = (bytes[6] & 0x0f) | 0x40;
    bytes[8] = (bytes[8] & 0x3f) | 0x80;
    const hex = bytes.toHex();
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
  }
}
defineInterface(Crypto);

/** Secure random values, and cryptography in `subtle`. @global */
export const crypto: Crypto = slot.set(Object.create(Crypto.prototype), { uuidBytes: new Uint8Array(0) });

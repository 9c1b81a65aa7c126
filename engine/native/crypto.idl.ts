/** @module tjs:native/crypto */

export type Hash = 'SHA-1' | 'SHA-256' | 'SHA-384' | 'SHA-512';

export interface DigestJob {
  kind: 'digest';
  hash: Hash;
  data: Uint8Array;
}

export interface HmacJob {
  kind: 'hmac';
  hash: Hash;
  key: Uint8Array;
  data: Uint8Array;
}

/** Ed25519, with the 32 bytes of a private key. */
export interface SignJob {
  kind: 'sign';
  key: Uint8Array;
  data: Uint8Array;
}

/** Ed25519, with the 32 bytes of a public key. The result is one byte: 1 if the signature holds, else 0. */
export interface VerifyJob {
  kind: 'verify';
  key: Uint8Array;
  signature: Uint8Array;
  data: Uint8Array;
}

export type Job = DigestJob | HmacJob | SignJob | VerifyJob;

export declare function compute(job: Job): Uint8Array;

/** @worker */
export declare function computeOnPool(job: Job): Promise<Uint8Array>;

export declare function ed25519PublicKey(privateKey: Uint8Array): Uint8Array;

/** The Web Cryptography API, for digests, HMAC and Ed25519. */
export type { AlgorithmIdentifier } from './algorithm.ts';
export type { JsonWebKey } from './jwk.ts';
export { CryptoKey, type CryptoKeyPair, type KeyAlgorithm, type KeyFormat, type KeyUsage } from './key.ts';
export { SubtleCrypto, subtle } from './subtle.ts';

// Compares crypto.subtle with Node's.
import assert from 'node:assert/strict';
import {
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  sign,
  verify,
} from 'node:crypto';
import { test } from 'node:test';
import { callInRuntime, runScript } from './run-script.ts';

const HASHES = ['SHA-1', 'SHA-256', 'SHA-384', 'SHA-512'];
const skip = /TXIKI_WITH_CRYPTO/.test(runScript('crypto.subtle').stderr);

test('digests and HMAC, small and large, of the data as it was at the call', { skip }, () => {
  const cases = HASHES.flatMap((hash) => [0, 3, 200_000].map((size) => [hash, size]));
  const results = callInRuntime(async (all) => {
    const { subtle } = crypto;
    const outcomes = [];
    for (const [hash, size] of all) {
      const key = await subtle.importKey('raw', Uint8Array.of(1, 2), { name: 'hmac', hash }, false, ['sign', 'verify']);
      const data = new Uint8Array(size).fill(97);
      const pending = [subtle.digest(hash, data), subtle.sign('HMAC', key, data)];
      const original = data.slice();
      data.fill(0);
      const [digest, mac] = (await Promise.all(pending)).map((buffer) => new Uint8Array(buffer));
      const signatures = [mac, mac.subarray(1), mac.with(0, mac[0] ^ 1), Uint8Array.of(...mac, 0)];
      const verdicts = await Promise.all(signatures.map((each) => subtle.verify('HMAC', key, each, original)));
      outcomes.push([digest.toHex(), mac.toHex(), verdicts]);
    }
    return outcomes;
  }, cases);
  const expected = cases.map(([hash, size]) => [
    createHash(hash).update('a'.repeat(size)).digest('hex'),
    createHmac(hash, Buffer.of(1, 2)).update('a'.repeat(size)).digest('hex'),
    [true, false, false, false],
  ]);
  assert.deepEqual(results, expected);
});

test('Ed25519 keys from Node', { skip }, () => {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519');
  const pkcs8 = privateKey.export({ format: 'der', type: 'pkcs8' }).toString('hex');
  const spki = publicKey.export({ format: 'der', type: 'spki' }).toString('hex');
  const result = callInRuntime(
    async (hex) => {
      const { subtle } = crypto;
      const secret = await subtle.importKey('pkcs8', Uint8Array.fromHex(hex.pkcs8), 'Ed25519', true, ['sign']);
      const open = await subtle.importKey('spki', Uint8Array.fromHex(hex.spki), 'Ed25519', true, ['verify']);
      const signature = await subtle.sign('Ed25519', structuredClone(secret), Uint8Array.of(1));
      const verdicts = await Promise.all(
        [1, 2].map((byte) => subtle.verify('Ed25519', open, signature, Uint8Array.of(byte))),
      );
      const buffers = [signature, await subtle.exportKey('pkcs8', secret), await subtle.exportKey('spki', open)];
      return [verdicts, buffers.map((buffer) => new Uint8Array(buffer).toHex()), await subtle.exportKey('jwk', secret)];
    },
    { pkcs8, spki },
  );
  assert.deepEqual(result, [
    [true, false],
    [sign(null, Buffer.of(1), privateKey).toString('hex'), pkcs8, spki],
    { ...privateKey.export({ format: 'jwk' }), alg: 'Ed25519', key_ops: ['sign'], ext: true },
  ]);
});

test('generated keys work in Node', { skip }, () => {
  const [privateJwk, publicJwk, hmacJwk, algorithm] = callInRuntime(async () => {
    const pair = await crypto.subtle.generateKey('Ed25519', true, ['sign', 'verify']);
    const hmac = await crypto.subtle.generateKey({ name: 'HMAC', hash: 'sha-384' }, true, ['sign']);
    const exporting = [pair.privateKey, pair.publicKey, hmac].map((key) => crypto.subtle.exportKey('jwk', key));
    return [...(await Promise.all(exporting)), hmac.algorithm];
  }, null);
  const signature = sign(null, Buffer.of(1), createPrivateKey({ key: privateJwk, format: 'jwk' }));
  assert.ok(verify(null, Buffer.of(1), createPublicKey({ key: publicJwk, format: 'jwk' }), signature));
  assert.deepEqual([hmacJwk.alg, Buffer.from(hmacJwk.k, 'base64url').length], ['HS384', 128]);
  assert.deepEqual(algorithm, { name: 'HMAC', hash: { name: 'SHA-384' }, length: 1024 });
});

test('misuse rejects with the error that the standard names', { skip }, () => {
  const outcomes = callInRuntime(async () => {
    const { subtle } = crypto;
    const data = new Uint8Array(32);
    const hmac = { name: 'HMAC', hash: 'SHA-256' };
    const key = await subtle.importKey('raw', data, hmac, false, ['verify']);
    const zeros = data.toBase64({ alphabet: 'base64url', omitPadding: true });
    const identity = data.with(0, 1);
    const weakKey = await subtle.importKey('raw', identity, 'Ed25519', true, ['verify']);
    key.usages.push('sign');
    const attempts = [
      ['NotSupportedError', subtle.digest('MD5', data)],
      ['NotSupportedError', subtle.generateKey({ name: 'AES-GCM', length: 128 }, true, ['encrypt'])],
      ['NotSupportedError', subtle.encrypt('AES-GCM', key, data)],
      ['TypeError', subtle.digest('SHA-1', 'text')],
      ['TypeError', subtle.generateKey('HMAC', true, ['sign'])],
      ['SyntaxError', subtle.generateKey(hmac, true, [])],
      ['SyntaxError', subtle.importKey('raw', data, 'Ed25519', true, ['sign'])],
      ['InvalidAccessError', subtle.sign('HMAC', key, data)],
      ['InvalidAccessError', subtle.verify('Ed25519', key, data, data)],
      ['InvalidAccessError', subtle.exportKey('raw', key)],
      ['DataError', subtle.importKey('raw', new Uint8Array(0), hmac, true, ['sign'])],
      ['DataError', subtle.importKey('pkcs8', data, 'Ed25519', true, ['sign'])],
      ['DataError', subtle.importKey('jwk', { kty: 'oct', k: zeros, alg: 'HS1' }, hmac, true, ['sign'])],
      [
        'DataError',
        subtle.importKey('jwk', { kty: 'OKP', crv: 'Ed25519', d: zeros, x: zeros }, 'Ed25519', true, ['sign']),
      ],
      [false, subtle.verify('Ed25519', weakKey, Uint8Array.of(...identity, ...data), data)],
    ];
    return Promise.all(
      attempts.map(async ([expected, attempt]) => [await attempt.catch(({ name }) => name), expected]),
    );
  }, null);
  for (const [index, [actual, expected]] of outcomes.entries()) assert.equal(actual, expected, `attempt ${index}`);
});

test('random values and UUIDs', () => {
  const { words, uuids, errors } = callInRuntime(() => {
    const all = new Uint32Array(6);
    crypto.getRandomValues(all.subarray(1, 5));
    const refused = [new Float32Array(1), new Uint8Array(65537), []];
    return Promise.all(
      refused.map((array) => Promise.try(() => crypto.getRandomValues(array)).catch(({ name }) => name)),
    ).then((names) => ({
      words: [...all],
      uuids: Array.from({ length: 200 }, () => crypto.randomUUID()),
      errors: names,
    }));
  }, null);
  assert.deepEqual([words[0], words[5], new Set(words).size > 3], [0, 0, true]);
  assert.equal(new Set(uuids).size, 200);
  for (const uuid of uuids) assert.match(uuid, /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  assert.deepEqual(errors, ['TypeMismatchError', 'QuotaExceededError', 'TypeError']);
});

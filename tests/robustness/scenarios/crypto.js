export const expected = '186 true true 36';

export default async function () {
  const { subtle } = crypto;
  const data = new TextEncoder().encode('abc');
  const digest = new Uint8Array(await subtle.digest('SHA-256', data));
  const secret = await subtle.importKey('raw', digest, { name: 'HMAC', hash: 'SHA-256' }, false, ['sign', 'verify']);
  const pair = await subtle.generateKey('Ed25519', true, ['sign', 'verify']);
  return [
    digest[0],
    await subtle.verify('HMAC', secret, await subtle.sign('HMAC', secret, data), data),
    await subtle.verify('Ed25519', pair.publicKey, await subtle.sign('Ed25519', pair.privateKey, data), data),
    crypto.randomUUID().length,
  ].join(' ');
}

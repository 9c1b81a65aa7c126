import { equal, ok, rejects } from '../../support/harness.js';
import { settledValue, sleep } from '../../support/waiting.js';

export { settledValue, sleep };

export const { servers } = globalThis;

/** Each way to reach the same routes. */
export const protocols = [
  { name: 'HTTP/1.1', origin: servers.http, version: '1.1' },
  { name: 'HTTP/1.1 with TLS', origin: servers.https, version: '1.1' },
  { name: 'HTTP/2', origin: servers.h2, version: '2.0' },
];

export const MIB = 1024 * 1024;
export const encode = (text) => new TextEncoder().encode(text);
export const decode = (bytes) => new TextDecoder().decode(bytes);
export const newId = () => Math.random().toString(36).slice(2);

/** The URL of a route. An array repeats its parameter, and an object becomes JSON. */
export function route(name, query = {}, origin = servers.http) {
  const parameters = new URLSearchParams();
  for (const [key, value] of Object.entries(query)) {
    for (const item of [value].flat()) parameters.append(key, typeof item === 'object' ? JSON.stringify(item) : item);
  }
  return `${origin}/${name}?${parameters}`;
}

export const raw = (...steps) => `${servers.raw}/${encodeURIComponent(JSON.stringify(steps))}`;
export const close = { end: 'close' };
export const reset = { end: 'reset' };

export const getJson = async (url, init) => (await fetch(url, init)).json();
export const getText = async (url, init) => (await fetch(url, init)).text();
export const echo = (init, origin = servers.http) => getJson(`${origin}/echo`, init);
export const reportOf = (id) => getJson(route('report', { of: id }));

/** Waits until what the server says of a request satisfies `test`. */
export async function waitForReport(id, test) {
  for (;;) {
    const report = await reportOf(id);
    if (test(report)) return report;
    await sleep(5);
  }
}

/** `code` may list several, where versions of libcurl differ. */
export async function failsWith(promise, code, pattern = /./) {
  const error = await rejects(promise, TypeError);
  ok([code].flat().includes(error.cause.code), `${error.cause.message}: code ${error.cause.code}, expected ${code}`);
  ok(pattern.test(error.cause.message), `${error.cause.message} does not match ${pattern}`);
  return error;
}

/** Checks a sample of a /bytes body's bytes, from `offset` on. */
export function checkPattern(bytes, offset = 0) {
  for (let index = bytes.length - 1; index >= 0; index -= 997) {
    if (bytes[index] !== (offset + index) % 251) equal(bytes[index], (offset + index) % 251, `byte ${offset + index}`);
  }
}

export function streamOf(...chunks) {
  return ReadableStream.from(chunks.map((chunk) => (typeof chunk === 'string' ? encode(chunk) : chunk)));
}

export const post = (body, init) => ({ method: 'POST', body, duplex: 'half', ...init });

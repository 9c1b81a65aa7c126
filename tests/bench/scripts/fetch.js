import { expect, printRates, settings } from './common.js';

const { url, atOnce, job } = settings;
const DATA = { id: 42, name: 'benchmark', tags: ['a', 'b'] };

/** Each makes one request, and resolves to its response. */
const JOBS = {
  plain: () => fetch(url),
  async headers() {
    const response = await fetch(url, { headers: { accept: 'application/json', authorization: 'Bearer 0123456789' } });
    expect(response.headers.get('content-type'), 'application/json');
    return response;
  },
  post() {
    const { signal } = new AbortController();
    const headers = { 'content-type': 'application/json' };
    return fetch(url, { method: 'POST', headers, body: JSON.stringify(DATA), signal });
  },
};
const request = JOBS[job];

await printRates(async (deadline) => {
  let count = 0;
  async function fetchInTurn() {
    do {
      const response = await request();
      expect((await response.json()).id, 42);
      count++;
    } while (performance.now() < deadline);
  }
  await Promise.all(Array.from({ length: atOnce }, fetchInTurn));
  return count;
});

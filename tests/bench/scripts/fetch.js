import { expect, printRates, settings } from './common.js';

const { url, atOnce, hasHeaders } = settings;

async function fetchWithHeaders() {
  const response = await fetch(url, { headers: { accept: 'application/json', authorization: 'Bearer 0123456789' } });
  expect(response.headers.get('content-type'), 'application/json');
  return response;
}

await printRates(async (deadline) => {
  let count = 0;
  async function fetchInTurn() {
    do {
      const response = await (hasHeaders ? fetchWithHeaders() : fetch(url));
      expect((await response.json()).id, 42);
      count++;
    } while (performance.now() < deadline);
  }
  await Promise.all(Array.from({ length: atOnce }, fetchInTurn));
  return count;
});

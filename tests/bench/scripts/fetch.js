import { expect, printRate, settings } from './common.js';

await printRate(async (deadline) => {
  let count = 0;
  async function fetchInTurn() {
    do {
      const response = await fetch(settings.url);
      expect((await response.json()).id, 42);
      count++;
    } while (performance.now() < deadline);
  }
  await Promise.all(Array.from({ length: settings.atOnce }, fetchInTurn));
  return count;
});

// Prints the rate of one of the web's everyday calls. `settings.job` names it.
import { expect, printRates, settings } from './common.js';

const BATCH = 200;

const records = Array.from({ length: 25 }, (_, id) => ({ id, name: `item ${id}`, isActive: id % 2 === 0 }));
const body = JSON.stringify({ id: 7, name: 'item 7' });

/** Each does its work `count` times. */
const jobs = {
  url(count) {
    for (let i = 0; i < count; i++) {
      expect(new URL(`https://example.com/items?page=${i}&sort=name`).searchParams.get('sort'), 'name');
    }
  },
  async stream(count) {
    let sent = 0;
    const pull = (controller) => (sent < count ? controller.enqueue(sent++) : controller.close());
    let received = 0;
    for await (const chunk of new ReadableStream({ pull })) expect(chunk, received++);
    expect(received, count);
  },
  clone(count) {
    for (let i = 0; i < count; i++) expect(structuredClone(records)[24].name, 'item 24');
  },
  async json(count) {
    for (let i = 0; i < count; i++) {
      const request = new Request('https://example.com/items', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      expect(await Response.json(await request.json()).text(), body);
    }
  },
};

await printRates(async (deadline) => {
  let count = 0;
  for (; performance.now() < deadline; count += BATCH) await jobs[settings.job](BATCH);
  return count;
});

// Does one job at a given size, and prints the size as the job's results count it.
import { expect, settings } from './common.js';

const { job, size, origin } = settings;
const CHUNK = new TextEncoder().encode('0123456789');

const jobs = {
  // Half are cleared. The rest have delays of up to 2 ms, so that the time is work rather than waiting.
  timers: () =>
    new Promise((resolve) => {
      let fired = 0;
      const tick = () => ++fired === size / 2 && resolve(2 * fired);
      const ids = Array.from({ length: size }, (_, index) => setTimeout(tick, index % 3));
      for (let index = 0; index < size; index += 2) clearTimeout(ids[index]);
    }),

  async requests() {
    const bodies = await Promise.all(Array.from({ length: size }, async () => (await fetch(`${origin}/json`)).json()));
    return bodies.filter((body) => body.id === 42).length;
  },

  async blob() {
    const blob = new Blob(Array.from({ length: size }, () => CHUNK));
    let streamed = 0;
    for await (const chunk of blob.stream()) streamed += chunk.length;
    expect((await blob.text()).length, streamed);
    return streamed / CHUNK.length;
  },

  async 'stream-body'() {
    const body = new ReadableStream({
      start(controller) {
        for (let index = 0; index < size; index++) controller.enqueue(CHUNK);
        controller.close();
      },
    });
    return (await new Response(body).text()).length / CHUNK.length;
  },

  async 'chunked-body'() {
    return (await (await fetch(`${origin}/chunks/${size}`)).text()).length / CHUNK.length;
  },
};

console.log(await jobs[job]());

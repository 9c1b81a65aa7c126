// A client leaves, or only ends its side, while the server is not reading from it.
import assert from 'node:assert/strict';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectRaw, exchange, head, last, startTjs, statusesOf } from './served.ts';

const app = await startTjs(['serve', '-p', '0', join(import.meta.dirname, 'fixtures/hang-up.js')]);
const logged = (name: string, event: string) => app.waitFor(new RegExp(`^${name}: ${event}`, 'm'));
const open = (name: string) => exchange(app.port, last(`GET /open?${name}`));
const post = (target: string, size: number, stated = size) =>
  head(`POST ${target}`, `Content-Length: ${stated}`) + 'a'.repeat(size);
const OPTIONS = { concurrency: true, timeout: 120_000 };

/** Past what the server reads before it pauses, but within what the system then takes. */
const PAUSING_SIZE = 340_000;

/** Past what both systems take, so that the client's end cannot arrive. */
const CLOGGING_SIZE = 16_000_000;

/** Long enough for the server to have stopped reading, and to have probed. */
const SETTLING_MS = 700;

async function begin(name: string, request: string) {
  const client = await connectRaw(app.port);
  client.socket.write(request);
  await logged(name, 'begun');
  await sleep(SETTLING_MS);
  assert.ok(!app.seen.text.includes(`\n${name}: aborted`));
  return client;
}

describe('the signal aborts', OPTIONS, () => {
  for (const [situation, make, ways = ['end', 'destroy', 'resetAndDestroy']] of [
    ['pipelined', (target) => head(`GET ${target}`) + head('GET /')],
    ['long-pipeline', (target) => head(`GET ${target}`) + head('GET /').repeat(3000)],
    ['empty-line', (target) => `${post(target, 1)}\r\n`],
    ['part-of-body', (target) => post(target, 1, 2)],
    ['paused', (target) => post(target, PAUSING_SIZE, 2 * PAUSING_SIZE)],
    ['clogged', (target) => post(target, CLOGGING_SIZE), ['destroy', 'resetAndDestroy']],
    ['clogged-pipeline', (target) => head(`GET ${target}`) + post('/', CLOGGING_SIZE), ['destroy']],
  ] as const) {
    for (const route of situation === 'clogged' ? ['wait', 'stream', 'nibble'] : ['wait', 'stream']) {
      for (const way of ways) {
        const name = `${situation}-${route}-${way}`;
        test(name, async () => {
          const { socket } = await begin(name, make(`/${route}?${name}`));
          socket[way]();
          await logged(name, 'aborted');
          socket.destroy();
          if (route === 'stream') await logged(name, 'canceled');
        });
      }
    }
  }

  test('while the response is held back too', async () => {
    const { socket } = await connectRaw(app.port);
    socket.pause().write(head('GET /flood?flood') + head('GET /').repeat(3000));
    await logged('flood', 'begun');
    await sleep(SETTLING_MS);
    socket.end();
    await logged('flood', 'aborted');
    socket.destroy();
  });
});

describe('nothing is lost', OPTIONS, () => {
  for (const route of ['wait', 'stream']) {
    test(`by a client that ends its side and waits, on /${route}`, async () => {
      const name = `half-${route}`;
      const { socket, ended } = await begin(name, post(`/${route}?${name}`, PAUSING_SIZE) + head('GET /'));
      socket.end();
      await logged(name, 'aborted');
      await sleep(SETTLING_MS);
      await open(name);
      assert.match(await ended, new RegExp(`${PAUSING_SIZE} bytes[^]*hello$`));
      assert.deepEqual(statusesOf(await ended), [200, 200]);
    });

    test(`by a client that was probed, on /${route}`, async () => {
      const name = `probed-${route}`;
      const request = httpRequest(`${app.url}${route}?${name}`, { method: 'POST' }).end(Buffer.alloc(CLOGGING_SIZE));
      const body = new Promise((resolve, reject) => request.on('response', resolve).on('error', reject)).then(text);
      await logged(name, 'begun');
      await sleep(2 * SETTLING_MS);
      await open(name);
      assert.equal(await body, `${route === 'stream' ? 'first, ' : ''}${CLOGGING_SIZE} bytes`);
      assert.ok(!app.seen.text.includes(`${name}: aborted`));
    });
  }

  test('by a client that sends and leaves, when the handler has no use for the signal', async () => {
    const { socket } = await connectRaw(app.port);
    socket.write(post('/store?store', 2 * PAUSING_SIZE), () => socket.destroy());
    await logged('store', 'begun');
    await sleep(SETTLING_MS);
    await open('store');
    await logged('store', `${2 * PAUSING_SIZE} bytes`);
  });
});

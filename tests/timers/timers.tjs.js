import { equal, ok, test, throws } from '../support/harness.js';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

test('timers fire by due time, then in the order they were set', async () => {
  const order = [];
  setTimeout(() => order.push('zero'));
  setTimeout(() => order.push('negative'), -5);
  setTimeout(() => order.push('wrapped'), 2 ** 32);
  setTimeout(() => order.push('not a number'), 'soon');
  queueMicrotask(() => order.push('job'));
  await sleep(1);
  equal(order, ['job', 'zero', 'negative', 'wrapped', 'not a number']);
});

test('a timer never fires early', async () => {
  for (let delay = 1; delay < 20; delay++) {
    const start = Date.now();
    await sleep(delay);
    ok(Date.now() - start >= delay, `a timer of ${delay} ms`);
  }
});

test('a handler gets its arguments and the global this', async () => {
  const seen = await new Promise((resolve) => {
    function handler(...args) {
      resolve([this === globalThis, ...args]);
    }
    setTimeout(handler, 0, 1, 'two');
  });
  equal(seen, [true, 1, 'two']);
});

test('a string handler runs as global code', async () => {
  setTimeout('var fromString = 7');
  await sleep(1);
  equal(globalThis.fromString, 7);
  throws(() => setTimeout(), TypeError);
});

test('clearing works from either function, from the handler, and for a timer that is already due', async () => {
  const fired = [];
  clearInterval(setTimeout(() => fired.push('cleared')));
  setTimeout(() => clearTimeout(due));
  const due = setTimeout(() => fired.push('due'));
  await new Promise((resolve) => {
    const id = setInterval(() => {
      if (fired.push('tick') < 3) return;
      clearTimeout(String(id));
      resolve();
    });
  });
  for (const junk of [undefined, null, 0, -1, 1e20, {}]) clearTimeout(junk);
  await sleep(5);
  equal(fired, ['tick', 'tick', 'tick']);
});

test('many timers all fire once', async () => {
  let count = 0;
  const ids = Array.from({ length: 20_000 }, (_, index) => setTimeout(() => count++, index % 5));
  equal(new Set(ids).size, ids.length);
  for (const id of ids.slice(10_000)) clearTimeout(id);
  await sleep(10);
  equal(count, 10_000);
});

test('a lazy global can be replaced before its first use', () => {
  globalThis.structuredClone = 5;
  const { value, writable, configurable } = Object.getOwnPropertyDescriptor(globalThis, 'structuredClone');
  equal([value, writable, configurable], [5, true, true]);
});

import { equal, ok, test } from '../../support/harness.js';
import { getText, newId, post, protocols, reportOf, route, sleep, streamOf, waitForReport } from './helpers.js';

async function rejectsWith(promise, reason) {
  ok(
    (await promise.then(
      () => 'no rejection',
      (error) => error,
    )) === reason,
  );
}

const reason = { why: 'any value' };

test('before the request, which is then not sent', async () => {
  const id = newId();
  let cancelled;
  const body = new ReadableStream({ cancel: (given) => (cancelled = given) });
  await rejectsWith(fetch(route('text', { id }), post(body, { signal: AbortSignal.abort(reason) })), reason);
  equal([(await reportOf(id)).count, cancelled === reason], [0, true]);
});

for (const { name, origin } of protocols) {
  const start = (query) => {
    const controller = new AbortController();
    const id = newId();
    const responding = fetch(route('hang', { ...query, id }, origin), { signal: controller.signal });
    return { id, responding, abort: () => controller.abort(reason) };
  };

  test(`${name}: while waiting for the headers`, async () => {
    const { id, responding, abort } = start({});
    await waitForReport(id, ({ count }) => count > 0);
    abort();
    await rejectsWith(responding, reason);
    await waitForReport(id, ({ isClosed }) => isClosed);
  });

  test(`${name}: beside another request, which goes on`, async () => {
    const [first, second] = [start({ body: 'some' }), start({ body: 'some' })];
    const responses = await Promise.all([first.responding, second.responding]);
    first.abort();
    await waitForReport(first.id, ({ isClosed }) => isClosed);
    equal([(await reportOf(second.id)).isClosed, responses[1].bodyUsed], [false, false]);
    second.abort();
  });

  test(`${name}: a request that has no answer yet holds up no other`, async () => {
    const fresh = origin.replace('127.0.0.1', 'localhost');
    const controller = new AbortController();
    const waiting = fetch(route('hang', {}, fresh), controller);
    for (let count = 0; count < 2; count++) equal(await getText(route('text', {}, fresh)), 'hello');
    controller.abort(reason);
    await rejectsWith(waiting, reason);
  });

  test(`${name}: during text()`, async () => {
    const { responding, abort } = start({ body: 'some' });
    const text = (await responding).text();
    abort();
    await rejectsWith(text, reason);
  });

  test(`${name}: while nobody reads`, async () => {
    const { id, responding, abort } = start({ body: 'some' });
    const response = await responding;
    abort();
    await waitForReport(id, ({ isClosed }) => isClosed);
    equal(response.status, 200);
    await rejectsWith(response.body.getReader().read(), reason);
  });

  test(`${name}: between reads`, async () => {
    const { responding, abort } = start({ body: 'some' });
    const reader = (await responding).body.getReader();
    await reader.read();
    abort();
    await rejectsWith(reader.closed, reason);
  });

  test(`${name}: at each turn of a request`, async () => {
    for (let turns = 0; turns < 12; turns++) {
      const controller = new AbortController();
      const url = route('redirect', { status: 303, to: '/pieces?piece=a&piece=b&delay=1' }, origin);
      const outcome = getText(url, post(streamOf('x'), { signal: controller.signal })).catch((error) => error);
      await sleep(turns);
      controller.abort(reason);
      ok([reason, 'ab'].includes(await outcome));
    }
    equal(await getText(route('text', {}, origin)), 'hello');
  });
}

test('after the whole body has arrived, but before it is read', async () => {
  for (const url of [route('text'), 'data:,hello']) {
    const controller = new AbortController();
    const response = await fetch(url, { signal: controller.signal });
    await sleep(10);
    controller.abort(reason);
    await rejectsWith(response.text(), reason);
  }
});

test("through a Request's signal, a time-out and a progress callback", async () => {
  const error = await fetch(new Request(route('hang'), { signal: AbortSignal.timeout(10) })).catch((given) => given);
  equal(error.name, 'TimeoutError');
  const controller = new AbortController();
  const init = { signal: controller.signal, onDownloadProgress: () => controller.abort(reason) };
  await rejectsWith(getText(route('bytes', { size: 5_000_000 }), init), reason);
});

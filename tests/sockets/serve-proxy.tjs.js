// A handler answers with parts of a response that it has fetched.
import { equal, ok, rejects, test } from '../support/harness.js';
import { seeded } from '../support/seeded.js';

const TEXT = 'pass it on '.repeat(1000);
const FORMATS = { gzip: 'gzip', deflate: 'deflate', br: 'brotli' };

const get = (server, init, path = '') => fetch(`http://127.0.0.1:${server.port}/${path}`, { proxy: null, ...init });
const compress = (stream, coding) => stream.pipeThrough(new CompressionStream(FORMATS[coding]));
const pack = (content, coding) => new Response(compress(new Blob([content]).stream(), coding)).bytes();
const through = (stream, transformer) => stream.pipeThrough(new TransformStream(transformer));
const withSuffix = (stream) => through(stream, { flush: (out) => out.enqueue(new TextEncoder().encode('!')) });
const framingOf = ({ headers }) => [headers.get('content-encoding'), headers.get('content-length')];

/** The first bytes come one at a time, after an empty chunk. */
function trickle(stream) {
  return through(stream, {
    transform(chunk, out) {
      out.enqueue(new Uint8Array(0));
      for (const byte of chunk.subarray(0, 30)) out.enqueue(Uint8Array.of(byte));
      out.enqueue(chunk.subarray(30));
    },
  });
}

/** Asks a server whose handler gives `passOn` what an origin has sent with that coding. */
async function proxied(coding, passOn, method = 'GET', content = TEXT) {
  const body = coding ? await pack(content, coding) : content;
  const origin = tjs.serve(() => new Response(body, { headers: coding && { 'Content-Encoding': coding } }));
  const front = tjs.serve(async () => passOn(await get(origin, { method })));
  try {
    const response = await get(front, { method });
    return { framing: framingOf(response), text: await response.text() };
  } finally {
    await Promise.all([origin.close(), front.close()]);
  }
}

function without(name, headers) {
  headers.delete(name);
  return headers;
}

const LINKED_INITS = {
  itself: (r) => r,
  headers: (r) => ({ headers: r.headers }),
  'new Headers': (r) => ({ headers: new Headers(new Headers(r.headers)) }),
  'a second wrapping': (r) => new Response(null, r),
  'no Content-Encoding': (r) => ({ headers: without('content-encoding', new Headers(r.headers)) }),
};
const PLAIN_INITS = {
  object: (r) => ({ headers: Object.fromEntries(r.headers) }),
  pairs: (r) => ({ headers: r.rawHeaders }),
  'one header': (r) => ({ headers: { 'Content-Encoding': r.headers.get('content-encoding') } }),
};
const BODIES = {
  body: [(r) => r.body, TEXT],
  "a clone's body": [(r) => r.clone().body, TEXT],
  transformed: [(r) => withSuffix(r.body), `${TEXT}!`],
  trickled: [(r) => trickle(r.body), TEXT],
  text: [async (r) => `${await r.text()}!`, `${TEXT}!`],
  bytes: [(r) => r.bytes(), TEXT],
  blob: [(r) => r.blob(), TEXT],
};

test("a handler's own Content-Encoding is sent unchecked until a fetched one has been read", async () => {
  const server = tjs.serve(() => new Response('not gzip', { headers: { 'Content-Encoding': 'gzip' } }));
  await rejects(
    get(server).then((response) => response.text()),
    TypeError,
  );
  await server.close();
});

for (const coding of [...Object.keys(FORMATS), undefined]) {
  test(`an origin with ${coding ?? 'no coding'}`, async () => {
    for (const passOn of [(r) => r, (r) => r.clone()]) ok((await proxied(coding, passOn)).text === TEXT);
    for (const [initName, init] of Object.entries({ ...LINKED_INITS, ...(coding && PLAIN_INITS) })) {
      for (const [bodyName, [body, expected]] of Object.entries(BODIES)) {
        const { text, framing } = await proxied(coding, async (r) => new Response(await body(r), init(r)));
        ok(text === expected && framing[0] === null, `${bodyName} with ${initName}`);
      }
    }
  });
}

for (const coding of Object.keys(FORMATS)) {
  test(`a body that really is ${coding} keeps its header`, async () => {
    const own = (headers) => ({ headers: { 'Content-Encoding': coding, ...headers } });
    const packed = await pack(`${TEXT}!`, coding);
    for (const [passOn, length] of [
      [(r) => new Response(compress(withSuffix(r.body), coding), r), null],
      [(r) => new Response(trickle(compress(withSuffix(r.body), coding)), own()), null],
      [(r) => new Response(packed, r), `${packed.length}`],
      [() => new Response(new Blob([packed]).stream(), own({ 'Content-Length': packed.length })), `${packed.length}`],
    ]) {
      const { text, framing } = await proxied(coding, passOn);
      equal([text === `${TEXT}!`, framing], [true, [coding, length]]);
    }
    const labelled = await proxied(undefined, (r) => new Response(r.body, own()), 'GET', packed);
    ok(labelled.text === `${TEXT}!`);
  });

  test(`random text is not taken for ${coding}, nor ${coding} for text`, async () => {
    const random = seeded(1952);
    let body;
    const server = tjs.serve(() => new Response(body, { headers: { 'Content-Encoding': coding } }));
    for (let round = 0; round < 100; round++) {
      const text = String.fromCharCode(...Array.from({ length: 24 + random(80) }, () => 32 + random(95)));
      const blob = new Blob([random(2) ? text : await pack(text, coding)]);
      body = random(2) ? blob : trickle(blob.stream());
      equal(await (await get(server)).text(), text);
    }
    await server.close();
  });
}

test('a length that still holds is kept, on a HEAD too', async () => {
  const rewrapped = [(r) => r, (r) => new Response(r.body, r), async (r) => new Response(await r.text(), r)];
  for (const passOn of rewrapped) {
    for (const method of ['GET', 'HEAD'])
      equal((await proxied(undefined, passOn, method)).framing, [null, `${TEXT.length}`]);
    equal((await proxied('gzip', passOn, 'HEAD')).framing, [null, null]);
  }
});

test('a gzip file that was sent with gzip again loses one layer', async () => {
  const file = await pack(TEXT, 'gzip');
  const { text } = await proxied('gzip', (r) => new Response(r.body, r), 'GET', file);
  equal(text, new TextDecoder().decode(file));
});

test('scripts still see the headers that were received', async () => {
  const expected = ['gzip', `${(await pack(TEXT, 'gzip')).length}`];
  const shown = [];
  await proxied('gzip', (r) => shown[shown.push(r, new Response(r.body, r)) - 1]);
  equal(shown.map(framingOf), [expected, expected]);
});

test('a range of an encoded body, and a coding that fetch() leaves, keep their header', async () => {
  for (const [status, coding] of [
    [206, 'gzip'],
    [200, 'zstd, gzip'],
  ]) {
    const origin = tjs.serve(() => new Response('middle', { status, headers: { 'Content-Encoding': coding } }));
    equal(framingOf(await get(origin, { method: 'HEAD' })), [coding, '6']);
    await origin.close();
  }
});

test('a stream that is silent before its first byte is canceled when the client leaves', async () => {
  const [begun, canceled] = [Promise.withResolvers(), Promise.withResolvers()];
  const server = tjs.serve({
    idleTimeout: 0,
    fetch: () =>
      new Response(new ReadableStream({ pull: begun.resolve, cancel: canceled.resolve }), {
        headers: { 'Content-Encoding': 'gzip' },
      }),
  });
  const controller = new AbortController();
  const request = get(server, { signal: controller.signal });
  await begun.promise;
  controller.abort();
  await rejects(request, 'AbortError');
  equal((await canceled.promise).name, 'AbortError');
  await server.close();
});

test('a request is passed on as it is, with a body that nothing has looked at', async () => {
  const origin = tjs.serve(async (request) => new Response(await request.text()));
  const proxy = `http://127.0.0.1:${origin.port}`;
  const used = [];
  const front = tjs.serve((request) => {
    const response = fetch(request, { proxy });
    used.push(request.bodyUsed);
    return response;
  });
  try {
    for (const body of ['short', TEXT.repeat(100)]) {
      const response = await get(front, { method: 'POST', body });
      equal(response.status, 200);
      ok((await response.text()) === body);
    }
    equal(used, [true, true]);
  } finally {
    await Promise.all([origin.close(), front.close()]);
  }
});

// What can only be seen from outside: when the process ends, how much memory it takes, and what its environment does.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServers } from '../support/http-servers.ts';
import { outputOf, runScript, spawnScript } from '../support/net-client.ts';

const servers = await startServers();
const MIB = 1024 * 1024;

test('a full-duplex echo prints each answer as it comes', async () => {
  for (const origin of [servers.http, servers.h2]) {
    const output = await runScript(
      servers,
      `const { readable, writable } = new TransformStream();
      const writer = writable.getWriter();
      const replies = ['test, again'];
      fetch('${origin}/upper', { method: 'post', duplex: 'half', body: readable.pipeThrough(new TextEncoderStream()) })
        .then((response) => response.body.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({
          write(text) {
            console.log(text);
            replies.length ? writer.write(replies.pop()) : writer.close();
          },
          close: () => console.log('Stream closed'),
        })));
      await writer.write('test');`,
    );
    assert.equal(output, 'TEST\nTEST, AGAIN\nStream closed');
  }
});

test('responses that nobody reads do not keep the process alive', async () => {
  const source = `globalThis.kept = [];
    for (const origin of [servers.http, servers.h2]) {
      kept.push(await fetch(origin + '/hang?body=x'), (await fetch(origin + '/hang?body=x')).body.getReader());
      await kept.at(-1).read();
      kept.push(await fetch(origin + '/bytes?size=1e9', { signal: new AbortController().signal }));
    }
    console.log(kept.length);`;
  assert.equal(await runScript(servers, source), '6');
});

test('responses that nobody reads are let go, even under a signal that lives on', async () => {
  const source = `const { signal } = (globalThis.controller = new AbortController());
    for (const init of [undefined, { signal }]) {
      for (let count = 0; count < 300; count++) await fetch(servers.http + '/hang?body=x&id=unread', init);
      for (let count = 0; count < 100; count++) await fetch(servers.http + '/bytes?size=400000', init);
    }
    console.log((await (await fetch(servers.http + '/report?of=unread')).json()).count);`;
  // More than may be connected at once, and more than fits.
  assert.equal(await runScript(servers, source, { flags: ['--memory-limit', String(8 * MIB)] }), '600');
});

test('responses that nobody reads are let go, even while their headers are kept', async () => {
  const source = `const kept = [];
    for (let count = 0; count < 300; count++) kept.push((await fetch(servers.http + '/hang?body=x')).headers);
    for (let count = 0; count < 100; count++) kept.push((await fetch(servers.http + '/bytes?size=400000')).headers);
    console.log(String(kept.filter((headers) => headers.has('date')).length));`;
  // More than may be connected at once, and more than fits.
  assert.equal(await runScript(servers, source, { flags: ['--memory-limit', String(8 * MIB)] }), '400');
});

test('a body that was read and dropped is let go at once, even while its request is still being sent', async () => {
  const source = `const open = new ReadableStream({ start: (controller) => controller.enqueue(new Uint8Array(1)) });
    const stop = new AbortController();
    const sizeOf = async (init) => (await (await fetch(servers.http + '/bytes?size=${15 * MIB}', init)).bytes()).length;
    for (const init of [undefined, { method: 'POST', duplex: 'half', body: open, signal: stop.signal }]) {
      console.log(String((await sizeOf(init)) + new Uint8Array(${30 * MIB}).length));
    }
    stop.abort();`;
  const output = await runScript(servers, source, { flags: ['--memory-limit', String(40 * MIB)] });
  assert.equal(output, `${45 * MIB}\n${45 * MIB}`);
});

test('a byte order mark does not double the memory that a text takes', async () => {
  const source = `const server = tjs.serve(() => new Response(new Blob(['\\ufeff', 'x'.repeat(${MIB})])));
    const texts = [];
    while (texts.length < 24) texts.push(await (await fetch('http://127.0.0.1:' + server.port)).text());
    console.log(String(texts.at(-1).length));
    await server.close();`;
  assert.equal(await runScript(servers, source, { flags: ['--memory-limit', String(40 * MIB)] }), String(MIB));
});

test('an upload goes on after an early response', async () => {
  const source = `const url = servers.http + '/sink?early=sized&id=late';
    const body = ReadableStream.from(Array(200).fill(new Uint8Array(100000)));
    console.log(await (await fetch(url, { method: 'POST', body, duplex: 'half' })).text());`;
  assert.equal(await runScript(servers, source), 'early');
  const received = async () => (await (await fetch(`${servers.http}/report?of=late`)).json()).received;
  for (let tries = 0; tries < 300 && (await received()) < 20_000_000; tries++) await sleep(10);
  assert.equal(await received(), 20_000_000);
});

const memoryLimit = 64 * MIB;
const streamedMib = Number(process.env.TXIKI_STREAMED_MIB ?? 96);
const size = streamedMib * MIB;
const skip =
  (!!process.env.TXIKI_SANITIZE && 'sanitizers take memory of their own') ||
  (!existsSync('/proc/self/status') && 'there is no /proc');

const download = (url: string) => `let size = 0;
  for await (const chunk of (await fetch('${url}')).body) {
    if (size === 0) await new Promise((resolve) => setTimeout(resolve, 200));
    if (size >> 22 !== (size += chunk.length) >> 22) await new Promise((resolve) => setTimeout(resolve, 2));
  }`;
const upload = (origin: string) => `let left = ${size};
  const pull = (stream) => ((left -= 65536) < 0 ? stream.close() : stream.enqueue(new Uint8Array(65536).fill(1)));
  const init = { method: 'POST', duplex: 'half', body: new ReadableStream({ pull }) };
  const { size } = await (await fetch('${origin}/sink?delay=200', init)).json();`;

const transfers = {
  'down over HTTP/1.1': download(`${servers.http}/bytes?size=${size}`),
  'down over HTTP/2': download(`${servers.h2}/bytes?size=${size}`),
  'down in gzip': download(`${servers.http}/zeros?mib=${streamedMib}`),
  'down in gzip twice': download(`${servers.h2}/zeros?mib=${streamedMib}&twice`),
  'up over HTTP/1.1': upload(servers.http),
  'up over HTTP/2': upload(servers.h2),
};

for (const [name, source] of Object.entries(transfers)) {
  test(`${streamedMib} MiB ${name}, with a slow other side, stays under 64 MiB`, { skip }, async (context) => {
    // The last request keeps the process there to be measured.
    const child = spawnScript(
      servers,
      `${source}\nconsole.log(size);\nawait fetch(servers.http + '/reply?delay=100');`,
    );
    let peak = Number.POSITIVE_INFINITY;
    child.stdout.once('data', () => {
      peak = 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]);
    });
    assert.equal(await outputOf(child), String(size));
    context.diagnostic(`peak ${(peak / MIB).toFixed(1)} MiB`);
    assert.ok(peak < memoryLimit, `the peak was ${peak} bytes`);
  });
}

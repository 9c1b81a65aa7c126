// Servers that stall, cut and misbehave.
import { equal, ok, rejects, test } from '../../support/harness.js';
import { close, failsWith, getText, post, protocols, raw, reset, route, servers, sleep } from './helpers.js';

const OK = 'HTTP/1.1 200 OK\r\n';
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n\r\n`;

async function drain(url, init) {
  let size = 0;
  for await (const chunk of (await fetch(url, init)).body) size += chunk.length;
  return size;
}

test('a refused connection', () => failsWith(fetch(servers.refused), 7, /connect/i));

test('URLs that cannot be fetched', async () => {
  await rejects(fetch('/relative'), /TypeError.*absolute URL/);
  await rejects(fetch(servers.http.replace('//', '//user:secret@')), /TypeError.*credentials/);
  await failsWith(fetch(`file://${servers.certificates.ca.file}`), 1, /file:/);
});

test('no response, or half of one', async () => {
  await failsWith(fetch(raw(close)), 52);
  await failsWith(fetch(raw(reset)), [52, 56]);
  await failsWith(fetch(raw(`${OK}Content-Le`, 5, close)), [8, 52, 56]);
  await failsWith(fetch(raw('HTTP/1.1 100 Continue\r\n\r\n', 5, close)), [8, 52, 56]);
});

test('responses that are not HTTP', async () => {
  await failsWith(fetch(raw('SSH-2.0-x\r\n\r\n', close)), 1);
  for (const version of ['2', '2.0']) await failsWith(fetch(raw(`HTTP/${version} 200 OK\r\n\r\n`, close)), [1, 8]);
  for (const line of ['no colon', 'Bad Name: x', 'Name: a\0b', 'Name: a\rb', 'Content-Length: -1']) {
    await failsWith(fetch(raw(`${OK}${line}\r\n\r\n`, close)), 8);
  }
  await failsWith(fetch(raw('HTTP/1.1 101 Switching Protocols\r\nUpgrade: x\r\n\r\n')), 8, /101/);
  await failsWith(getText(raw(`${CHUNKED}zz\r\n`)), 56);
});

test('a folded line with no header before it, straight after another request', async () => {
  await getText(raw(`${OK}Content-Length: 0\r\n\r\n`, close));
  // Versions of libcurl differ in the error, and the latest take the line for a part of the status.
  const outcome = await fetch(raw(`${OK} Folded: yes\r\nContent-Length: 0\r\n\r\n`, close)).catch((error) => error);
  ok(outcome instanceof TypeError || outcome.headers.get('content-length') === '0');
});

test('a cut body is never a short success', async () => {
  for (const read of [getText, drain]) {
    await failsWith(read(raw(`${OK}Content-Length: 10\r\n\r\nshort`, close)), 18);
    await failsWith(read(raw(`${CHUNKED}5\r\nshort\r\n`, close)), 18);
    await failsWith(read(raw(`${OK}\r\nshort`, 10, reset)), 56);
    for (const { origin } of protocols) {
      for (const cut of ['stream', 'connection']) {
        await failsWith(read(route('pieces', { piece: 'short', cut }, origin)), [16, 18, 56, 92]);
      }
    }
  }
  equal(await getText(raw(`${OK}\r\nto the end`, close)), 'to the end');
});

test("the end of a response is seen while the request's stream is still open", async () => {
  const read = (url) =>
    getText(url, post(new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(1)) })));
  await failsWith(read(raw(close)), [52, 55, 56]);
  await failsWith(read(raw(`${OK}Content-Length: 10\r\n\r\nshort`, close)), 18);
  await failsWith(read(raw(`${CHUNKED}5\r\nshort\r\n`, close)), 18);
  await failsWith(read(raw(`${CHUNKED}5\r\nshort\r\n\r\n`)), 56);
  equal(await read(raw(`${OK}\r\nto the end`, close)), 'to the end');
  const bytes = [...'A;x=1\r\n0123456789\r\n01\r\n!\r\n0\r\nTrailer: 1\r\n\r\n'];
  equal(await read(raw(CHUNKED, ...bytes.flatMap((byte) => [byte, 1]), close)), '0123456789!');
  for (const { origin } of protocols) {
    for (const cut of ['stream', 'connection']) {
      // With 55 and 65, sending met the cut first.
      await failsWith(read(route('pieces', { piece: 'short', cut }, origin)), [16, 18, 55, 56, 65, 92]);
    }
  }
});

test('what came before a cut can still be read', async () => {
  const response = await fetch(raw(`${OK}Content-Length: 10\r\n\r\nshort`, close));
  await sleep(20);
  const reader = response.body.getReader();
  equal((await reader.read()).value.length, 5);
  await failsWith(reader.read(), 18);
});

test('a compressed body that is cut or spoiled', async () => {
  for (const read of [getText, drain]) {
    for (const codings of ['gzip', 'deflate', 'br', 'br,gzip']) {
      const query = { codings, body: 'some text to compress', times: 50 };
      await failsWith(read(route('encoded', { ...query, cut: 2 })), 18, /cut short/);
      await failsWith(read(route('encoded', { ...query, garble: 1 })), [18, 61]);
    }
  }
  await failsWith(fetch(route('encoded', { codings: 'gzip,gzip,gzip,gzip' })), 61, /limit of 3/);
});

test('endless headers, interim responses and trailers', async () => {
  // Newer versions of libcurl also count them.
  const limit = /limit of 262144 bytes|Too many response headers/;
  await failsWith(fetch(raw(OK, { repeat: 'X-More: yes\r\n' })), 63, limit);
  await failsWith(fetch(raw({ repeat: 'HTTP/1.1 100 Continue\r\n\r\n' })), 63, limit);
  await failsWith(getText(raw(`${CHUNKED}0\r\n`, { repeat: 'X-More: yes\r\n' })), 63, limit);
  await failsWith(fetch(raw(`${OK}X-Long: `, { repeat: 'x' })), 63, /header|larger than allowed/);
});

test('a body too large to read whole is refused by its length', async () => {
  await failsWith(getText(raw(`${OK}Content-Length: 5000000000\r\n\r\nx`)), 63, /limit of 1073741824 bytes/);
});

test('stalls', async () => {
  const init = { stallTimeout: 60 };
  for (const { origin } of protocols) {
    await failsWith(fetch(route('hang', {}, origin), init), 28, /stalled.*60 ms/);
    await failsWith(getText(route('hang', { body: 'some' }, origin), init), 28, /stalled/);
  }
  await failsWith(fetch(route('hang'), post(new Uint8Array(30_000_000), init)), 28, /stalled/);
});

test('a slow script is no stall', async () => {
  const init = { stallTimeout: 400 };
  const body = new ReadableStream({ start: (controller) => sleep(600).then(() => controller.close()) });
  const unread = await fetch(route('bytes', { size: 20_000_000 }), init);
  ok((await fetch(route('sink'), post(body, init))).ok);
  equal((await unread.bytes()).length, 20_000_000);
});

test('a server that answers and hangs up during an upload', async () => {
  const url = raw('HTTP/1.1 413 Too Large\r\nContent-Length: 2\r\n\r\nno', 200, reset);
  const response = await fetch(url, post(new Uint8Array(30_000_000)));
  equal([response.status, await response.text()], [413, 'no']);
  await failsWith(fetch(raw(reset), post(new Uint8Array(30_000_000))), [52, 55, 56]);
});

test('a kept connection that the server has closed', async () => {
  for (let count = 0; count < 3; count++) {
    equal(await getText(raw(`${OK}Content-Length: 2\r\n\r\nok`, close), post('x'.repeat(20_000))), 'ok');
    await sleep(10);
  }
});

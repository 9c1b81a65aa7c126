// WebSocketStream.
import { equal, ok, rejects, test, throws } from '../../support/harness.js';
import { boundsPlainInput, frames, nobody, script, settledValue, sleep, ws, wss } from './helpers.js';

async function open(url, options) {
  const socket = new WebSocketStream(url, { frames, ...options });
  const { readable, writable, protocol } = await socket.opened;
  return { socket, protocol, reader: readable.getReader(), writer: writable.getWriter() };
}

test('text and bytes come back, and closing the writable closes cleanly', async () => {
  const { socket, protocol, reader, writer } = await open(`${wss}/echo`, { protocols: ['a'] });
  for (const chunk of ['é', Uint8Array.of(1, 2), 7]) await writer.write(chunk);
  for (const value of ['é', Uint8Array.of(1, 2), '7']) equal((await reader.read()).value, value);
  await writer.close();
  equal([protocol, socket.url, await socket.closed], ['a', `${wss}/echo`, { closeCode: 1005, reason: '' }]);
  ok((await reader.read()).done);
});

test('close(), cancel() and abort() send their code', async () => {
  const reason = new WebSocketError('', { closeCode: 3333, reason: 'why' });
  for (const [close, expected] of [
    [({ socket }) => socket.close({ reason: 'only' }), { closeCode: 1000, reason: 'only' }],
    [({ reader }) => reader.cancel(reason), { closeCode: 3333, reason: 'why' }],
    [({ writer }) => writer.abort(reason), { closeCode: 3333, reason: 'why' }],
    [({ writer }) => writer.abort({ closeCode: 3333 }), { closeCode: 1005, reason: '' }],
  ]) {
    const client = await open(`${ws}/echo`);
    throws(() => client.socket.close({ closeCode: 1001 }), 'InvalidAccessError');
    await close(client);
    equal(await client.socket.closed, expected);
  }
});

test("the server's close ends the readable after its last message, and errors the writable", async () => {
  const { socket, reader, writer } = await open(`${ws}/close`);
  equal([(await reader.read()).value, (await reader.read()).done], ['last', true]);
  equal(await socket.closed, { closeCode: 4001, reason: 'über' });
  await rejects(writer.write('late'), 'InvalidStateError');
});

test('a close by the server during a write is not clean', async () => {
  const { socket, writer } = await open(script(['88020fa0']).url);
  await rejects(writer.write(new Uint8Array(16 * 2 ** 20)), 'InvalidStateError');
  equal((await rejects(socket.closed, WebSocketError)).closeCode, 4000);
});

test('a cut errors everything with one WebSocketError', async () => {
  const { socket, reader, writer } = await open(`${ws}/cut`);
  const error = await rejects(socket.closed, WebSocketError);
  equal([error.name, error.closeCode, error instanceof DOMException], ['WebSocketError', 1006, true]);
  ok(
    (await rejects(reader.read(), WebSocketError)) === error &&
      (await rejects(writer.closed, WebSocketError)) === error,
  );
});

test('a failure to connect rejects both promises, and is no unhandled rejection', async () => {
  const socket = new WebSocketStream(nobody, { frames });
  equal((await rejects(socket.opened, WebSocketError)).cause.code, 7);
  await sleep(10);
  await rejects(socket.closed, WebSocketError);
});

test('a signal ends the handshake, and nothing after it', async () => {
  await rejects(new WebSocketStream(ws, { frames, signal: AbortSignal.abort() }).opened, 'AbortError');
  const silent = new WebSocketStream(script([], '').url, { frames, signal: AbortSignal.timeout(30) });
  await rejects(silent.closed, 'TimeoutError');
  const controller = new AbortController();
  const { socket, reader, writer } = await open(`${ws}/echo`, { signal: controller.signal });
  controller.abort();
  await writer.write('still');
  equal((await reader.read()).value, 'still');
  socket.close();
});

for (const origin of boundsPlainInput ? [ws, wss] : [wss]) {
  test(`an unread stream holds the server back, and loses nothing: ${origin}`, async () => {
    const { socket, reader, writer } = await open(`${origin}/flood`);
    await sleep(400);
    await writer.write('stop');
    await sleep(50);
    let count = 0;
    let { value } = await reader.read();
    for (; typeof value !== 'string'; count++) ({ value } = await reader.read());
    equal(count, Number(value));
    ok(count < 320, `the server got ${count} messages of 64 KiB out`);
    socket.close();
  });
}

test('a server that does not read holds the writer back', async () => {
  const { url } = script([{ call: 'pause' }]);
  const { socket, writer } = await open(url, { closeTimeout: 50 });
  let count = 0;
  const writing = (async () => {
    for (; count < 1000; count++) await writer.write(new Uint8Array(64 * 1024));
  })();
  ok((await settledValue(() => count)) < 320, `${count} messages of 64 KiB were taken`);
  socket.close();
  await rejects(writing, 'InvalidStateError');
  await rejects(socket.closed, WebSocketError);
});

test('a stream that is not being read can still be closed', async () => {
  const { socket, writer } = await open(`${wss}/flood`);
  await sleep(30);
  await writer.write('stop');
  socket.close({ closeCode: 1000 });
  equal((await socket.closed).closeCode, 1000);
});

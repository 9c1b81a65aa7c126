// Each moves twice the memory limit past a side that dawdles, so that it fails unless the other side is held back.
import { libcurl } from 'tjs:curl';
import { equal, ok, test } from '../../support/harness.js';
import { converse, encode, jsonOf, MIB, route, servers, sleep } from './helpers.js';

const SIZE = 16 * MIB;
const CHUNK = new Uint8Array(MIB / 4);
const DAWDLE_MS = 300;

async function download() {
  const response = await libcurl.fetch(route('bytes', { size: SIZE }));
  await sleep(DAWDLE_MS);
  let size = 0;
  for await (const chunk of response.body) size += chunk.length;
  return size;
}

test('a download', async () => equal(await download(), SIZE));

if (servers.transport === 'none') {
  test('a download from a transport that can be paused', async () => {
    libcurl.transport = class {
      readyState = 1;
      #left = SIZE;
      #isPaused = false;
      send() {
        this.onmessage({ data: 'HTTP/1.1 200 OK\r\n\r\n' });
        this.resume();
      }
      pause() {
        this.#isPaused = true;
      }
      resume() {
        for (this.#isPaused = false; !this.#isPaused && this.#left > 0; ) {
          this.#left -= CHUNK.length;
          this.onmessage({ data: CHUNK });
        }
        if (this.#left === 0) this.onclose();
      }
    };
    libcurl.set_websocket(servers.refused);
    equal(await download().finally(() => libcurl.set_websocket(null)), SIZE);
  });
}

test('an upload', async () => {
  const body = ReadableStream.from(Array(SIZE / CHUNK.length).fill(CHUNK));
  equal((await jsonOf(libcurl.fetch(route('sink', { delay: 100 }), { method: 'POST', body }))).size, SIZE);
});

test('a TLSSocket that is paused', async () => {
  let size = 0;
  let isPaused = true;
  const start = async (socket) => {
    socket.send(new Uint8Array([...encode('f'), SIZE / MIB]));
    socket.pause();
    await sleep(DAWDLE_MS);
    isPaused = false;
    socket.resume();
  };
  const { code } = await converse(new libcurl.TLSSocket('localhost', servers.tlsPort), start, (data) => {
    ok(!isPaused);
    size += data.length;
  });
  equal([code, size], [undefined, SIZE]);
});

test('sockets that send on ondrain', async () => {
  for (const connect of [
    () => new libcurl.TLSSocket('localhost', servers.tlsPort),
    () => new libcurl.CurlWebSocket(`${servers.ws}/echo`),
  ]) {
    const socket = connect();
    let sent = 0;
    socket.ondrain = () => {
      equal(socket.bufferedAmount, 0);
      if (sent === SIZE) return socket.close();
      socket.send(CHUNK);
      sent += CHUNK.length;
    };
    const { code } = await converse(socket, socket.ondrain, () => {});
    equal([code, sent], [undefined, SIZE]);
  }
});

// A WebSocket server that sends exactly what the request's path tells it to, and keeps what it is sent.
import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';

/** Whole frames as [first byte, payload in hex], with 'unmasked' for one that lacks its mask. */
export function parseFrames(bytes: Buffer) {
  const frames = [];
  let at = 0;
  while (at + 2 <= bytes.length) {
    const [first, second] = [bytes[at], bytes[at + 1]];
    const digitCount = { 126: 2, 127: 8 }[second & 0x7f] ?? 0;
    const start = at + 2 + digitCount + (second & 0x80 ? 4 : 0);
    const size = digitCount
      ? bytes.subarray(at + 2, at + 2 + digitCount).reduce((n, b) => n * 256 + b, 0)
      : second & 0x7f;
    if (start + size > bytes.length) break;
    const payload = Buffer.from(bytes.subarray(start, start + size));
    if (second & 0x80) for (let i = 0; i < size; i++) payload[i] ^= bytes[start - 4 + (i % 4)];
    frames.push([first, payload.toString('hex'), ...(second & 0x80 ? [] : ['unmasked'])]);
    at = start + size;
  }
  return { whole: frames, rest: bytes.subarray(at) };
}

const HEAD = 'HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ACCEPT\r\n\r\n';

async function play(socket, accept: string, { head = HEAD, steps }, hasClosed: () => boolean) {
  const write = (bytes: Buffer) => new Promise((resolve) => socket.write(bytes, resolve));
  // A first step of bytes leaves in the handshake's packet.
  const eager = typeof steps[0] === 'string' ? steps.shift() : '';
  await write(Buffer.concat([Buffer.from(head.replace('ACCEPT', accept)), Buffer.from(eager, 'hex')]));
  for (const step of steps) {
    if (typeof step === 'string') await write(Buffer.from(step, 'hex'));
    else if (typeof step === 'number') await sleep(step);
    else if (step.trickle)
      for (const byte of Buffer.from(step.trickle, 'hex')) await write(Buffer.of(byte)).then(() => sleep(1));
    else if (step.repeat) {
      const block = Buffer.from(step.repeat.repeat(step.count ?? 16384), 'hex');
      do await write(block);
      while (!step.count && socket.writable && !hasClosed());
    } else socket[step.call]();
  }
}

/**
 * `ws://HOST/ID/SCRIPT` plays a script: hex to send, milliseconds to wait, `{trickle}`, `{repeat, count?}` or `{call}`
 * of a socket's method. `http://HOST/ID` ends a pause, and gives the frames that it was sent, once the client has closed or left.
 */
export function createRawFrameServer(tls?: { cert: string; key: string }) {
  const records = new Map<string, () => Promise<unknown>>();
  const server = (tls ? createSecureServer : createServer)(
    { ...tls, noDelay: true, maxHeaderSize: 2 ** 20 },
    async (request, response) => {
      response.end(JSON.stringify(await records.get(request.url.slice(1))()));
    },
  );
  server.on('upgrade', (request, socket) => {
    const [, id, script] = request.url.split('/');
    const key = `${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const frames = [];
    const over = new Promise((resolve) => socket.on('farewell', resolve).on('close', resolve));
    let unparsed = Buffer.alloc(0);
    let hasClosed = false;
    socket.on('error', () => socket.destroy());
    socket.on('end', () => socket.end());
    socket.on('data', (chunk) => {
      const { whole, rest } = parseFrames(Buffer.concat([unparsed, chunk]));
      unparsed = rest;
      for (const frame of whole) frames.push(frame);
      hasClosed ||= whole.some(([first]) => first === 0x88);
      if (hasClosed) socket.emit('farewell');
    });
    records.set(id, () => {
      socket.resume();
      return over.then(() => frames);
    });
    play(
      socket,
      createHash('sha1').update(key).digest('base64'),
      JSON.parse(decodeURIComponent(script)),
      () => hasClosed,
    );
  });
  return server;
}

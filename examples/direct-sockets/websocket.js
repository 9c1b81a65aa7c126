// Just enough of RFC 6455 to echo: each frame goes back as it came, so fragments need no joining.
import { writeHead } from './http.js';

const MAX_FRAME_SIZE = 16 * 1024 * 1024;
const FINAL = 0x80;
const [CLOSE, PING, PONG] = [8, 9, 10];

async function acceptKey(key) {
  const text = new TextEncoder().encode(`${key}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`);
  return new Uint8Array(await crypto.subtle.digest('SHA-1', text)).toBase64();
}

async function readFrame(input) {
  const [first, second] = await input.bytes(2);
  let size = second & 0x7f;
  if (size >= 126) size = (await input.bytes(size === 126 ? 2 : 8)).reduce((sum, byte) => sum * 256 + byte, 0);
  if (!(second & 0x80) || size > MAX_FRAME_SIZE) throw new Error('a frame is not masked, or is too large');
  const mask = await input.bytes(4);
  const payload = await input.bytes(size);
  for (let i = 0; i < size; i++) payload[i] ^= mask[i % 4];
  return { first, opcode: first & 0x0f, payload };
}

async function writeFrame(writer, first, payload) {
  const size = payload.length;
  const digits = (count) => Array.from({ length: count }, (_, i) => Math.floor(size / 256 ** (count - 1 - i)) % 256);
  const length = size < 126 ? [size] : size < 65536 ? [126, ...digits(2)] : [127, ...digits(8)];
  await writer.write(Uint8Array.of(first, ...length));
  await writer.write(payload);
}

export async function echoWebSocket(request, input, writer) {
  await writeHead(writer, '101 Switching Protocols', {
    Upgrade: 'websocket',
    Connection: 'Upgrade',
    'Sec-WebSocket-Accept': await acceptKey(request.headers.get('sec-websocket-key')),
  });
  for (;;) {
    const { first, opcode, payload } = await readFrame(input);
    if (opcode !== PONG) await writeFrame(writer, opcode === PING ? FINAL | PONG : first, payload);
    if (opcode === CLOSE) return;
  }
}

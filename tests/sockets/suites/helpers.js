export const { ws, wss, mutual, raw, rawTls, nobody, certificates, frames } = globalThis.servers;

/** Whether a flood is held back without TLS too. libcurl's frames do not promise that. */
export const boundsPlainInput = frames === 'builtin';

export { settledValue, sleep } from '../../support/waiting.js';

/** A WebSocket with all that has happened to it. `ended` gives [code, reason, wasClean]. */
export function connect(url, options = {}) {
  const socket = new WebSocket(url, { frames, ...options });
  const client = { socket, messages: [], events: [], error: undefined };
  let wake;
  socket.binaryType = 'arraybuffer';
  for (const type of ['open', 'error', 'close']) socket.addEventListener(type, () => client.events.push(type));
  socket.addEventListener('error', (event) => {
    client.error = event.error;
  });
  socket.addEventListener('message', ({ data }) => {
    client.messages.push(data);
    wake?.();
  });
  client.ended = new Promise((resolve) =>
    socket.addEventListener('close', ({ code, reason, wasClean }) => resolve([code, reason, wasClean])),
  );
  client.ended.then(() => wake?.());
  client.next = async () => {
    while (client.messages.length === 0) {
      if (socket.readyState === WebSocket.CLOSED) throw client.error ?? new Error('closed');
      await new Promise((resolve) => {
        wake = resolve;
      });
    }
    return client.messages.shift();
  };
  return client;
}

export async function open(url, options) {
  const client = connect(url, options);
  await new Promise((resolve, reject) => {
    client.socket.addEventListener('open', resolve);
    client.socket.addEventListener('error', ({ error }) => reject(error));
  });
  return client;
}

/** The message of the error with which a connection must fail to open. */
export async function failureOf(url, options) {
  const client = connect(url, options);
  client.socket.onopen = () => client.socket.close();
  const [code] = await client.ended;
  if (code !== 1006 || client.events.join() !== 'error,close') throw new Error(`${client.events} with ${code}`);
  return client.error.message;
}

export const hex = (text) => new TextEncoder().encode(text).toHex();

/** An unmasked frame of fewer than 126 bytes, in hex. */
export const frame = (first, payload = '') => Uint8Array.of(first, payload.length / 2).toHex() + payload;

/** The URL that plays `steps`, and a way to ask what the server was sent. */
export function script(steps, head, origin = raw) {
  const id = crypto.randomUUID();
  return {
    url: `${origin}/${id}/${encodeURIComponent(JSON.stringify({ head, steps }))}`,
    sent: () => fetch(`${origin.replace('ws', 'http')}/${id}`).then((response) => response.json()),
  };
}

/** Bytes in which a piece that is lost, doubled or moved shows. */
export function pattern(size) {
  const bytes = new Uint8Array(size);
  for (let i = 0; i < size; i += 97) bytes[i] = (i % 251) + 1;
  return bytes;
}

// WebSocket proxies that do what a real one does only on a bad day. They connect to nothing.
import type { WebSocket } from 'ws';

const [CONNECT, DATA, CONTINUE, CLOSE] = [1, 2, 3, 4];
const UNFRAMED_RESPONSE = 'HTTP/1.1 200 OK\r\nConnection: close\r\n\r\npart';

function packet(type: number, id: number, payload: Uint8Array | number[] | string): Buffer {
  const header = Buffer.from([type, 0, 0, 0, 0]);
  header.writeUInt32LE(id, 1);
  return Buffer.concat([header, Buffer.from(payload)]);
}

function speakWisp(socket: WebSocket, credit: number, onPacket: (type: number, id: number, payload: Buffer) => void) {
  socket.send(packet(CONTINUE, 0, [credit, 0, 0, 0]));
  socket.on('message', (bytes: Buffer) => onPacket(bytes[0], bytes.readUInt32LE(1), bytes.subarray(5)));
}

/** By the first segment of the path; `argument` is the second. */
export const ODD_PROXIES: Record<string, (socket: WebSocket, argument: string) => void> = {
  text: (socket) => socket.send('hello'),
  junk: (socket) => socket.send(Buffer.from('not a Wisp packet')),
  short: (socket) => speakWisp(socket, 8, () => socket.send(Buffer.from([DATA, 1]))),

  /** Closes each stream for that reason. */
  reason: (socket, reason) =>
    speakWisp(socket, 8, (type, id) => type === CONNECT && socket.send(packet(CLOSE, id, [Number(reason)]))),

  /** Answers with the destination that it was given, after packets that a client must pass over. */
  destination: (socket) =>
    speakWisp(socket, 8, (type, id, payload) => {
      if (type !== CONNECT) return;
      const body = `${payload[0]} ${payload.subarray(3)} ${payload.readUInt16LE(1)}`;
      socket.send(packet(0x7f, id, 'of an unknown type'));
      socket.send(packet(DATA, id + 1000, 'for an unknown stream'));
      socket.send(packet(DATA, id, ''));
      socket.send(packet(DATA, id, `HTTP/1.1 200 OK\r\n\r\n${body}`));
      socket.send(packet(CLOSE, id, [2]));
    }),

  /** Begins a body that only the connection's end delimits, and then loses the tunnel. */
  'cut-wisp': (socket) =>
    speakWisp(socket, 8, (type, id) => {
      if (type === DATA) socket.send(packet(DATA, id, UNFRAMED_RESPONSE), () => socket.terminate());
    }),
  'cut-wsproxy': (socket) =>
    socket.on('message', () => socket.send(Buffer.from(UNFRAMED_RESPONSE), () => socket.close(1011))),

  /** Has room for two packets, and answers an upload of that size with how often the client overstepped. */
  stingy(socket, size) {
    let [credit, received, overruns] = [2, 0, 0];
    speakWisp(socket, credit, (type, id, payload) => {
      if (type !== DATA) return;
      received += payload.length;
      overruns += Number(--credit < 0);
      if (received > Number(size)) {
        socket.send(packet(DATA, id, `HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\n${Math.min(overruns, 9)}`));
      } else if (credit === 0) {
        // The pong comes after whatever the client has sent meanwhile.
        socket.ping();
        socket.once('pong', () => {
          credit = 2;
          socket.send(packet(CONTINUE, id, [credit, 0, 0, 0]));
        });
      }
    });
  },
};

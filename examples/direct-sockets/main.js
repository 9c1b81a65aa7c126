// One hand-made server on TCPServerSocket, reached by fetch() and by WebSocketStream.
//
//   tjs run main.js
import { listen } from './server.js';

const server = await listen('127.0.0.1');
const authority = `127.0.0.1:${server.port}`;

const response = await fetch(`http://${authority}/echo`, { method: 'POST', body: 'hello over HTTP' });
console.log('fetch:', response.status, await response.text());

const socket = new WebSocketStream(`ws://${authority}/`);
const { readable, writable } = await socket.opened;
const [reader, writer] = [readable.getReader(), writable.getWriter()];
await writer.write('hello over WebSocket');
console.log('text:', (await reader.read()).value);
await writer.write(new Uint8Array(100_000));
console.log('binary:', (await reader.read()).value.length, 'bytes');

socket.close({ closeCode: 1000, reason: 'done' });
const { closeCode, reason } = await socket.closed;
console.log('closed:', closeCode, reason);
await server.close();

// HTTP and WebSocket on one TCPServerSocket. It shows the API; for real work there is tjs.serve().
import { readRequest, writeResponse } from './http.js';
import { Input } from './input.js';
import page from './page.html' with { type: 'text' };
import { echoWebSocket } from './websocket.js';

async function answer(input, writer) {
  let request;
  try {
    request = await readRequest(input);
  } catch (error) {
    return writeResponse(writer, '400 Bad Request', 'text/plain', error.message);
  }
  if (request.headers.get('upgrade')?.toLowerCase() === 'websocket') return echoWebSocket(request, input, writer);
  switch (`${request.method} ${request.path}`) {
    case 'GET /':
      return writeResponse(writer, '200 OK', 'text/html;charset=utf-8', page);
    case 'POST /echo':
      return writeResponse(writer, '200 OK', 'application/octet-stream', request.body);
    case 'POST /log':
      console.log(new TextDecoder().decode(request.body));
      return writeResponse(writer, '200 OK', 'text/plain', '');
    default:
      return writeResponse(writer, '404 Not Found', 'text/plain', 'not found');
  }
}

async function serve(socket) {
  const { readable, writable, remotePort } = await socket.opened;
  const input = new Input(readable);
  const writer = writable.getWriter();
  try {
    await answer(input, writer);
  } catch (error) {
    console.error(`client on port ${remotePort}: ${error.message}`);
  }
  await Promise.allSettled([writer.close(), input.cancel()]);
}

/** Each client is served side by side with the others. Without `localPort` the system picks one. */
export async function listen(address, localPort) {
  const server = new TCPServerSocket(address, { localPort });
  const { readable, localPort: port } = await server.opened;
  const clients = readable.getReader();
  (async () => {
    for (let next = await clients.read(); !next.done; next = await clients.read()) serve(next.value);
  })();
  return { port, close: () => clients.cancel().then(() => server.closed) };
}

// Importing this sets up the transport that `servers.transport` names.
import { libcurl } from 'tjs:curl';
import { newId, servers, sleep } from '../../fetch/suites/helpers.js';

export * from '../../fetch/suites/helpers.js';

export const logged = [];
libcurl.logger = (type, text) => logged.push([type, text]);

/** Points the library at a path of the proxy that nobody else uses, and returns that path. */
export function useNewTunnel(origin = servers.tunnel) {
  const path = `/${newId()}/`;
  libcurl.set_websocket(origin + path);
  return path;
}

export const isTunnelled = (servers.transport ?? 'none') !== 'none';
if (isTunnelled) {
  libcurl.transport = servers.transport === 'custom' ? WebSocket : servers.transport;
  useNewTunnel();
}

/** The proxy's WebSockets below `path`: `'all'` that it has had, or those that are `'open'`. */
export async function tunnelsAt(path, which = 'all') {
  const seen = await (await fetch(servers.tunnel.replace('ws', 'http'))).json();
  return seen[which].filter((each) => each.startsWith(path));
}

export async function until(test) {
  while (!(await test())) await sleep(5);
}

export const textOf = async (request) => (await request).text();
export const jsonOf = async (request) => (await request).json();

/** Runs a socket with callbacks to its end, and gives its messages and any error's code and cause. */
export function converse(socket, onopen, onmessage) {
  return new Promise((resolve) => {
    const messages = [];
    socket.onopen = () => onopen?.(socket);
    socket.onmessage = (data) => (onmessage ? onmessage(data, socket) : messages.push(data));
    socket.onclose = () => resolve({ messages });
    socket.onerror = (code, cause) => resolve({ messages, code, cause });
  });
}

export const joinText = (chunks) => new Blob(chunks).text();

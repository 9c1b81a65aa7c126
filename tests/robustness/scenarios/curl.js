import { libcurl } from 'tjs:curl';

export const expected = 'hop=1; saved=1 hop=1; saved=1 2 true echo';

const [CONNECT, DATA, CONTINUE, CLOSE] = [1, 2, 3, 4];
const ignore = () => {};

function respond(request, { server }) {
  const { pathname } = new URL(request.url);
  if (server.upgrade(request, { data: { pathname, streams: new Map() } })) return;
  if (pathname !== '/moved') return new Response(request.headers.get('cookie'));
  return new Response(null, { status: 302, headers: { location: '/', 'set-cookie': 'hop=1' } });
}

/** A Wisp stream that leads back to this server, whatever it asked for. */
function openStream(socket, id, port) {
  const connection = new TCPSocket('127.0.0.1', port);
  const { readable, writable } = new TransformStream();
  const forward = async (ends) => {
    readable.pipeTo(ends.writable).catch(ignore);
    for await (const bytes of ends.readable) socket.sendBinary(new Uint8Array([DATA, id, 0, 0, 0, ...bytes]));
    socket.sendBinary(new Uint8Array([CLOSE, id, 0, 0, 0, 2]));
  };
  connection.opened.then(forward).catch(() => socket.close(1011));
  connection.closed.catch(ignore);
  return writable.getWriter();
}

function serve() {
  const server = tjs.serve({
    fetch: respond,
    websocket: {
      open(socket) {
        if (socket.data.pathname === '/wisp/') socket.sendBinary(new Uint8Array([CONTINUE, 0, 0, 0, 0, 99, 0, 0, 0]));
      },
      message(socket, message) {
        if (typeof message === 'string') return socket.sendText(message);
        const { streams } = socket.data;
        const [type, id] = message;
        if (type === CONNECT) streams.set(id, openStream(socket, id, server.port));
        else if (type === DATA) streams.get(id).write(message.slice(5)).catch(ignore);
        else streams.get(id).close().catch(ignore);
      },
      close({ data }) {
        for (const writer of data.streams.values()) writer.abort().catch(ignore);
      },
    },
  });
  return server;
}

async function cookiesOf(request) {
  const response = await request;
  const cookies = await response.text();
  // libcurl carries on without a cookie that it has no memory for.
  if (!response.ok || cookies.split('; ').length < 2) throw new Error(`status ${response.status}: ${cookies}`);
  return cookies.split('; ').sort().join('; ');
}

function echo(url) {
  return new Promise((resolve, reject) => {
    const socket = new libcurl.CurlWebSocket(url);
    socket.onopen = () => socket.send('echo');
    socket.onmessage = (text) => {
      socket.close();
      resolve(text);
    };
    socket.onerror = socket.onclose = () => reject(new Error('no echo'));
  });
}

export default async function () {
  const server = serve();
  try {
    let lineCount = 0;
    libcurl.stderr = () => lineCount++;
    libcurl.logger = ignore;
    libcurl.set_websocket(null);
    using session = new libcurl.HTTPSession({ cookie_jar: '127.0.0.1\tFALSE\t/\tFALSE\t0\tsaved\t1' });
    session.base_url = `http://127.0.0.1:${server.port}`;
    const direct = await cookiesOf(session.fetch('/moved', { _libcurl_verbose: 1 }));
    libcurl.set_websocket(`ws://127.0.0.1:${server.port}/wisp/`);
    const tunnelled = await cookiesOf(session.fetch('/moved', { _libcurl_verbose: 1 }));
    const count = session.export_cookies().match(/^127/gm).length;
    return `${direct} ${tunnelled} ${count} ${lineCount > 0} ${await echo(session.base_url)}`;
  } finally {
    await server.close({ timeout: 0 });
  }
}

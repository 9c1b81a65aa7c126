export const expected = 'hello 3 1000';

export default async function () {
  const server = tjs.serve({
    fetch: (request, { server }) => void server.upgrade(request),
    websocket: {
      message: (socket, data) => (typeof data === 'string' ? socket.sendText(data) : socket.sendBinary(data)),
    },
  });
  try {
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}`);
    const seen = [];
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      socket.send('hello');
      socket.send(new Uint8Array(3));
    };
    socket.onmessage = ({ data }) => seen.push(data.byteLength ?? data) === 2 && socket.close(1000);
    const { code } = await new Promise((resolve) => socket.addEventListener('close', resolve));
    if (code !== 1000) throw new Error(`closed with ${code}`);
    return `${seen.join(' ')} ${code}`;
  } finally {
    await server.close({ timeout: 0 });
  }
}

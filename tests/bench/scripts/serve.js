// Hello world on each runtime's own server. Prints the port.
const { tjs, Bun, Deno } = globalThis;
const GREETING = 'Hello, world!';
const LOOPBACK = '127.0.0.1';
const fetch = () => new Response(GREETING);
const announce = ({ port }) => console.log(String(port));

if (tjs) {
  announce(tjs.serve({ listenIp: LOOPBACK, port: 0, fetch }));
} else if (Bun) {
  announce(Bun.serve({ hostname: LOOPBACK, port: 0, fetch }));
} else if (Deno) {
  Deno.serve({ hostname: LOOPBACK, port: 0, onListen: announce }, fetch);
} else {
  const { createServer } = await import('node:http');
  const server = createServer((_request, response) => response.end(GREETING));
  server.listen(0, LOOPBACK, () => announce(server.address()));
}

// Each runtime's own server, with hello world or, given the argument `json`, a small API. Prints the port.
const { tjs, Bun, Deno } = globalThis;
const GREETING = 'Hello, world!';
const LOOPBACK = '127.0.0.1';
const isJson = (tjs?.args ?? process.argv).at(-1) === 'json';
const announce = ({ port }) => console.log(String(port));

const sayHello = () => new Response(GREETING);

function describe({ url, headers }) {
  const data = { path: new URL(url).pathname, host: headers.get('host') };
  return Response.json(data, { headers: { 'cache-control': 'no-store' } });
}

const sayHelloOnNode = (_request, response) => response.end(GREETING);

function describeOnNode({ url, headers: { host } }, response) {
  response.setHeader('cache-control', 'no-store').setHeader('content-type', 'application/json');
  response.end(JSON.stringify({ path: new URL(`http://${host}${url}`).pathname, host }));
}

const fetch = isJson ? describe : sayHello;
if (tjs) {
  announce(tjs.serve({ listenIp: LOOPBACK, port: 0, fetch }));
} else if (Bun) {
  announce(Bun.serve({ hostname: LOOPBACK, port: 0, fetch }));
} else if (Deno) {
  Deno.serve({ hostname: LOOPBACK, port: 0, onListen: announce }, fetch);
} else {
  const { createServer } = await import('node:http');
  const server = createServer(isJson ? describeOnNode : sayHelloOnNode);
  server.listen(0, LOOPBACK, () => announce(server.address()));
}

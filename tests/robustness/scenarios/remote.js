export const expected = 'root leaf';

const modules = {
  '/root.js': "import leaf from './leaf.js'; export default 'root ' + leaf;",
  '/leaf.js': "export default 'leaf';",
};
const headers = { 'content-type': 'text/javascript' };

export default async function () {
  const server = tjs.serve((request) => new Response(modules[new URL(request.url).pathname], { headers }));
  try {
    return (await import(`http://127.0.0.1:${server.port}/root.js`)).default;
  } finally {
    await server.close({ timeout: 0 });
  }
}

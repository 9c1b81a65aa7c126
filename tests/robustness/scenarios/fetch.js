export const expected = 'one two 3000 xhr';

function respond(request) {
  const { pathname } = new URL(request.url);
  if (pathname === '/moved') return new Response(null, { status: 302, headers: { location: '/packed' } });
  if (pathname !== '/packed') return new Response(request.body);
  const packed = new Blob(['abc'.repeat(1000)]).stream().pipeThrough(new CompressionStream('gzip'));
  return new Response(packed, { headers: { 'content-encoding': 'gzip' } });
}

async function textOf(request) {
  const response = await request;
  if (!response.ok) throw new Error(`status ${response.status}`);
  if (!response.headers.get('date')?.endsWith('GMT')) throw new Error('no date');
  return response.text();
}

function sendWithXhr(url, body) {
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    xhr.onloadend = () => (xhr.status === 200 ? resolve(xhr.response) : reject(new Error(`status ${xhr.status}`)));
    xhr.open('PUT', url);
    xhr.send(body);
  });
}

export default async function () {
  const server = tjs.serve(respond);
  try {
    const origin = `http://127.0.0.1:${server.port}`;
    const body = ReadableStream.from(['one', ' two']).pipeThrough(new TextEncoderStream());
    const mirrored = await textOf(fetch(origin, { method: 'POST', body, duplex: 'half' }));
    const unpacked = await textOf(fetch(`${origin}/moved`));
    return `${mirrored} ${unpacked.length} ${await sendWithXhr(origin, 'xhr')}`;
  } finally {
    await server.close({ timeout: 0 });
  }
}

export const expected = 'one two 3000 xhr é, 2';

function respond(request) {
  const { pathname } = new URL(request.url);
  if (pathname === '/moved') return new Response(null, { status: 302, headers: { location: '/packed' } });
  if (pathname === '/echo') return new Response(request.headers.get('x-last'));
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

/** The list grows long enough to be hashed, and loses enough to be rebuilt. */
async function echoHeader(url) {
  const record = Object.fromEntries(Array.from({ length: 34 }, (_, index) => [`x-${index}`, 'a']));
  const request = new Request(url, { headers: record, signal: new AbortController().signal });
  request.headers.set('X-Last', 'a'.repeat(1000));
  request.headers.set('x-last', 'é');
  request.headers.append('x-last', '2');
  const response = await fetch(request.clone());
  const copy = new Response(await textOf(response), { headers: response.headers });
  return copy.clone().text();
}

export default async function () {
  const server = tjs.serve(respond);
  try {
    const origin = `http://127.0.0.1:${server.port}`;
    const body = ReadableStream.from(['one', ' two']).pipeThrough(new TextEncoderStream());
    const mirrored = await textOf(fetch(origin, { method: 'POST', body, duplex: 'half' }));
    const unpacked = await textOf(fetch(`${origin}/moved`));
    const sent = await sendWithXhr(origin, 'xhr');
    return `${mirrored} ${unpacked.length} ${sent} ${await echoHeader(`${origin}/echo`)}`;
  } finally {
    await server.close({ timeout: 0 });
  }
}

// Just enough HTTP/1.1: one request to a connection, and bodies of a stated length.

const MAX_LINE_SIZE = 8192;
const MAX_HEADER_COUNT = 100;
const MAX_BODY_SIZE = 16 * 1024 * 1024;

export async function readRequest(input) {
  const [method, path] = (await input.line(MAX_LINE_SIZE)).split(' ');
  const headers = new Headers();
  for (let count = 0; ; count++) {
    const line = await input.line(MAX_LINE_SIZE);
    if (line === '') break;
    const colon = line.indexOf(':');
    if (colon < 1 || count === MAX_HEADER_COUNT) throw new Error('the headers are malformed, or too many');
    headers.append(line.slice(0, colon), line.slice(colon + 1));
  }
  const length = headers.get('content-length') ?? '0';
  if (headers.has('transfer-encoding') || !/^\d+$/.test(length) || Number(length) > MAX_BODY_SIZE) {
    throw new Error(`a body needs a Content-Length of at most ${MAX_BODY_SIZE}`);
  }
  return { method, path, headers, body: await input.bytes(Number(length)) };
}

export function writeHead(writer, status, headers) {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return writer.write(new TextEncoder().encode(`HTTP/1.1 ${status}\r\n${lines.join('')}\r\n`));
}

export async function writeResponse(writer, status, type, body) {
  const bytes = typeof body === 'string' ? new TextEncoder().encode(body) : body;
  await writeHead(writer, status, { 'Content-Type': type, 'Content-Length': bytes.length, Connection: 'close' });
  await writer.write(bytes);
}

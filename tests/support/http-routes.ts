// What the test servers answer, over any version of HTTP. The first segment of the path picks the route.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TLSSocket } from 'node:tls';
import { brotliCompressSync, constants, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';

type Route = (request: IncomingMessage, response: ServerResponse, query: URLSearchParams) => unknown;

const MIB = 1024 * 1024;

/** Byte `i` of a /bytes body is `i % PATTERN_PERIOD`. */
const PATTERN_PERIOD = 251;
const PATTERN = Buffer.from(Uint8Array.from({ length: PATTERN_PERIOD * 1024 }, (_, index) => index % PATTERN_PERIOD));

const ENCODERS: Record<string, (bytes: Buffer) => Buffer> = {
  gzip: gzipSync,
  deflate: deflateSync,
  'raw-deflate': deflateRawSync,
  br: (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } }),
};

/** What became of each request that had an `id`, for /report. */
const reports = new Map<string, { count: number; sent: number; received: number; isClosed: boolean }>();

function reportOf(id: string | null) {
  const report = reports.get(id ?? '') ?? { count: 0, sent: 0, received: 0, isClosed: false };
  if (id) reports.set(id, report);
  return report;
}

async function write(response: ServerResponse, chunk: Buffer): Promise<void> {
  if (!response.write(chunk)) await once(response, 'drain');
}

const routes: Record<string, Route> = {
  text: (_, response, query) => response.end(query.get('body') ?? 'hello'),

  /** Describes the request. */
  async echo(request, response) {
    const chunks: Buffer[] = [];
    for await (const chunk of request) chunks.push(chunk);
    const { method, url, headers, rawHeaders, httpVersion, socket } = request;
    const client = (socket as TLSSocket).getPeerCertificate?.().subject?.CN;
    const body = Buffer.concat(chunks).toString('latin1');
    response.setHeader('Content-Type', 'application/json');
    response.end(
      JSON.stringify({ method, url, headers, rawHeaders, httpVersion, body, client, port: socket.remotePort }),
    );
  },

  /** Sends the body back with its type. */
  mirror(request, response) {
    response.writeHead(200, { 'Content-Type': request.headers['content-type'] ?? '' });
    request.pipe(response);
  },

  /** Sends each piece back in upper case, as it comes. */
  async upper(request, response) {
    for await (const chunk of request) response.write(chunk.toString().toUpperCase());
    response.end();
  },

  /** `status`, `headers` as JSON, and `body` or `hex`, after `delay` milliseconds. */
  async reply(_, response, query) {
    await sleep(Number(query.get('delay')));
    response.statusCode = Number(query.get('status') ?? 200);
    for (const [name, value] of Object.entries(JSON.parse(query.get('headers') ?? '{}'))) {
      response.setHeader(name, value as string);
    }
    response.end(query.has('hex') ? Buffer.from(query.get('hex') ?? '', 'hex') : (query.get('body') ?? ''));
  },

  redirect(request, response, query) {
    request.resume();
    response.writeHead(Number(query.get('status') ?? 302), { Location: query.get('to') ?? '/echo' }).end('moved');
  },

  /** Redirects `count` times. */
  hops(_, response, query) {
    const count = Number(query.get('count'));
    if (count === 0) response.end('arrived');
    else response.writeHead(302, { Location: `?count=${count - 1}` }).end();
  },

  /** `size` bytes of the pattern, no faster than they are read. */
  async bytes(_, response, query) {
    const size = Number(query.get('size'));
    const report = reportOf(query.get('id'));
    if (!query.has('chunked')) response.setHeader('Content-Length', size);
    for (report.sent = 0; report.sent < size; ) {
      const chunk = PATTERN.subarray(0, size - report.sent);
      report.sent += chunk.length;
      await write(response, chunk);
    }
    response.end();
  },

  /** `body` repeated `times`, in each of `codings`; `cut` drops bytes from the end and `garble` spoils the rest. */
  encoded(_, response, query) {
    const codings = (query.get('codings') ?? '').split(',');
    let bytes: Buffer = Buffer.from((query.get('body') ?? '').repeat(Number(query.get('times') ?? 1)));
    for (const coding of codings) bytes = ENCODERS[coding](bytes);
    if (query.has('garble')) bytes.fill(0xff, 4);
    response.setHeader('Content-Encoding', codings.join(', ').replace('raw-', ''));
    response.end(bytes.subarray(0, bytes.length - Number(query.get('cut'))));
  },

  /** `mib` MiB of zeros, in a thousandth of that (gzip) or a few bytes (gzip twice). */
  zeros(_, response, query) {
    const members = Buffer.concat(Array(Number(query.get('mib'))).fill(gzipSync(Buffer.alloc(MIB))));
    response.setHeader('Content-Encoding', query.has('twice') ? 'gzip, gzip' : 'gzip');
    response.end(query.has('twice') ? gzipSync(members) : members);
  },

  /** Counts and hashes the body, after `delay` milliseconds. With `early` it answers before it reads. */
  async sink(request, response, query) {
    const report = reportOf(query.get('id'));
    const hash = createHash('md5');
    if (query.get('early') === 'sized') response.setHeader('Content-Length', 5);
    if (query.get('early') === 'chunked') response.write('ear');
    if (query.has('early')) response.end(query.get('early') === 'chunked' ? 'ly' : 'early');
    if (query.has('delay')) await sleep(Number(query.get('delay')));
    for await (const chunk of request) {
      report.received += chunk.length;
      if (query.has('hash')) hash.update(chunk);
    }
    if (!query.has('early')) response.end(JSON.stringify({ size: report.received, md5: hash.digest('hex') }));
  },

  /** Never ends. With `body`, it sends the headers and that much first. */
  hang(_, response, query) {
    if (query.has('body')) response.write(query.get('body'));
  },

  /** Sends each `piece`, `delay` milliseconds apart. With `cut`, it then drops the stream rather than end it. */
  async pieces(_, response, query) {
    response.writeHead(200, { 'Content-Type': query.get('type') ?? 'text/plain' });
    for (const piece of query.getAll('piece')) {
      response.write(piece, 'latin1');
      await sleep(Number(query.get('delay') ?? 5));
    }
    if (query.get('cut') === 'connection') sockets.get(response.socket?.remotePort ?? 0)?.destroy();
    else if (query.has('cut')) response.destroy(new Error('cut'));
    else response.end();
  },

  /** An event stream that tells each connection what Last-Event-ID it came with, and says 204 to the third. */
  reconnect(request, response, query) {
    const { count } = reportOf(query.get('id'));
    if (count > 2) return response.writeHead(204).end();
    const lastId = Buffer.from(String(request.headers['last-event-id']), 'latin1');
    response.writeHead(200, { 'Content-Type': 'text/event-stream' });
    response.write(`retry: 10\nid: é${count}\ndata: after ${lastId}\n\nid: lost\ndata: unfinished`);
    return count === 1 ? response.end() : setTimeout(() => response.destroy(), 20);
  },

  report: (_, response, query) => response.end(JSON.stringify(reportOf(query.get('of')))),
};

/** The servers' connections by the client's port, since HTTP/2 hides its socket. */
export const sockets = new Map<number, { destroy(): void }>();

export async function serveRoute(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
  const report = reportOf(searchParams.get('id'));
  report.count++;
  response.on('close', () => {
    report.isClosed = true;
  });
  const route = routes[pathname.split('/')[1]];
  try {
    await (route ? route(request, response, searchParams) : response.writeHead(404).end('no such route'));
  } catch (error) {
    // Most often the client went away, which many tests do on purpose.
    response.destroy(error as Error);
  }
}

import type { WebSocketLimits } from '../../native/sockets.idl.ts';
import { isIpAddress } from '../../native/sockets.idl.ts';
import type { Request, Response } from '../../web/fetch/index.ts';
import { toCallback, toDictionary, toDOMString, toEnforcedUnsigned, wrongType } from '../../web/webidl/index.ts';
import type { Server } from './server.ts';
import { loadClosing, type WebSocketHandlers } from './websocket.ts';

export interface RequestContext<Data = unknown> {
  server: Server<Data>;
  /** The client's IP address. */
  remoteAddress: string;
  remotePort: number;
}

/** Returns a Response, or nothing after `server.upgrade()`. What it throws is logged, and answered with 500. */
export type FetchHandler<Data = unknown> = (
  request: Request,
  context: RequestContext<Data>,
  // biome-ignore lint/suspicious/noConfusingVoidType: a handler that only upgrades has no return statement
) => Response | void | Promise<Response | void>;

export interface ServeOptions<Data = unknown> {
  fetch: FetchHandler<Data>;
  /** Milliseconds that a client may keep the server waiting; 0 for ever. Default: 60,000. */
  idleTimeout?: number;
  /** An IP address. Default: `'127.0.0.1'`, which other machines cannot reach. `'::'` is every address. */
  listenIp?: string;
  /** Bytes in a request's body that is read whole, not streamed. Past it the answer is 413. Default: 128 MiB. */
  maxBodySize?: number;
  /** Bytes in a request's first line and headers. Past it the answer is 431. Default: 64 KiB. */
  maxHeaderSize?: number;
  /** Default: 0, for any free one. */
  port?: number;
  websocket?: WebSocketHandlers<Data>;
}

export interface Settings {
  /** The handler's `this`. */
  owner: unknown;
  fetch: FetchHandler;
  idleTimeout: number;
  listenIp: string;
  maxBodySize: number;
  maxHeaderSize: number;
  port: number;
  websocket: { handlers: WebSocketHandlers; limits: WebSocketLimits } | undefined;
}

const PLACE = 'tjs.serve(): options';
const LOOPBACK = '127.0.0.1';

const MAX_U32 = 2 ** 32 - 1;

function toListenIp(value: unknown): string {
  const text = value === undefined ? LOOPBACK : toDOMString(value, `${PLACE}.listenIp`);
  if (text === 'localhost') return LOOPBACK;
  if (!isIpAddress(text)) throw new TypeError(`${PLACE}.listenIp must be an IP address, got ${JSON.stringify(text)}`);
  return text;
}

function toWebSocketSettings(value: unknown): Settings['websocket'] {
  if (value === undefined) return undefined;
  const handlers = toDictionary(value, `${PLACE}.websocket`);
  for (const name of ['open', 'message', 'drain', 'error', 'close']) {
    if (handlers[name] !== undefined) toCallback(handlers[name], `${PLACE}.websocket.${name}`);
  }
  return { handlers, limits: loadClosing().toLimits(handlers, `${PLACE}.websocket`) };
}

export function toSettings(value: unknown): Settings {
  if (typeof value !== 'function' && (typeof value !== 'object' || !value)) {
    throw wrongType('tjs.serve(): the argument', 'a function, or an object with a fetch method', value);
  }
  const options = toDictionary(typeof value === 'function' ? { fetch: value } : value, PLACE);
  const toNumber = (name: string, fallback: number, max: number): number =>
    toEnforcedUnsigned(options[name] ?? fallback, max, `${PLACE}.${name}`);
  return {
    owner: typeof value === 'function' ? undefined : value,
    fetch: toCallback(options.fetch, `${PLACE}.fetch`) as FetchHandler,
    idleTimeout: toNumber('idleTimeout', 60_000, MAX_U32 - 1),
    listenIp: toListenIp(options.listenIp),
    maxBodySize: toNumber('maxBodySize', 128 * 2 ** 20, Number.MAX_SAFE_INTEGER),
    maxHeaderSize: toNumber('maxHeaderSize', 64 * 1024, MAX_U32),
    port: toNumber('port', 0, 0xffff),
    websocket: toWebSocketSettings(options.websocket),
  };
}

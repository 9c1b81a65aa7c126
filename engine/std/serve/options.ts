import type { WebSocketLimits } from '../../native/sockets.idl.ts';
import { isIpAddress } from '../../native/sockets.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';
import type { Request, Response } from '../../web/fetch/index.ts';
import {
  type Dictionary,
  implementsInterface,
  toCallback,
  toDictionary,
  toDOMString,
  toEnforcedUnsigned,
  wrongType,
} from '../../web/webidl/index.ts';
import { findOtherAddress, refuseForeignOptions, SERVER_RULES, WEBSOCKET_RULES } from './foreign-options.ts';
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
  /** Connections that the system keeps waiting to be accepted. Default: 4,096. */
  backlog?: number;
  fetch: FetchHandler<Data>;
  /** Another name for `listenIp`. */
  hostname?: string;
  /** Milliseconds that a client may keep the server waiting; 0 for ever. Default: 60,000. */
  idleTimeout?: number;
  /** Keeps a server on `'::'` from accepting IPv4. */
  ipv6Only?: boolean;
  /** An IP address. Default: `'127.0.0.1'`, which other machines cannot reach. `'::'` is every address. */
  listenIp?: string;
  /** Bytes in a request's body that is read whole, not streamed. Past it the answer is 413. Default: 128 MiB. */
  maxBodySize?: number;
  /** Bytes in a request's first line and headers. Past it the answer is 431. Default: 64 KiB. */
  maxHeaderSize?: number;
  /** Gives the response to what `fetch` has thrown. Without one, the error is logged and the answer is 500. */
  onError?(error: unknown): Response | undefined | Promise<Response | undefined>;
  /** Called once the server listens, just after `tjs.serve()` has returned. */
  onListen?(address: { hostname: string; port: number }): void;
  /** Default: 0, for any free one. */
  port?: number;
  /** Closes the server, as `close()` does. */
  signal?: AbortSignal;
  websocket?: WebSocketHandlers<Data>;
}

export interface Settings {
  /** The handler's `this`. */
  owner: unknown;
  backlog: number | undefined;
  fetch: FetchHandler;
  idleTimeout: number;
  ipv6Only: boolean;
  listenIp: string;
  maxBodySize: number;
  maxHeaderSize: number;
  onError: ServeOptions['onError'];
  onListen: ServeOptions['onListen'];
  port: number;
  signal: AbortSignal | undefined;
  websocket: { handlers: WebSocketHandlers; limits: WebSocketLimits } | undefined;
}

const PLACE = 'tjs.serve(): options';
const LOOPBACK = '127.0.0.1';

const MAX_U32 = 2 ** 32 - 1;

function toAddress(value: unknown, name: string): string {
  const text = toDOMString(value, `${PLACE}.${name}`);
  if (text === 'localhost') return LOOPBACK;
  if (!isIpAddress(text)) throw new TypeError(`${PLACE}.${name} must be an IP address, got ${JSON.stringify(text)}`);
  return text;
}

function toListenIp(options: Dictionary): string {
  const { hostname, listenIp } = options;
  const named = typeof hostname === 'string' ? toAddress(hostname, 'hostname') : undefined;
  const address = listenIp === undefined ? (named ?? LOOPBACK) : toAddress(listenIp, 'listenIp');
  const spellings = address === LOOPBACK ? [address, 'localhost'] : [address];
  const other = named && named !== address ? 'hostname' : findOtherAddress(options, spellings);
  if (!other) return address;
  throw new TypeError(
    `${PLACE}.${other} is ${options[other]}, but the server would listen on ${address}: set listenIp`,
  );
}

/** On a framework's app, such as Hono's, a method of one of these names registers a hook instead of being one. */
function toHook<Hook>(options: Dictionary, name: string): Hook | undefined {
  const isApp = typeof options.use === 'function' || Array.isArray(options.routes);
  return typeof options[name] === 'function' && !isApp ? (options[name] as Hook) : undefined;
}

function toWebSocketSettings(value: unknown): Settings['websocket'] {
  if (value === undefined) return undefined;
  const handlers = toDictionary(value, `${PLACE}.websocket`);
  for (const name of ['open', 'message', 'drain', 'error', 'close']) {
    if (handlers[name] !== undefined) toCallback(handlers[name], `${PLACE}.websocket.${name}`);
  }
  refuseForeignOptions(handlers, WEBSOCKET_RULES, `${PLACE}.websocket`);
  return { handlers, limits: loadClosing().toLimits(handlers, `${PLACE}.websocket`) };
}

export function toSettings(value: unknown): Settings {
  if (typeof value !== 'function' && (typeof value !== 'object' || !value)) {
    throw wrongType('tjs.serve(): the argument', 'a function, or an object with a fetch method', value);
  }
  const options = toDictionary(typeof value === 'function' ? { fetch: value } : value, PLACE);
  const toNumber = (name: string, fallback: number, max: number): number =>
    toEnforcedUnsigned(options[name] ?? fallback, max, `${PLACE}.${name}`);
  refuseForeignOptions(options, SERVER_RULES, PLACE);
  const backlogName = ['backlog', 'tcpBacklog'].find((name) => typeof options[name] === 'number');
  return {
    owner: typeof value === 'function' ? undefined : value,
    backlog: backlogName === undefined ? undefined : toNumber(backlogName, 0, MAX_U32),
    fetch: toCallback(options.fetch, `${PLACE}.fetch`) as FetchHandler,
    idleTimeout: toNumber('idleTimeout', 60_000, MAX_U32 - 1),
    ipv6Only: !!options.ipv6Only,
    listenIp: toListenIp(options),
    maxBodySize: toNumber('maxBodySize', 128 * 2 ** 20, Number.MAX_SAFE_INTEGER),
    maxHeaderSize: toNumber('maxHeaderSize', 64 * 1024, MAX_U32),
    onError: toHook(options, 'onError') ?? toHook(options, 'error'),
    onListen: toHook(options, 'onListen'),
    port: toNumber('port', 0, 0xffff),
    signal: implementsInterface(options.signal, 'AbortSignal') ? (options.signal as AbortSignal) : undefined,
    websocket: toWebSocketSettings(options.websocket),
  };
}

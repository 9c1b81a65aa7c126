/** From a constructor's arguments to a request. */
import type { Route } from '../../native/http.idl.ts';
import type { HeaderList } from '../../native/records.idl.ts';
import type { Failure, WebSocketRequest } from '../../native/sockets.idl.ts';
import { parseUrl } from '../../native/url.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { type AbortSignal, addAbortAlgorithm, toAbortSignal } from '../events/index.ts';
import type { FetchTlsOptions, HeadersInit } from '../fetch/index.ts';
import { type Dictionary, isObject, toEnum, toOptional } from '../webidl/index.ts';
import { toLimits, toPositive, type WebSocketLimitOptions } from './closing.ts';

export interface WebSocketOptions extends WebSocketLimitOptions {
  /** Milliseconds for connecting and the handshake. Default: the host's limit for connecting. */
  connectTimeout?: number;
  /** Who reads and writes the frames. Default: for `wss:`, libcurl if it is 8.16 or later and has WebSockets. */
  frames?: 'auto' | 'builtin' | 'curl';
  /** More headers for the handshake, such as Authorization, Cookie or Origin. */
  headers?: HeadersInit;
  /** The subprotocols to offer, one of which the server must choose. */
  protocols?: Iterable<string> | string;
  /** As for `fetch()`. */
  proxy?: string | null;
  /** Gives up the handshake. It has no effect once the connection is open. */
  signal?: AbortSignal;
  /** As for `fetch()`. */
  tls?: FetchTlsOptions;
  unixSocket?: string;
}

const TOKEN = /^[!#$%&'*+\-.^_`|~0-9A-Za-z]+$/;
const HANDSHAKE_HEADER = /^(?:connection|upgrade|content-length|transfer-encoding|sec-websocket-.*)$/i;
const MAX_SHOWN_LENGTH = 200;

/** The key of an option that makes the route from the URL. C checks a route, whoever made it. */
export const ROUTE: unique symbol = Symbol('route');

const loadFetch = () => require('../fetch/index.ts') as typeof import('../fetch/index.ts');

function syntaxError(message: string): DOMException {
  return new DOMException(message, 'SyntaxError');
}

function toWebSocketUrl(text: string, operation: string): string {
  const url = parseUrl(text)?.replace(/^http(?=s?:)/, 'ws');
  if (url === undefined || !/^wss?:/.test(url)) {
    throw syntaxError(`${operation}: ${JSON.stringify(text.slice(0, MAX_SHOWN_LENGTH))} is not a ws: or wss: URL`);
  }
  if (url.includes('#')) throw syntaxError(`${operation}: the URL has a fragment`);
  return url;
}

function joinProtocols(protocols: readonly string[], operation: string): string {
  const seen = new Set<string>();
  for (const protocol of protocols) {
    const key = protocol.toLowerCase();
    if (!TOKEN.test(protocol) || seen.has(key)) {
      throw syntaxError(`${operation}: the subprotocol ${JSON.stringify(protocol)} is not valid, or is repeated`);
    }
    seen.add(key);
  }
  return protocols.join(', ');
}

function toHeaders(value: unknown, operation: string): HeaderList | undefined {
  if (value === undefined) return undefined;
  const list = loadFetch().toHeaderList(value, operation);
  const taken = list.entries().find(([name]) => HANDSHAKE_HEADER.test(name));
  if (taken) throw new TypeError(`${operation}: the header ${taken[0]} belongs to the handshake, and cannot be set`);
  return list;
}

function toRoute({ proxy, tls, unixSocket }: Dictionary, url: string, operation: string): Route | undefined {
  if (proxy === undefined && tls === undefined && unixSocket === undefined) return undefined;
  return loadFetch().toRoute({ proxy, tls, unixSocket }, url, operation);
}

export function toRequest(text: string, protocols: string[], options: Dictionary, operation: string): WebSocketRequest {
  const place = `${operation}: options`;
  const toChoice = (value: unknown, at: string) => toEnum(value, ['auto', 'builtin', 'curl'] as const, at);
  const url = toWebSocketUrl(text, operation);
  return {
    url,
    protocols: joinProtocols(protocols, operation),
    connectTimeout: toPositive(options.connectTimeout, 0, `${place}.connectTimeout`),
    frames: toOptional(options.frames, toChoice, `${place}.frames`) ?? 'auto',
    headers: toHeaders(options.headers, operation),
    limits: toLimits(options, place),
    route: (options as { [ROUTE]?: (url: string) => Route })[ROUTE]?.(url) ?? toRoute(options, url, operation),
  };
}

/** Call it before connecting, since it may throw. */
export function toSignal(options: Dictionary, operation: string): AbortSignal | undefined {
  return toOptional(options.signal ?? undefined, toAbortSignal, `${operation}: options.signal`);
}

/** Calls `giveUp` on an abort, or at once after one. Returns what to call when the handshake is over. */
export function watchSignal(signal: AbortSignal | undefined, giveUp: () => void): (() => void) | undefined {
  if (!signal?.aborted) return signal && addAbortAlgorithm(signal, giveUp);
  giveUp();
  return undefined;
}

/** Of two objects with options only one would be read, so the second must be empty. */
export function refuseSecondOptions(options: unknown, operation: string): void {
  const name = isObject(options) && Object.entries(options).find(([, value]) => value !== undefined)?.[0];
  if (name) throw new TypeError(`${operation}: options were given twice; move ${name} to the second argument`);
}

/** As the `cause` of a failed `fetch()`. */
export function toCause({ code, message, isDenied }: Failure): Error {
  const cause = Object.assign(new Error(message), { code });
  if (isDenied) Object.defineProperty(cause, 'name', { value: 'NotAllowedError', writable: true, configurable: true });
  return cause;
}

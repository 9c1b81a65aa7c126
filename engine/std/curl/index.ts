/** @module tjs:curl */
import { defaultAuthorities, errorText, versions } from '../../native/curl.idl.ts';
import { Event, EventTarget } from '../../web/events/index.ts';
import type { RequestInfo } from '../../web/fetch/index.ts';
import { setTimeout } from '../../web/timers.ts';
import type { URL } from '../../web/url/index.ts';
import { toCallback, toNumber } from '../../web/webidl/index.ts';
import { sharedConnector } from './connector.ts';
import { type CurlRequestInit, type CurlResponse, curlFetch } from './fetch.ts';
import { type LineCallback, type Logger, output } from './output.ts';
import { HTTPSession } from './session.ts';
import { TLSSocket } from './tls-socket.ts';
import { currentTransport, setTransport, setTunnelUrl, type Transport } from './tunnel/index.ts';
import { CurlWebSocket, TunnelledWebSocket } from './websocket.ts';

export type { CurlSocketOptions } from './callback-socket.ts';
export type { HTTPSessionOptions } from './session.ts';
export type { TLSSocketOptions } from './tls-socket.ts';
export type { TransportSocket } from './tunnel/custom.ts';
export type { CurlWebSocketOptions } from './websocket.ts';
export type { CurlRequestInit, CurlResponse, Transport };

/** A string is empty for a library that libcurl was built without. */
export interface CurlVersions {
  /** Of libtxiki. */
  lib: string;
  curl: string;
  /** The TLS library's name and version. */
  ssl: string;
  zlib: string;
  brotli: string;
  nghttp2: string;
}

/** The API of libcurl.js, on the system's libcurl. */
export interface Libcurl {
  /** As the global `fetch()`, but through the tunnel if one is set. It keeps no cookies. */
  fetch(input: RequestInfo, init?: CurlRequestInit): Promise<CurlResponse>;
  readonly HTTPSession: typeof HTTPSession;
  readonly CurlWebSocket: typeof CurlWebSocket;
  readonly WebSocket: typeof TunnelledWebSocket;
  readonly TLSSocket: typeof TLSSocket;

  /**
   * Sends the connections that are made from now on through the WebSocket proxy at `url`, which ends with a slash.
   * Extension: null makes them direct again.
   */
  set_websocket(url: string | URL | null): void;
  /** What that proxy speaks. Default: `'wisp'`. */
  transport: Transport;

  /** Gets each line of verbose output. Default: `console.warn`. */
  stderr: LineCallback;
  /** libcurl writes nothing there, so it is never called. */
  stdout: LineCallback;
  /** Is told of each request or socket that fails. Default: the console's method of that type. */
  logger: Logger;

  /** What one of libcurl's error codes means. */
  get_error_string(code: number): string;
  /** The certificates of the authorities that are trusted by default, as PEM. */
  get_cacert(): string;
  readonly version: CurlVersions;

  /** Always true: there is nothing to load. */
  readonly ready: boolean;
  /** Resolves at once. */
  load_wasm(url?: string | URL): Promise<void>;
  /** Called once, soon after it is set. */
  onload: (() => void) | null;
  /** Fires `libcurl_load` once, soon after it is first used. */
  readonly events: EventTarget;
}

let onload: (() => void) | null = null;
let events: EventTarget | undefined;
let version: CurlVersions | undefined;

export const libcurl: Libcurl = {
  fetch: (input, init = undefined) =>
    curlFetch(input, init, { connector: () => sharedConnector, operation: 'libcurl.fetch()' }),
  HTTPSession,
  CurlWebSocket,
  WebSocket: TunnelledWebSocket,
  TLSSocket,

  set_websocket: setTunnelUrl,
  get transport() {
    return currentTransport();
  },
  set transport(value) {
    setTransport(value);
  },

  get stderr() {
    return output.stderr;
  },
  set stderr(callback) {
    output.stderr = toCallback(callback, 'libcurl.stderr');
  },
  get stdout() {
    return output.stdout;
  },
  set stdout(callback) {
    output.stdout = toCallback(callback, 'libcurl.stdout');
  },
  get logger() {
    return output.logger;
  },
  set logger(callback) {
    output.logger = toCallback(callback, 'libcurl.logger');
  },

  get_error_string: (code) => errorText(toNumber(code, 'libcurl.get_error_string(): code') | 0),
  get_cacert: () => defaultAuthorities(),
  get version() {
    version ??= versions();
    return version;
  },

  ready: true,
  load_wasm: () => Promise.resolve(),
  get onload() {
    return onload;
  },
  set onload(value) {
    const callback = value === null || value === undefined ? null : toCallback(value, 'libcurl.onload');
    if (callback && callback !== onload) setTimeout(() => onload === callback && callback());
    onload = callback;
  },
  get events() {
    if (!events) setTimeout(() => events?.dispatchEvent(new Event('libcurl_load')));
    events ??= new EventTarget();
    return events;
  },
};

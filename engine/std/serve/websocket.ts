import type { HeaderList } from '../../native/records.idl.ts';
import type { WebSocket as Connection, Message, WebSocketNews } from '../../native/sockets.idl.ts';
import { type HeadersInit, toHeaderList, trimWhitespace } from '../../web/fetch/index.ts';
import {
  type BufferSource,
  type Dictionary,
  toBytes,
  toDOMString,
  toEnforcedUnsigned,
  toUSVString,
} from '../../web/webidl/index.ts';
import type { WebSocketLimitOptions } from '../../web/websocket/index.ts';
import { createRefusal, type Exchange } from './exchange.ts';
import { logError } from './log.ts';
import type { Member, Service } from './server.ts';

export const loadClosing = () =>
  require('../../web/websocket/index.ts') as typeof import('../../web/websocket/index.ts');

export interface UpgradeOptions<Data = unknown> {
  /** Becomes the socket's `data`. */
  data?: Data;
  /** More headers for the response. Sec-WebSocket-Protocol chooses the subprotocol; the default is the first offered. */
  headers?: HeadersInit;
}

/** The server's end of a WebSocket. Messages that are sent once closing has begun are dropped. */
export interface ServerWebSocket<Data = unknown> {
  /** What `server.upgrade()` was given. */
  data: Data;
  /** The subprotocol, or empty. */
  readonly protocol: string;
  /** The bytes of messages that have not been handed to the system. Wait for `drain` while this is large. */
  readonly bufferedAmount: number;
  sendText(text: string): void;
  sendBinary(bytes: BufferSource): void;
  /** Closes after the messages that are queued. `code` is 1000 by default; `reason` is at most 123 bytes. */
  close(code?: number, reason?: string): void;
}

/** What a handler throws or rejects with is logged, and closes that socket with 1011. */
export interface WebSocketHandlers<Data = unknown> extends WebSocketLimitOptions {
  open?(socket: ServerWebSocket<Data>): unknown;
  message?(socket: ServerWebSocket<Data>, message: string | Uint8Array<ArrayBuffer>): unknown;
  /** All that was sent has been handed to the system. */
  drain?(socket: ServerWebSocket<Data>): unknown;
  /** Says why the connection failed, just before `close`. */
  error?(socket: ServerWebSocket<Data>, error: Error): unknown;
  /** `code` is 1005 when the client gave none, and 1006 when the connection was cut. */
  close?(socket: ServerWebSocket<Data>, code: number, reason: string): unknown;
}

type HandlerName = 'open' | 'message' | 'drain' | 'error' | 'close';

const GOING_AWAY = 1001;
const INTERNAL_ERROR = 1011;
const KEY = /^[+/0-9A-Za-z]{22}==$/;
const HANDSHAKE_HEADERS = ['upgrade', 'sec-websocket-accept', 'sec-websocket-extensions'];

function isSendableCode(code: number): boolean {
  return (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
}

class Socket implements ServerWebSocket {
  data: unknown;
  readonly protocol: string;
  readonly #connection: Connection;
  readonly #reportsDrain: boolean;

  constructor(connection: Connection, data: unknown, protocol: string, reportsDrain: boolean) {
    this.data = data;
    this.protocol = protocol;
    this.#connection = connection;
    this.#reportsDrain = reportsDrain;
  }

  get bufferedAmount(): number {
    return this.#connection.bufferedAmount;
  }

  sendText(text: string): void {
    this.#connection.sendText(typeof text === 'string' ? text : toDOMString(text, 'socket.sendText(): text'));
    if (this.#reportsDrain) this.#connection.awaitDrain();
  }

  sendBinary(bytes: BufferSource): void {
    this.#connection.sendBinary(toBytes(bytes, 'socket.sendBinary(): bytes'));
    if (this.#reportsDrain) this.#connection.awaitDrain();
  }

  close(code = 1000, reason = ''): void {
    const number = toEnforcedUnsigned(code, 0xffff, 'socket.close(): code');
    const text = toUSVString(reason, 'socket.close(): reason');
    if (!isSendableCode(number)) throw new RangeError(`socket.close(): ${number} is not a code that can be sent`);
    loadClosing().checkCloseReason(text, 'socket.close()');
    this.#connection.close(number, text);
  }
}

class Session implements Member {
  readonly #service: Service;
  readonly #handlers: WebSocketHandlers;
  readonly #connection: Connection;
  readonly #socket: Socket;
  #isOpen = false;
  #isFinishing = false;

  constructor(service: Service, handlers: WebSocketHandlers, connection: Connection, data: unknown, protocol: string) {
    this.#service = service;
    this.#handlers = handlers;
    this.#connection = connection;
    this.#socket = new Socket(connection, data, protocol, !!handlers.drain);
    connection.watch(
      (message: Message) => this.#call('message', typeof message === 'string' ? message : new Uint8Array(message)),
      (news) => this.#onNews(news),
    );
  }

  #call(name: HandlerName, first?: unknown, second?: unknown): void {
    try {
      const handlers = this.#handlers as Record<HandlerName, ((...args: unknown[]) => unknown) | undefined>;
      const result = handlers[name]?.(this.#socket, first, second);
      if (result instanceof Promise) result.catch((error) => this.#fail(name, error));
    } catch (error) {
      this.#fail(name, error);
    }
  }

  #fail(name: HandlerName, error: unknown): void {
    this.#connection.close(INTERNAL_ERROR, '');
    logError(`websocket.${name}`, error);
  }

  #onNews({ kind, text, closeCode, failure }: WebSocketNews): void {
    if (kind === 'open') {
      this.#isOpen = true;
      this.#call('open');
      if (this.#isFinishing) this.finish();
    } else if (kind === 'drained') {
      this.#call('drain');
    } else if (kind === 'closed') {
      this.#service.remove(this);
      if (failure) this.#call('error', new Error(`WebSocket failed: ${failure.message}`));
      this.#call('close', closeCode, text);
    }
  }

  finish(): void {
    this.#isFinishing = true;
    if (this.#isOpen) this.#connection.close(GOING_AWAY, '');
  }

  abort(): void {
    this.#connection.abort();
  }
}

function listItems(headers: HeaderList, key: string): string[] {
  return (headers.get(key)?.split(',') ?? []).map(trimWhitespace).filter((item) => item !== '');
}

/** Leaves the choice in `reply`. */
function chooseProtocol(request: HeaderList, reply: HeaderList): string {
  const offered = listItems(request, 'sec-websocket-protocol');
  const chosen = reply.get('sec-websocket-protocol') ?? offered[0] ?? '';
  if (chosen && !offered.includes(chosen)) {
    throw new TypeError(`server.upgrade(): the client did not offer the subprotocol ${JSON.stringify(chosen)}`);
  }
  if (chosen) reply.set('Sec-WebSocket-Protocol', chosen);
  else reply.delete('sec-websocket-protocol');
  return chosen;
}

export function upgrade(service: Service, exchange: Exchange, options: Dictionary): boolean {
  const { websocket } = service.settings;
  if (!websocket) throw new TypeError('server.upgrade(): the server has no websocket handlers');
  const { data, headers: given } = options;
  const reply = toHeaderList(given === undefined ? [] : given, 'server.upgrade()');
  for (const name of HANDSHAKE_HEADERS) reply.delete(name);

  const { head, connection } = exchange;
  const key = head.get('sec-websocket-key') ?? '';
  const isAsked = listItems(head, 'upgrade').some((item) => item.toLowerCase() === 'websocket');
  if (exchange.phase === 'answered') return false;
  if (!isAsked || head.get('sec-websocket-version') !== '13') {
    const refusal = createRefusal(426);
    refusal.append('Upgrade', 'websocket');
    refusal.append('Sec-WebSocket-Version', '13');
    exchange.extras.refusal = refusal;
    return false;
  }
  const protocol = chooseProtocol(head, reply);
  const isValid = head.method === 'GET' && KEY.test(key);
  const upgraded = isValid ? connection.native.upgrade(key, reply, websocket.limits) : undefined;
  if (!upgraded) {
    exchange.extras.refusal = createRefusal(400);
    return false;
  }
  exchange.phase = 'answered';
  service.add(new Session(service, websocket.handlers, upgraded, data, protocol));
  service.remove(connection);
  return true;
}

import { WebSocket as Connection, type WebSocketNews } from '../../native/sockets.idl.ts';
import type { URL } from '../../web/url/index.ts';
import {
  type BufferSource,
  type Dictionary,
  isObject,
  toDictionary,
  toDOMString,
  toSequence,
  toUSVString,
  wrongType,
} from '../../web/webidl/index.ts';
import {
  ROUTE,
  refuseSecondOptions,
  toRequest,
  toSignal,
  WebSocket,
  type WebSocketOptions,
  watchSignal,
} from '../../web/websocket/index.ts';
import { asBytes } from '../arguments.ts';
import { CallbackSocket, type CurlSocketOptions, reportEnd, toSocketRoute } from './callback-socket.ts';
import { originOf } from './output.ts';

export interface CurlWebSocketOptions extends CurlSocketOptions, WebSocketOptions {}

const NORMAL_CLOSURE = 1000;

/** The route is made last, when no more of the script's code can change the tunnel. */
function withRoute(value: unknown, operation: string): Dictionary {
  const options = toDictionary(value, `${operation}: options`);
  return Object.create(options, { [ROUTE]: { value: (url: string) => toSocketRoute(options, url, operation) } });
}

function toProtocols(value: unknown, place: string): string[] {
  if (value === undefined || value === null) return [];
  return isObject(value) ? toSequence(value, toDOMString, place) : [toDOMString(value, place)];
}

/** A WebSocket client with callbacks in place of events. */
export class CurlWebSocket extends CallbackSocket<string | Uint8Array> {
  readonly #connection: Connection;
  readonly #url: string;
  readonly #leaveSignal: (() => void) | undefined;
  #state: 'opening' | 'open' | 'closing' | 'given up' = 'opening';

  constructor(
    url: string | URL,
    protocols: Iterable<string> | string | undefined = undefined,
    options: CurlWebSocketOptions | undefined = undefined,
  ) {
    super();
    const operation = 'CurlWebSocket()';
    const text = toUSVString(url, `${operation}: url`);
    const offered = toProtocols(protocols ?? options?.protocols, `${operation}: protocols`);
    const given = withRoute(options, operation);
    const signal = toSignal(given, operation);
    const request = toRequest(text, offered, given, operation);
    this.#url = request.url;
    this.#connection = new Connection(request);
    this.#connection.watch(
      (message) => this.onmessage?.(typeof message === 'string' ? message : new Uint8Array(message)),
      (news) => this.#onNews(news),
    );
    this.#leaveSignal = watchSignal(signal, () => this.close());
  }

  /** Extension. The bytes given to `send()` that have not been handed to the system. */
  get bufferedAmount(): number {
    return this.#connection.bufferedAmount;
  }

  /** Queues a message. It throws unless the socket is open. */
  send(data: string | BufferSource): void {
    const content = typeof data === 'string' ? data : asBytes(data);
    if (content === undefined) throw wrongType('CurlWebSocket.send(): data', 'a string or a Uint8Array', data);
    if (this.#state !== 'open') throw new TypeError('CurlWebSocket.send(): the socket is not open');
    if (typeof content === 'string') this.#connection.sendText(content);
    else this.#connection.sendBinary(content);
    this.#connection.awaitDrain();
  }

  /** Extension. Stops reading, which holds the peer back. */
  pause(): void {
    this.#connection.setPaused(this.#state !== 'closing');
  }

  resume(): void {
    this.#connection.setPaused(false);
  }

  /** Closes after the messages that are queued. */
  close(): void {
    if (this.#state === 'opening') this.#state = 'given up';
    else if (this.#state === 'open') this.#state = 'closing';
    this.#connection.setPaused(false);
    this.#connection.close(NORMAL_CLOSURE, '');
  }

  #onNews({ kind, failure }: WebSocketNews): void {
    this.#leaveSignal?.();
    if (kind === 'open') {
      this.#state = 'open';
      this.onopen?.();
    } else if (kind === 'drained') {
      this.ondrain?.();
    } else if (kind === 'closed') {
      const isWanted = this.#state === 'given up';
      this.#state = 'closing';
      reportEnd(this, `The WebSocket to ${originOf(this.#url)}`, isWanted ? undefined : failure);
    }
  }
}

/** The standard WebSocket, through the tunnel if one is set. */
export class TunnelledWebSocket extends WebSocket {
  constructor(
    url: string | URL,
    protocols: Iterable<string> | string | undefined = undefined,
    options: CurlWebSocketOptions | undefined = undefined,
  ) {
    // The base class would take an object in that place for its options, and so pass over the tunnel.
    const areOptions = isObject(protocols) && !(Symbol.iterator in protocols);
    if (areOptions && options !== protocols) refuseSecondOptions(options, 'WebSocket()');
    const given = withRoute(areOptions ? protocols : options, 'WebSocket()');
    super(
      url,
      toProtocols(areOptions ? given.protocols : (protocols ?? given.protocols), 'WebSocket(): protocols'),
      given,
    );
  }
}
Object.defineProperty(TunnelledWebSocket, 'name', { value: 'WebSocket' });

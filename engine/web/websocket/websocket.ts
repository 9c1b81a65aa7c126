import { WebSocket as Connection, type Message, type WebSocketNews } from '../../native/sockets.idl.ts';
import type { Blob } from '../blob/index.ts';
import { DOMException } from '../dom-exception.ts';
import { CloseEvent, createMessageEvent, ErrorEvent, type MessageEvent } from '../event-types.ts';
import { defineEventHandlers, type EventHandler, EventTarget, fireEvent } from '../events/index.ts';
import type { URL } from '../url/index.ts';
import {
  type BufferSource,
  createSlot,
  type Dictionary,
  defineInterface,
  implementsInterface,
  isBufferSource,
  isObject,
  requireArguments,
  toBytes,
  toClamped,
  toDOMString,
  toSequenceIfIterable,
  toUSVString,
} from '../webidl/index.ts';
import { toCloseCode } from './closing.ts';
import { refuseSecondOptions, toRequest, toSignal, type WebSocketOptions, watchSignal } from './connect.ts';
import { createWebSocketError } from './error.ts';

export type BinaryType = 'arraybuffer' | 'blob';

interface State {
  connection: Connection;
  url: string;
  origin: string;
  protocol: string;
  readyState: number;
  binaryType: BinaryType;
  leaveSignal?: () => void;
}

const CONNECTING = 0;
const OPEN = 1;
const CLOSING = 2;
const CLOSED = 3;

const NO_OPTIONS: Dictionary = Object.create(null);

const slot = createSlot<State>('WebSocket');
const loadBlobs = () => require('../blob/index.ts') as typeof import('../blob/index.ts');

function toProtocols(value: unknown, place: string): string[] {
  if (value === undefined) return [];
  return (isObject(value) && toSequenceIfIterable(value, toDOMString, place)) || [toDOMString(value, place)];
}

function isOptions(value: unknown): value is Dictionary {
  return isObject(value) && !(Symbol.iterator in value);
}

function onMessage(target: WebSocket, state: State, message: Message): void {
  const isBlob = typeof message !== 'string' && state.binaryType === 'blob';
  const data = isBlob ? loadBlobs().createBlob([new Uint8Array(message)], '') : message;
  fireEvent(target, createMessageEvent(data, state.origin));
}

function onNews(target: WebSocket, state: State, { kind, text, closeCode, failure }: WebSocketNews): void {
  state.leaveSignal?.();
  if (kind === 'open') {
    state.readyState = OPEN;
    state.protocol = text;
    fireEvent(target, 'open');
  } else if (kind === 'closing') {
    state.readyState = CLOSING;
  } else if (kind === 'closed') {
    state.readyState = CLOSED;
    if (failure) {
      const error = createWebSocketError(failure, { code: closeCode, reason: text });
      fireEvent(target, new ErrorEvent('error', { error, message: error.message }));
    }
    fireEvent(target, new CloseEvent('close', { code: closeCode, reason: text, wasClean: !failure }));
  }
}

function close(state: State, code: number, reason: string): void {
  state.connection.close(code, reason);
  if (state.readyState !== CLOSED) state.readyState = CLOSING;
}

/** A WebSocket client. It keeps the event loop alive until it has closed. @global */
export class WebSocket extends EventTarget {
  declare static readonly CONNECTING: 0;
  declare static readonly OPEN: 1;
  declare static readonly CLOSING: 2;
  declare static readonly CLOSED: 3;
  declare readonly CONNECTING: 0;
  declare readonly OPEN: 1;
  declare readonly CLOSING: 2;
  declare readonly CLOSED: 3;

  declare onopen: EventHandler;
  /** Its `data` is a string, or what `binaryType` says. */
  declare onmessage: EventHandler<MessageEvent<string | Blob | ArrayBuffer>>;
  /** Its `message` names the cause. A `close` event follows. */
  declare onerror: EventHandler<ErrorEvent>;
  declare onclose: EventHandler<CloseEvent>;

  /** Extension: options may stand in place of the subprotocols, or after them. */
  constructor(
    url: string | URL,
    protocols: string | Iterable<string> | WebSocketOptions | undefined = undefined,
    options: WebSocketOptions | undefined = undefined,
  ) {
    requireArguments(arguments.length, 1, 'WebSocket()');
    super();
    const text = toUSVString(url, 'WebSocket(): url');
    const given = isOptions(protocols) ? protocols : isOptions(options) ? options : NO_OPTIONS;
    if (given === protocols && options !== protocols) refuseSecondOptions(options, 'WebSocket()');
    const signal = toSignal(given, 'WebSocket()');
    const offered = protocols === undefined || given === protocols ? given.protocols : protocols;
    const request = toRequest(text, toProtocols(offered, 'WebSocket(): protocols'), given, 'WebSocket()');
    const state: State = {
      connection: new Connection(request),
      url: request.url,
      origin: request.url.replace(/^(wss?:\/\/)(?:[^/@]*@)?([^/]*).*/, '$1$2'),
      protocol: '',
      readyState: CONNECTING,
      binaryType: 'blob',
    };
    slot.set(this, state);
    state.connection.watch(
      (message) => onMessage(this, state, message),
      (news) => onNews(this, state, news),
    );
    state.leaveSignal = watchSignal(signal, () => close(state, 0, ''));
  }

  get url(): string {
    return slot.get(this, 'url').url;
  }

  get readyState(): number {
    return slot.get(this, 'readyState').readyState;
  }

  /** The bytes given to `send()` that have not been handed to the system. */
  get bufferedAmount(): number {
    return slot.get(this, 'bufferedAmount').connection.bufferedAmount;
  }

  /** Always empty: none is offered. */
  get extensions(): string {
    slot.get(this, 'extensions');
    return '';
  }

  /** The subprotocol that the server chose. */
  get protocol(): string {
    return slot.get(this, 'protocol').protocol;
  }

  get binaryType(): BinaryType {
    return slot.get(this, 'binaryType').binaryType;
  }

  set binaryType(value: BinaryType) {
    const state = slot.get(this, 'binaryType');
    const type = toDOMString(value, 'WebSocket.binaryType');
    if (type === 'blob' || type === 'arraybuffer') state.binaryType = type;
  }

  /** Queues a message. Once closing has begun, it only adds to `bufferedAmount`. */
  send(data: string | BufferSource | Blob): void {
    const state = slot.get(this, 'send');
    const content = typeof data === 'string' ? data : toContent(arguments.length, data);
    if (state.readyState === CONNECTING) {
      throw new DOMException('WebSocket.send(): the connection is not open yet', 'InvalidStateError');
    }
    if (typeof content === 'string') state.connection.sendText(content);
    else state.connection.sendBinary(content);
  }

  /** Closes after the messages that are queued. `code` is 1000, or 3000 to 4999; `reason` is at most 123 bytes. */
  close(code: number | undefined = undefined, reason: string | undefined = undefined): void {
    const state = slot.get(this, 'close');
    const number = code === undefined ? undefined : toClamped(code, 0, 0xffff, 'WebSocket.close(): code');
    const text = reason === undefined ? '' : toUSVString(reason, 'WebSocket.close(): reason');
    close(state, toCloseCode(number, text, 'WebSocket.close()'), text);
  }
}
defineEventHandlers(WebSocket.prototype, ['open', 'error', 'close', 'message']);
defineInterface(WebSocket, { constants: { CONNECTING, OPEN, CLOSING, CLOSED } });

/** A Blob's bytes are at hand, so it keeps its place among the other messages without a queue. */
function toContent(argumentCount: number, data: unknown): string | Uint8Array {
  requireArguments(argumentCount, 1, 'WebSocket.send()');
  if (isBufferSource(data)) return toBytes(data, 'WebSocket.send(): data');
  if (implementsInterface(data, 'Blob')) return loadBlobs().blobBytes(data as Blob);
  return toDOMString(data, 'WebSocket.send(): data');
}

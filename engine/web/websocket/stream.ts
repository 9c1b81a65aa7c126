import { WebSocket as Connection, type Failure, type Message, type WebSocketNews } from '../../native/sockets.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { type AbortSignal, addAbortAlgorithm, toAbortSignal } from '../events/index.ts';
import type { Pacer } from '../pacer.ts';
import type {
  ReadableStream,
  ReadableStreamDefaultController,
  WritableStream,
  WritableStreamDefaultController,
} from '../streams.ts';
import type { URL } from '../url/index.ts';
import {
  type BufferSource,
  createHandledPromise,
  createSlot,
  defineInterface,
  isBufferSource,
  requireArguments,
  toBytes,
  toDictionary,
  toDOMString,
  toOptional,
  toSequence,
  toUSVString,
} from '../webidl/index.ts';
import { toRequest, type WebSocketOptions } from './connect.ts';
import { createWebSocketError, errorSlot, type Farewell, toFarewell, type WebSocketCloseInfo } from './error.ts';

export interface WebSocketStreamOptions extends WebSocketOptions {
  protocols?: Iterable<string>;
}

export interface WebSocketOpenInfo {
  /** While a message waits here, no more is read from the server. */
  readable: ReadableStream<string | Uint8Array>;
  /** A write waits while the server is behind. */
  writable: WritableStream<string | BufferSource>;
  extensions: string;
  protocol: string;
}

/** Smaller writes are gathered, and resolve at once. */
const HIGH_WATER = 64 * 1024;

/** Empty messages add nothing to `bufferedAmount`, but do take memory, so a write also waits after this many. */
const MAX_EMPTY_MESSAGES = 4096;

/** A server that has begun to close need not read any more. The code is libcurl's for a failure to send. */
const WRITE_CUT_SHORT: Failure = {
  code: 55,
  codeName: '',
  message: 'the server closed during a write',
  isDenied: false,
};

const NO_FAREWELL: Farewell = { code: 0, reason: '' };

class Session {
  readonly opened = createHandledPromise<WebSocketOpenInfo>();
  readonly closed = createHandledPromise<Required<WebSocketCloseInfo>>();
  readonly url: string;
  #connection: Connection | undefined;
  #leaveSignal: (() => void) | undefined;
  #source: ReadableStreamDefaultController<string | Uint8Array> | undefined;
  #sink: WritableStreamDefaultController | undefined;
  #pendingWrite: PromiseWithResolvers<void> | undefined;
  #emptyCount = 0;
  #isClosing = false;
  #isPeerClosing = false;

  constructor(url: string) {
    this.url = url;
  }

  start(connection: Connection, signal: AbortSignal | undefined): void {
    this.#connection = connection;
    this.#leaveSignal = signal && addAbortAlgorithm(signal, (reason) => this.abort(reason));
    connection.watch(
      (message) => this.#onMessage(message),
      (news) => this.#onNews(news),
    );
  }

  abort(reason: unknown): void {
    this.opened.reject(reason);
    this.closed.reject(reason);
    this.close(NO_FAREWELL);
  }

  close({ code, reason }: Farewell): void {
    this.#isClosing = true;
    this.#connection?.close(code, reason);
  }

  #onMessage(message: Message): void {
    const source = this.#source;
    source?.enqueue(typeof message === 'string' ? message : new Uint8Array(message));
    if (source && (source.desiredSize ?? 0) <= 0) this.#connection?.setPaused(true);
  }

  #onNews(news: WebSocketNews): void {
    if (news.kind === 'open') {
      this.#leaveSignal?.();
      this.opened.resolve({ extensions: '', protocol: news.text, ...this.#createStreams() });
    } else if (news.kind === 'drained') {
      if (this.#isPeerClosing) return;
      this.#pendingWrite?.resolve();
      this.#pendingWrite = undefined;
    } else if (news.kind === 'closing') {
      this.#isClosing = this.#isPeerClosing = true;
    } else {
      this.#onClosed(news);
    }
  }

  #onClosed({ closeCode, text: reason, ...news }: WebSocketNews): void {
    const failure = news.failure ?? (this.#isPeerClosing && this.#pendingWrite ? WRITE_CUT_SHORT : undefined);
    this.#leaveSignal?.();
    const closedError = new DOMException('the WebSocket is closed', 'InvalidStateError');
    this.#pendingWrite?.reject(closedError);
    if (failure) {
      const error = createWebSocketError(failure, { code: closeCode, reason });
      this.#source?.error(error);
      this.#sink?.error(this.#pendingWrite ? closedError : error);
      this.opened.reject(error);
      this.closed.reject(error);
    } else {
      this.#source?.close();
      this.#sink?.error(closedError);
      this.closed.resolve({ closeCode, reason });
    }
    this.#source = undefined;
  }

  #write(chunk: unknown, pacer: Pacer): Promise<void> | undefined {
    const connection = this.#connection as Connection;
    const place = 'WebSocketStream: the chunk';
    const message = isBufferSource(chunk) ? toBytes(chunk, place) : toDOMString(chunk, place);
    if (typeof message === 'string') connection.sendText(message);
    else connection.sendBinary(message);
    const { length } = message;
    const isFull =
      connection.bufferedAmount >= HIGH_WATER || (length === 0 && ++this.#emptyCount >= MAX_EMPTY_MESSAGES);
    // Once closing has begun the message is dropped, and the write rejects at the end.
    if (!this.#isClosing && !isFull) return pacer.isDue(length) ? pacer.pause() : undefined;
    this.#emptyCount = 0;
    if (!this.#isClosing) connection.awaitDrain();
    this.#pendingWrite = Promise.withResolvers();
    return this.#pendingWrite.promise;
  }

  #createStreams(): Pick<WebSocketOpenInfo, 'readable' | 'writable'> {
    const streams = require('../streams.ts') as typeof import('../streams.ts');
    const pacer = new (require('../pacer.ts') as typeof import('../pacer.ts')).Pacer();
    const closeFor = (reason: unknown): void => this.close(errorSlot.find(reason) ?? NO_FAREWELL);
    const readable = new streams.ReadableStream<string | Uint8Array>({
      start: (controller) => {
        this.#source = controller;
      },
      pull: () => this.#connection?.setPaused(false),
      cancel: (reason) => {
        this.#source = undefined;
        closeFor(reason);
      },
    });
    const writable = new streams.WritableStream<string | BufferSource>({
      start: (controller) => {
        this.#sink = controller;
        // The stream would call abort() only after a write that may never end.
        controller.signal.addEventListener('abort', () => closeFor(controller.signal.reason));
      },
      write: (chunk) => this.#write(chunk, pacer),
      close: async () => {
        this.close(NO_FAREWELL);
        await this.closed.promise;
      },
    });
    return { readable, writable };
  }
}

const slot = createSlot<Session>('WebSocketStream');

/** A WebSocket client as a pair of streams, with back-pressure both ways. @global */
export class WebSocketStream {
  constructor(url: string | URL, options: WebSocketStreamOptions | undefined = undefined) {
    const operation = 'WebSocketStream()';
    requireArguments(arguments.length, 1, operation);
    const text = toUSVString(url, `${operation}: url`);
    const given = toDictionary(options, `${operation}: options`);
    const toProtocols = (value: unknown, place: string) => toSequence(value, toUSVString, place);
    const protocols = toOptional(given.protocols, toProtocols, `${operation}: options.protocols`) ?? [];
    const signal = toOptional(given.signal, toAbortSignal, `${operation}: options.signal`);
    const request = toRequest(text, protocols, given, operation);
    const session = new Session(request.url);
    slot.set(this, session);
    if (signal?.aborted) session.abort(signal.reason);
    else session.start(new Connection(request), signal);
  }

  get url(): string {
    return slot.get(this, 'url').url;
  }

  /** Rejects with a `WebSocketError` when there is no connection to be had. */
  get opened(): Promise<WebSocketOpenInfo> {
    return slot.get(this, 'opened').opened.promise;
  }

  /** Rejects with a `WebSocketError` unless the closing handshake was completed. */
  get closed(): Promise<Required<WebSocketCloseInfo>> {
    return slot.get(this, 'closed').closed.promise;
  }

  close(closeInfo: WebSocketCloseInfo | undefined = undefined): void {
    slot.get(this, 'close').close(toFarewell(closeInfo, 'WebSocketStream.close()'));
  }
}
defineInterface(WebSocketStream);

import { type Failure, Socket } from '../../native/sockets.idl.ts';
import { parseUrl } from '../../native/url.idl.ts';
import { Pacer } from '../../web/pacer.ts';
import { clearTimeout, setTimeout } from '../../web/timers.ts';
import { type BufferSource, toDictionary, wrongType } from '../../web/webidl/index.ts';
import { toLimits, toPositive, toSignal, type WebSocketOptions, watchSignal } from '../../web/websocket/index.ts';
import { asBytes } from '../arguments.ts';
import { CallbackSocket, type CurlSocketOptions, reportEnd, toSocketRoute } from './callback-socket.ts';
import { TIMED_OUT } from './codes.ts';
import { originOf } from './output.ts';

export interface TLSSocketOptions
  extends CurlSocketOptions,
    Pick<WebSocketOptions, 'closeTimeout' | 'connectTimeout' | 'signal'> {}

const CHUNK_SIZE = 64 * 1024;

function toUrl(host: unknown, port: unknown): string {
  if (typeof host !== 'string') throw wrongType('TLSSocket(): host', 'a string', host);
  const number = typeof port === 'string' ? Number(port) : port;
  if (typeof number !== 'number' || !Number.isInteger(number) || number < 1 || number > 0xffff) {
    throw new TypeError(`TLSSocket(): port must be from 1 to 65535, got ${String(port)}`);
  }
  const literal = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host;
  const url = /^[^\s/\\?#@]+$/.test(host) ? parseUrl(`https://${literal}:${number}/`) : null;
  if (url !== null) return url;
  throw new TypeError(`TLSSocket(): ${JSON.stringify(host.slice(0, 100))} is no host name or IP address`);
}

/** A stream of bytes over TLS. */
export class TLSSocket extends CallbackSocket<Uint8Array> {
  readonly #socket: Socket;
  readonly #url: string;
  readonly #closeTimeout: number;
  readonly #leaveSignal: (() => void) | undefined;
  readonly #listener = () => this.#onNews();
  readonly #pacer = new Pacer();
  /** The one at `#sentCount` is with the socket, if `#isSending`. */
  #chunks: Uint8Array[] = [];
  #sentCount = 0;
  #isSending = false;
  #bufferedAmount = 0;
  #isPaused = false;
  #state: 'opening' | 'open' | 'closing' | 'closed' = 'opening';
  #closeTimer: number | undefined;

  constructor(host: string, port: number, options: TLSSocketOptions | undefined = undefined) {
    super();
    this.#url = toUrl(host, port);
    const place = 'TLSSocket(): options';
    const given = toDictionary(options, place);
    this.#closeTimeout = toLimits(given, place).closeTimeout;
    const connectTimeout = toPositive(given.connectTimeout, 0, `${place}.connectTimeout`);
    const signal = toSignal(given, 'TLSSocket()');
    this.#socket = Socket.connectWithCurl(this.#url, toSocketRoute(given, this.#url, 'TLSSocket()'), connectTimeout);
    this.#wake();
    this.#leaveSignal = watchSignal(signal, () => this.close());
  }

  /** Extension. The bytes given to `send()` that have not been handed to the system. */
  get bufferedAmount(): number {
    return this.#bufferedAmount;
  }

  /** Queues a copy of the bytes. It throws unless the socket is open. */
  send(data: BufferSource): void {
    const bytes = asBytes(data);
    if (!bytes) throw wrongType('TLSSocket.send(): data', 'a Uint8Array', data);
    if (this.#state !== 'open') throw new TypeError('TLSSocket.send(): the socket is not open');
    const chunks: Uint8Array[] = [];
    for (let start = 0; start < bytes.length; start += CHUNK_SIZE) chunks.push(bytes.slice(start, start + CHUNK_SIZE));
    for (const chunk of chunks) this.#chunks.push(chunk);
    this.#bufferedAmount += bytes.length;
    this.#wake();
  }

  /** Extension. Stops reading, which holds the peer back. */
  pause(): void {
    this.#isPaused = true;
    this.#socket.stopReading();
  }

  resume(): void {
    this.#isPaused = false;
    this.#wake();
  }

  /** Closes once what is queued has been sent. No more messages come. */
  close(): void {
    if (this.#state === 'opening') {
      this.#socket.close(false);
      setTimeout(() => this.#end());
    } else if (this.#state === 'open') {
      this.#restartCloseTimer();
      this.#wake();
    }
    if (this.#state !== 'closed') this.#state = 'closing';
  }

  #wake(): void {
    this.#socket.watch(this.#listener);
  }

  #restartCloseTimer(): void {
    clearTimeout(this.#closeTimer);
    const message = `closing stalled for the limit of ${this.#closeTimeout} ms`;
    const giveUp = () => this.#end({ code: TIMED_OUT, codeName: '', message, isDenied: false });
    this.#closeTimer = setTimeout(giveUp, this.#closeTimeout);
  }

  /** Each turn makes at most one call to the script, and makes it last, since it may throw. */
  #onNews(): void {
    if (this.#state === 'opening') this.#open();
    else if (this.#bufferedAmount > 0 && this.#sendChunks()) this.#onDrained();
    else if (this.#state === 'closing') this.#continueClosing();
    else if (!this.#isPaused || this.#socket.failure()) this.#receive();
  }

  #open(): void {
    const failure = this.#socket.failure();
    if (failure) {
      this.#end(failure);
      return;
    }
    this.#state = 'open';
    this.#leaveSignal?.();
    this.#wake();
    this.onopen?.();
  }

  /** True once all are out. After a failure they stay, while the peer's last bytes are read. */
  #sendChunks(): boolean {
    let isTurnOver = false;
    for (; this.#sentCount < this.#chunks.length && !isTurnOver; this.#sentCount++) {
      const { length } = this.#chunks[this.#sentCount];
      if (!this.#isSending) this.#socket.queue(this.#chunks[this.#sentCount]);
      this.#isSending = this.#socket.flush() !== 'done';
      if (this.#isSending) break;
      this.#bufferedAmount -= length;
      if (this.#state === 'closing') this.#restartCloseTimer();
      isTurnOver = this.#pacer.isDue(length);
    }
    if (isTurnOver) this.#wake();
    if (2 * this.#sentCount >= this.#chunks.length) {
      this.#chunks = this.#chunks.slice(this.#sentCount);
      this.#sentCount = 0;
    }
    return this.#bufferedAmount === 0;
  }

  #onDrained(): void {
    this.#wake();
    if (this.#state === 'open') this.ondrain?.();
  }

  #continueClosing(): void {
    const failure = this.#socket.failure();
    if (failure || this.#bufferedAmount === 0) this.#end(failure);
    // A peer that answers as it reads would otherwise stop reading.
    else if (this.#socket.read(CHUNK_SIZE) instanceof Uint8Array) this.#wake();
  }

  #receive(): void {
    const content = this.#socket.read(CHUNK_SIZE);
    if (content === true) {
      this.#end(this.#socket.failure());
    } else if (content) {
      this.#wake();
      this.onmessage?.(content);
    }
  }

  #end(failure?: Failure): void {
    this.#state = 'closed';
    this.#leaveSignal?.();
    this.#chunks = [];
    clearTimeout(this.#closeTimer);
    this.#socket.close(!failure);
    reportEnd(this, `The TLS socket to ${originOf(this.#url).slice('https://'.length)}`, failure);
  }
}

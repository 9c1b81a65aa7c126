/** A script's own transport: a class that acts like a WebSocket to a wsproxy server. */
import { encodeUtf8 } from '../../../native/encoding.idl.ts';
import type { Blob } from '../../../web/blob/index.ts';
import { clearTimeout, setTimeout } from '../../../web/timers.ts';
import { implementsInterface } from '../../../web/webidl/index.ts';
import { asBytes, typeName } from '../../arguments.ts';
import { BAD_RESPONSE, COULD_NOT_CONNECT, RECEIVE_ERROR } from '../codes.ts';
import { type Carrier, HIGH_WATER, type Link, tunnelFailure } from './link.ts';
import { closingFailure } from './wire.ts';

/** The part of WebSocket that a transport needs. Its `on...` members are set for it to call. */
export interface TransportSocket {
  send(data: ArrayBuffer): void;
  close(): void;
  /** Set to `'arraybuffer'`. */
  binaryType?: string;
  /** 1 straight after construction stands for the call of `onopen`. */
  readonly readyState?: number;
  /** Nothing is sent while this is high. */
  readonly bufferedAmount?: number;
  /** Extension. Called when messages come faster than they are read, and when there is room again. */
  pause?(): void;
  resume?(): void;
}

interface Handlers {
  onopen(): void;
  onmessage(event: { data: unknown }): void;
  onerror(event?: { message?: string }): void;
  onclose(event?: { code?: number; reason?: string }): void;
}

const OPEN = 1;

/** A WebSocket does not say when it has room. */
const POLL_MS = 2;

function toBytes(data: unknown): Uint8Array | undefined {
  if (typeof data === 'string') return encodeUtf8(data);
  if (!implementsInterface(data, 'Blob')) return asBytes(data);
  return (require('../../../web/blob/index.ts') as typeof import('../../../web/blob/index.ts')).blobBytes(data as Blob);
}

export class CustomCarrier implements Carrier {
  readonly closesWhenIdle = true;
  isOpen: boolean;
  readonly #link: Link;
  readonly #socket: TransportSocket;
  #poll: number | undefined;
  #isClosed = false;

  constructor(link: Link, Socket: new (url: string) => TransportSocket, url: string) {
    this.#link = link;
    this.#socket = new Socket(url);
    this.isOpen = this.#socket.readyState === OPEN;
    const handlers: Handlers = {
      onopen: () => {
        this.isOpen = true;
        link.pump();
      },
      onmessage: ({ data }) => {
        const bytes = toBytes(data);
        if (bytes) link.deliver(bytes);
        else link.end(tunnelFailure(BAD_RESPONSE, `the transport gave ${typeName(data)} as a message, not bytes`));
      },
      onerror: (event) => {
        const code = this.isOpen ? RECEIVE_ERROR : COULD_NOT_CONNECT;
        link.end(tunnelFailure(code, String(event?.message || 'the transport reported an error')));
      },
      onclose: (event) => {
        this.#isClosed = true;
        const early = tunnelFailure(COULD_NOT_CONNECT, 'the transport closed before it had opened');
        link.end(this.isOpen ? closingFailure(event?.code, event?.reason) : early);
      },
    };
    Object.assign(this.#socket, { binaryType: 'arraybuffer' }, handlers);
  }

  requestRoom(): boolean {
    if (!this.isOpen || !((this.#socket.bufferedAmount ?? 0) >= HIGH_WATER)) return this.isOpen;
    this.#poll ??= setTimeout(() => {
      this.#poll = undefined;
      this.#link.pump();
    }, POLL_MS);
    return false;
  }

  send(bytes: Uint8Array): void {
    this.#socket.send(bytes.buffer as ArrayBuffer);
  }

  /** A real WebSocket cannot be paused, so what comes from it is buffered. */
  setFull(isFull: boolean): void {
    if (isFull) this.#socket.pause?.();
    else this.#socket.resume?.();
  }

  close(): void {
    clearTimeout(this.#poll);
    if (!this.#isClosed) this.#socket.close();
  }
}

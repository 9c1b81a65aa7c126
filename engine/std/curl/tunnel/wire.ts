import type { Failure } from '../../../native/http.idl.ts';
import { WebSocket as Connection, type WebSocketNews } from '../../../native/sockets.idl.ts';
import { toRequest } from '../../../web/websocket/index.ts';
import { BAD_RESPONSE, RECEIVE_ERROR, toCurlCode } from '../codes.ts';
import { originOf } from '../output.ts';
import { HIGH_WATER, tunnelFailure } from './link.ts';

const NORMAL_CLOSURE = 1000;
const NO_STATUS = 1005;

export interface WireOwner {
  /** It has opened, or has room again. */
  onRoom(): void;
  onMessage(bytes: Uint8Array): void;
  /** The last call. */
  onClosed(failure: Failure | undefined): void;
}

/** The failure that a WebSocket's closing code stands for, if any. */
export function closingFailure(code: number | undefined, reason: string | undefined): Failure | undefined {
  if (!code || code === NORMAL_CLOSURE || code === NO_STATUS) return undefined;
  return tunnelFailure(RECEIVE_ERROR, `it was closed with the code ${code}${reason ? ` (${reason})` : ''}`);
}

/** A WebSocket to the proxy, for binary messages. */
export class Wire {
  readonly #connection: Connection;
  readonly #origin: string;
  #owner: WireOwner | undefined;
  #isOpen = false;

  /** In the background, it does not keep the loop alive. */
  constructor(url: string, isInBackground: boolean, owner: WireOwner) {
    this.#origin = originOf(url);
    this.#owner = owner;
    this.#connection = new Connection(toRequest(url, [], Object.create(null), 'libcurl.set_websocket()'));
    this.#connection.becomeTunnel(isInBackground);
    this.#connection.watch(
      (message) => {
        if (typeof message === 'string') this.fail('sent text, not bytes');
        else this.#owner?.onMessage(new Uint8Array(message));
      },
      (news) => this.#onNews(news),
    );
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** After false, the owner hears when there is room. */
  requestRoom(): boolean {
    if (this.#connection.bufferedAmount < HIGH_WATER) return this.#isOpen;
    this.#connection.awaitDrain();
    return false;
  }

  send(bytes: Uint8Array): void {
    this.#connection.sendBinary(bytes);
  }

  setPaused(isPaused: boolean): void {
    this.#connection.setPaused(isPaused && !!this.#owner);
  }

  /** After what is queued. The owner hears no more. */
  close(): void {
    this.#owner = undefined;
    this.#connection.setPaused(false);
    this.#connection.close(NORMAL_CLOSURE, '');
  }

  /** For a proxy that breaks its protocol. */
  fail(misdeed: string): void {
    this.#connection.abort();
    this.#end(tunnelFailure(BAD_RESPONSE, `${this.#origin} ${misdeed}`));
  }

  #end(failure: Failure | undefined): void {
    const owner = this.#owner;
    this.#owner = undefined;
    owner?.onClosed(failure);
  }

  #onNews({ kind, closeCode, text, failure }: WebSocketNews): void {
    if (kind === 'open' || kind === 'drained') {
      this.#isOpen = true;
      this.#owner?.onRoom();
    } else if (kind === 'closed' && failure) {
      this.#end(tunnelFailure(toCurlCode(failure), `${this.#origin}: ${failure.message}`, failure.isDenied));
    } else if (kind === 'closed') {
      this.#end(closingFailure(closeCode, text));
    }
  }
}

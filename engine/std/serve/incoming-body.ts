import type { HttpConnection } from '../../native/sockets.idl.ts';
import type { Chunk, Download } from '../../web/fetch/index.ts';
import { concatBytes } from '../../web/webidl/index.ts';

/** The client is held back while this much waits to be read. */
const HIGH_WATER = 256 * 1024;

/** A body that nobody wants is read this far to save the connection. */
const MAX_DISCARDED_SIZE = 1024 * 1024;

/** Many small pieces are joined, as each costs far more memory than its bytes. */
const MAX_LOOSE_PIECES = 1024;

/** A request's body as it arrives. Once it is all in, the connection may have moved on, and is left alone. */
export class IncomingBody implements Download {
  /** Set when a read failed by the client's fault: the error, and the status that answers it. */
  fault: { error: unknown; status: number } | undefined;
  readonly #connection: HttpConnection;
  readonly #maxSize: number;
  #pieces: Uint8Array[] = [];
  #looseCount = 0;
  #size = 0;
  #isAskedFor = false;
  #isCollected = false;
  #isPaused = false;
  #isReleased = false;
  #isComplete = false;
  #failure: { reason: unknown } | undefined;
  #onChange: (() => void) | undefined;
  #onAbort: ((reason: unknown) => void) | undefined;

  constructor(connection: HttpConnection, maxSize: number) {
    this.#connection = connection;
    this.#maxSize = maxSize;
  }

  push(bytes: Uint8Array, hasMore: boolean): void {
    this.#size += bytes.length;
    this.#isComplete = !hasMore;
    if (this.#failure) {
      if (hasMore && this.#size > MAX_DISCARDED_SIZE) this.#connection.finish();
      return;
    }
    this.#pieces.push(bytes);
    if (++this.#looseCount === MAX_LOOSE_PIECES) {
      this.#pieces.push(concatBytes(this.#pieces.splice(-MAX_LOOSE_PIECES)));
      this.#looseCount = 0;
    }
    this.#pace();
    this.#onChange?.();
  }

  #pace(): void {
    const isFull = this.#size >= HIGH_WATER && !this.#isCollected && !this.#failure;
    if (isFull && this.#isReleased && !this.#isAskedFor && !this.#isComplete) {
      this.abort(new TypeError("the request's body was discarded, since the response ended before it was read"));
      return;
    }
    if (isFull !== this.#isPaused && !this.#isComplete) this.#connection.setPaused(isFull);
    this.#isPaused = isFull;
  }

  #take(): Chunk {
    const pieces = this.#pieces;
    this.#pieces = [];
    this.#looseCount = 0;
    this.#size = 0;
    this.#pace();
    return pieces.length === 1 ? (pieces[0] as Chunk) : concatBytes(pieces);
  }

  async #waitUntil(isReady: () => boolean): Promise<void> {
    if (!this.#isAskedFor && !this.#isComplete && !this.#failure) this.#connection.askForBody();
    this.#isAskedFor = true;
    while (!this.#failure && !this.#isComplete && !isReady()) {
      await new Promise<void>((resolve) => {
        this.#onChange = resolve;
      });
    }
    if (this.#failure) throw this.#failure.reason;
  }

  async read(): Promise<Chunk | undefined> {
    await this.#waitUntil(() => this.#size > 0);
    return this.#size > 0 ? this.#take() : undefined;
  }

  async readAll(): Promise<Chunk> {
    this.#isCollected = true;
    this.#pace();
    await this.#waitUntil(() => this.#size > this.#maxSize);
    if (this.#size <= this.#maxSize) return this.#take();
    const error = new RangeError(`the request's body is larger than the limit of ${this.#maxSize} bytes`);
    this.fault = { error, status: 413 };
    this.abort(error);
    throw error;
  }

  onAbort(listener: (reason: unknown) => void): void {
    if (this.#failure) listener(this.#failure.reason);
    else this.#onAbort = listener;
  }

  abort(reason: unknown): void {
    if (this.#failure) return;
    this.#failure = { reason };
    this.#pieces = [];
    this.#take();
    this.#onChange?.();
    this.#onAbort?.(reason);
  }

  /** The response has been given. A body that nobody has asked for is kept only until it would hold the client back. */
  release(): void {
    this.#isReleased = true;
    this.#pace();
  }

  /** The connection has ended. */
  cut(reason: string): void {
    if (this.#isComplete || this.#failure) return;
    const error = new TypeError(`the request's body is incomplete: ${reason}`);
    this.fault = { error, status: 400 };
    this.abort(error);
  }
}

import type { HttpConnection } from '../../native/sockets.idl.ts';
import { toChunk } from '../../web/fetch/index.ts';
import { Pacer } from '../../web/pacer.ts';
import type { ReadableStreamDefaultReader } from '../../web/streams.ts';

/** More than this goes out in pieces, rather than be copied whole for each client. */
export const SLICE_SIZE = 256 * 1024;

export type OutgoingSource = Uint8Array | ReadableStreamDefaultReader<Uint8Array>;

/** Feeds a response's body to a connection, no faster than the client takes it. */
export class OutgoingBody {
  /** Until it has been written or stopped. The connection may then have moved on, and is left alone. */
  isActive = true;
  readonly #connection: HttpConnection;
  readonly #source: OutgoingSource;
  readonly #pacer = new Pacer();
  #resume: (() => void) | undefined;

  constructor(connection: HttpConnection, source: OutgoingSource) {
    this.#connection = connection;
    this.#source = source;
  }

  /** When it fails, it cuts the connection and rejects. */
  async run(): Promise<void> {
    const source = this.#source;
    try {
      if (source instanceof Uint8Array) await this.#writeSlices(source);
      else await this.#writeStream(source);
      if (this.isActive) this.#connection.end();
      this.isActive = false;
    } catch (error) {
      if (this.isActive) this.#connection.abort();
      this.stop(error);
      throw error;
    }
  }

  async #writeStream(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
    while (this.isActive) {
      const step = await reader.read();
      if (step.done) return;
      const chunk = toChunk(step.value);
      await (chunk.length > SLICE_SIZE ? this.#writeSlices(chunk) : this.#write(chunk));
    }
  }

  async #writeSlices(bytes: Uint8Array): Promise<void> {
    for (let start = 0; start < bytes.length && this.isActive; start += SLICE_SIZE) {
      const wait = this.#write(bytes.subarray(start, start + SLICE_SIZE));
      if (wait) await wait;
    }
  }

  /** Returns what to wait for before the next write, if anything. */
  #write(bytes: Uint8Array): Promise<void> | undefined {
    const { length } = bytes;
    if (length > 0 && this.isActive && this.#connection.write(bytes) !== 'ready') {
      return new Promise((resolve) => {
        this.#resume = resolve;
      });
    }
    return this.#pacer.isDue(length) ? this.#pacer.pause() : undefined;
  }

  /** There is room for more. */
  resume(): void {
    this.#resume?.();
  }

  /** Tells a stream's source that no more is wanted. */
  stop(reason: unknown): void {
    if (!this.isActive) return;
    this.isActive = false;
    if (!(this.#source instanceof Uint8Array)) this.#source.cancel(reason).catch(() => {});
    this.resume();
  }
}

import type { HttpConnection } from '../../native/sockets.idl.ts';
import { toChunk } from '../../web/fetch/index.ts';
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
  #resume: (() => void) | undefined;

  constructor(connection: HttpConnection, source: OutgoingSource) {
    this.#connection = connection;
    this.#source = source;
  }

  /** When it fails, it cuts the connection and rejects. */
  async run(): Promise<void> {
    const source = this.#source;
    try {
      if (source instanceof Uint8Array) await this.#write(source);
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
      await this.#write(toChunk(step.value));
    }
  }

  async #write(bytes: Uint8Array): Promise<void> {
    for (let start = 0; start < bytes.length && this.isActive; start += SLICE_SIZE) {
      if (this.#connection.write(bytes.subarray(start, start + SLICE_SIZE)) === 'ready') continue;
      await new Promise<void>((resolve) => {
        this.#resume = resolve;
      });
    }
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

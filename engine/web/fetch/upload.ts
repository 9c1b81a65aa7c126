import type { Transfer } from '../../native/http.idl.ts';
import type { ReadableStream, ReadableStreamDefaultReader } from '../streams.ts';
import { toChunk } from './body.ts';
import { loadPacer } from './lazy.ts';

/** Feeds a stream to a transfer, no faster than the peer takes it. */
export class StreamUpload {
  readonly #transfer: Transfer;
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #resume: (() => void) | undefined;
  #isStopped = false;

  constructor(transfer: Transfer, stream: ReadableStream<Uint8Array>) {
    this.#transfer = transfer;
    this.#reader = stream.getReader();
  }

  /** Rejects when the stream fails. */
  async run(): Promise<void> {
    const transfer = this.#transfer;
    const pacer = new (loadPacer().Pacer)();
    for (;;) {
      const step = await this.#reader.read();
      if (this.#isStopped) return;
      if (step.done) return transfer.endUpload();
      const chunk = toChunk(step.value);
      transfer.write(chunk);
      if (pacer.isDue(chunk.length)) await pacer.pause();
      while (!this.#isStopped && transfer.uploadState() !== 'ready') {
        await new Promise<void>((resolve) => {
          this.#resume = resolve;
        });
      }
    }
  }

  /** The transfer may have room again. */
  resume(): void {
    this.#resume?.();
    this.#resume = undefined;
  }

  /** Tells the stream's source, unless it has ended, that no more is wanted. */
  stop(reason: unknown): void {
    this.#isStopped = true;
    this.#reader.cancel(reason).catch(() => {});
    this.resume();
  }
}

import { Coder } from '../native/compression.idl.ts';
import { Pacer } from './pacer.ts';
import {
  ReadableStream,
  type ReadableStreamDefaultController,
  WritableStream,
  type WritableStreamDefaultController,
} from './streams.ts';
import { type BufferSource, createSlot, defineInterface, requireArguments, toBytes, toEnum } from './webidl/index.ts';

/** `'deflate'` is the zlib format, and `'deflate-raw'` has no header or checksum. */
export type CompressionFormat = 'brotli' | 'deflate' | 'deflate-raw' | 'gzip';

const FORMATS: readonly CompressionFormat[] = ['brotli', 'deflate', 'deflate-raw', 'gzip'];

/** Keeps each native call short, so that deadlines hold. */
const LARGEST_INPUT_STEP = 256 * 1024;
const LARGEST_QUEUE = 1024 * 1024;

/** Not a TransformStream, which would expand a whole chunk at once: a few kilobytes can hold gigabytes. */
class CodingPair {
  readonly readable: ReadableStream<Uint8Array>;
  readonly writable: WritableStream<BufferSource>;
  readonly #interfaceName: string;
  readonly #format: CompressionFormat;
  readonly #coder: Coder;
  readonly #pacer = new Pacer();
  #source!: ReadableStreamDefaultController<Uint8Array>;
  #sink!: WritableStreamDefaultController;
  #wake: (() => void) | undefined;
  #cancellation: { reason: unknown } | undefined;

  constructor(interfaceName: string, format: unknown, isCompressing: boolean) {
    this.#interfaceName = interfaceName;
    this.#format = toEnum(format, FORMATS, `${interfaceName}(): format`);
    this.#coder = new Coder(this.#format, isCompressing);
    this.readable = new ReadableStream<Uint8Array>(
      {
        start: (controller): void => {
          this.#source = controller;
        },
        pull: () => this.#wake?.(),
        cancel: (reason: unknown): void => {
          this.#cancellation = { reason };
          this.#sink.error(reason);
          this.#wake?.();
        },
      },
      { highWaterMark: LARGEST_QUEUE, size: (chunk) => chunk.length },
    );
    this.writable = new WritableStream<BufferSource>({
      start: (controller): void => {
        this.#sink = controller;
      },
      write: (chunk) => this.#feed(chunk, false),
      close: () => this.#feed(new Uint8Array(0), true),
      abort: (reason: unknown) => this.#source.error(reason),
    });
  }

  async #feed(chunk: unknown, isLast: boolean): Promise<void> {
    try {
      // A copy, since scripts run between the steps and could change the chunk.
      let input = toBytes(chunk, `${this.#interfaceName}: chunk`).slice();
      for (let isDone = false; !isDone; ) {
        if ((this.#source.desiredSize ?? 0) <= 0) await this.#waitForRoom();
        const { output, read, state } = this.#coder.run(input.subarray(0, LARGEST_INPUT_STEP), isLast);
        input = input.subarray(read);
        if (output.length > 0) this.#source.enqueue(output);
        if (state === 'corrupt') throw this.#badData('is corrupt');
        if (state === 'complete' && input.length > 0) throw this.#badData('has more bytes after its end');
        if (state === 'hungry' && isLast) throw this.#badData('is cut short');
        isDone = state !== 'full' && input.length === 0;
        if (this.#pacer.isDue(read + output.length)) await this.#pause();
      }
      if (isLast) this.#source.close();
    } catch (error) {
      this.#source.error(error);
      throw error;
    }
  }

  async #waitForRoom(): Promise<void> {
    if (!this.#cancellation) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#cancellation) throw this.#cancellation.reason;
  }

  async #pause(): Promise<void> {
    await this.#pacer.pause();
    if (this.#cancellation) throw this.#cancellation.reason;
  }

  #badData(problem: string): TypeError {
    return new TypeError(`${this.#interfaceName}: the ${this.#format} data ${problem}`);
  }
}

const compressionSlot = createSlot<CodingPair>('CompressionStream');
const decompressionSlot = createSlot<CodingPair>('DecompressionStream');

/** Compresses a stream of bytes. @global */
export class CompressionStream {
  constructor(format: CompressionFormat) {
    requireArguments(arguments.length, 1, 'CompressionStream()');
    compressionSlot.set(this, new CodingPair('CompressionStream', format, true));
  }

  get readable(): ReadableStream<Uint8Array> {
    return compressionSlot.get(this, 'readable').readable;
  }

  get writable(): WritableStream<BufferSource> {
    return compressionSlot.get(this, 'writable').writable;
  }
}
defineInterface(CompressionStream);

/** Decompresses a stream of bytes, as fast as it is read. Bad data fails both sides with a TypeError. @global */
export class DecompressionStream {
  constructor(format: CompressionFormat) {
    requireArguments(arguments.length, 1, 'DecompressionStream()');
    decompressionSlot.set(this, new CodingPair('DecompressionStream', format, false));
  }

  get readable(): ReadableStream<Uint8Array> {
    return decompressionSlot.get(this, 'readable').readable;
  }

  get writable(): WritableStream<BufferSource> {
    return decompressionSlot.get(this, 'writable').writable;
  }
}
defineInterface(DecompressionStream);

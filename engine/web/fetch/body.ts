/**
 * A request's or a response's body. Most are text or a download that is read once, whole, so a message holds that content
 * as it is. A Body is made around it when something needs more, and has a stream only once a script asks for one.
 */
import { encodeUtf8 } from '../../native/encoding.idl.ts';
import type { HeaderList } from '../../native/records.idl.ts';
import type { Blob } from '../blob/index.ts';
import type { AbortSignal } from '../events/index.ts';
import type { ReadableStream } from '../streams.ts';
import { concatBytes, wrongType } from '../webidl/index.ts';
import { loadBlobs, loadPacer, loadStreams } from './lazy.ts';

/** Content that can be read again. Nothing writes to the bytes, and a string is well formed. */
export type BodySource = string | Uint8Array | Blob;

export type Chunk = Uint8Array<ArrayBuffer>;

/** Content that arrives once. One read at a time, and what it gives is the reader's to keep. */
export interface Download {
  /** Undefined at the end. */
  read(): Chunk | undefined | Promise<Chunk | undefined>;
  /** With `wantsText`, it may decode the bytes as UTF-8, and then drops a byte order mark. */
  readAll(wantsText: boolean): Chunk | string | Promise<Chunk | string>;
  abort(reason: unknown): void;
  /** Has `listener` told of an abort, even between reads. */
  onAbort(listener: (reason: unknown) => void): void;
}

/** Stands in for content that was read before it had a Body. */
export const TAKEN: unique symbol = Symbol('taken');

export type MessageBody = Body | string | Download | typeof TAKEN | null;

/** What requests and responses share. */
export interface Message {
  readonly head: HeaderList;
  body: MessageBody;
}

export function sourceBytes(source: BodySource): Uint8Array {
  if (typeof source === 'string') return encodeUtf8(source);
  return source instanceof Uint8Array ? source : loadBlobs().blobBytes(source);
}

export function withoutByteOrderMark(text: string): string {
  return text[0] === '\ufeff' ? text.slice(1) : text;
}

export function toChunk(value: unknown): Uint8Array {
  if (!(value instanceof Uint8Array)) throw wrongType("a chunk of the body's stream", 'a Uint8Array', value);
  return value;
}

function ignore(): void {}

function streamOfSource(source: BodySource): ReadableStream<Uint8Array> {
  const { blobStream, createBlob } = loadBlobs();
  const isBlob = typeof source === 'object' && !(source instanceof Uint8Array);
  return blobStream(isBlob ? source : createBlob([sourceBytes(source)], ''));
}

/** A compressed download can give chunks without end and never wait for the network. */
function pacedReader(download: Download): Download['read'] {
  const pacer = new (loadPacer().Pacer)();
  return () => {
    const chunk = download.read();
    return chunk instanceof Uint8Array && pacer.isDue(chunk.length) ? pacer.pause().then(() => chunk) : chunk;
  };
}

function streamOfDownload(download: Download): ReadableStream<Uint8Array> {
  const read = pacedReader(download);
  return new (loadStreams().ReadableStream)({
    type: 'bytes',
    start(controller): void {
      download.onAbort((reason) => controller.error(reason));
    },
    async pull(controller): Promise<void> {
      const chunk = await read();
      if (chunk) return controller.enqueue(chunk);
      controller.close();
      controller.byobRequest?.respond(0);
    },
    cancel(reason): void {
      download.abort(reason);
    },
  });
}

function readStream<Value, Context>(
  stream: ReadableStream<Uint8Array>,
  convert: (bytes: Chunk, context: Context) => Value,
  context: Context,
): Promise<Value> {
  const chunks: Chunk[] = [];
  const reading = loadStreams().readAllChunks(stream, (chunk) => {
    // Copied at once, since a source may fill the same buffer again.
    const copy = new Uint8Array(toChunk(chunk));
    const { length } = copy;
    if (length > 0) chunks.push(copy);
    return length;
  });
  return reading.then(() => convert(chunks.length === 1 ? chunks[0] : concatBytes(chunks), context));
}

export function readDownload<Value, Context>(
  download: Download,
  convert: (content: BodySource, context: Context) => Value,
  context: Context,
  wantsText: boolean,
): Value | Promise<Value> {
  const content = download.readAll(wantsText);
  if (typeof content === 'string' || !(content instanceof Promise)) return convert(content, context);
  return content.then((all) => convert(all, context));
}

export class Body {
  readonly source: BodySource | undefined;
  #download: Download | undefined;
  #stream: ReadableStream<Uint8Array> | undefined;
  /** Whether its content was had without the stream. */
  #isTaken = false;

  /** Takes one of the three. */
  constructor(source?: BodySource, download?: Download, stream?: ReadableStream<Uint8Array>) {
    this.source = source;
    this.#download = download;
    this.#stream = stream;
  }

  get stream(): ReadableStream<Uint8Array> {
    if (this.#stream) return this.#stream;
    const download = this.#isTaken ? undefined : this.#download;
    this.#stream = download ? streamOfDownload(download) : streamOfSource(this.#isTaken ? '' : (this.source ?? ''));
    if (this.#isTaken) this.#stream.getReader().read();
    return this.#stream;
  }

  /** In bytes, for a body that has a source. */
  get size(): number {
    const { source = '' } = this;
    return typeof source === 'object' && !(source instanceof Uint8Array) ? source.size : sourceBytes(source).length;
  }

  get isUsed(): boolean {
    return this.#isTaken || (!!this.#stream && loadStreams().isDisturbed(this.#stream));
  }

  checkUsable(operation: string): void {
    if (!this.#isTaken && !this.#stream) return;
    if (this.isUsed) throw new TypeError(`${operation}: the body has already been read`);
    if (this.#stream?.locked) throw new TypeError(`${operation}: the body's stream is locked to a reader`);
  }

  /** Marks a usable body as read, when its content is about to be had without the stream. Returns `source`. */
  take(): BodySource | undefined {
    this.#isTaken = true;
    this.#stream?.getReader();
    return this.source;
  }

  /**
   * Reads all of a usable body. Bytes are `convert`'s to keep unless they are `source`. With `wantsText`, a string
   * comes without its byte order mark, and a download may give one in place of bytes.
   */
  consume<Value, Context>(
    convert: (content: BodySource, context: Context) => Value,
    context: Context,
    wantsText: boolean,
  ): Value | Promise<Value> {
    const download = this.#download;
    if (this.source === undefined && !download) return readStream(this.stream, convert, context);
    const source = this.take();
    if (source === undefined) return readDownload(download as Download, convert, context, wantsText);
    return convert(wantsText && typeof source === 'string' ? withoutByteOrderMark(source) : source, context);
  }

  /** Reads a usable body that no script has seen, piece by piece. */
  takeReader(): () => Uint8Array | undefined | Promise<Uint8Array | undefined> {
    const source = this.take();
    if (this.#download) return pacedReader(this.#download);
    const pieces = [sourceBytes(source ?? '')].filter((bytes) => bytes.length > 0);
    return () => pieces.pop();
  }

  /** Moves a usable body's content to a new one. `isFinal` says that no script will see that one. */
  move(isFinal: boolean): Body {
    if (this.source !== undefined) return new Body(this.take());
    // First, since a body that is marked as taken makes only an empty stream.
    const { stream } = this;
    this.#isTaken = isFinal;
    const moved = isFinal
      ? stream
      : stream.pipeThrough<ReadableStream<Uint8Array>>(new (loadStreams().TransformStream)());
    return new Body(undefined, undefined, moved);
  }

  clone(): Body {
    if (this.source !== undefined) return new Body(this.source);
    const [first, second] = this.stream.tee();
    this.#download = undefined;
    this.#stream = first;
    return new Body(undefined, undefined, second);
  }

  /** Tells the stream's source that nobody will read it. */
  cancel(reason: unknown): void {
    this.#stream?.cancel(reason).catch(ignore);
  }
}

/** The message's Body, which it keeps from now on. */
export function bodyOf(message: Message): Body | null {
  const { body } = message;
  if (body === null || body instanceof Body) return body;
  const made = typeof body === 'object' ? new Body(undefined, body) : new Body(body === TAKEN ? '' : body);
  if (body === TAKEN) made.take();
  message.body = made;
  return made;
}

/** Content that is all here, but that an abort still takes away, as it would from the network. */
export function createAbortableBody(source: BodySource, signal: AbortSignal | undefined): MessageBody {
  if (!signal) return new Body(source);
  let isRead = false;
  const readAll = (): Chunk => {
    signal.throwIfAborted();
    const bytes = new Uint8Array(sourceBytes(isRead ? '' : source));
    isRead = true;
    return bytes;
  };
  const read = (): Chunk | undefined => {
    const bytes = readAll();
    return bytes.length > 0 ? bytes : undefined;
  };
  return { read, readAll, abort: ignore, onAbort: ignore };
}

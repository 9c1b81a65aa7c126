/** A request's or a response's body. It has a stream only once a script asks for one. */
import { encodeUtf8 } from '../../native/encoding.idl.ts';
import type { Blob } from '../blob/index.ts';
import type { AbortSignal } from '../events/index.ts';
import type { ReadableStream } from '../streams.ts';
import { concatBytes, wrongType } from '../webidl/index.ts';
import { loadBlobs, loadPacer, loadStreams } from './lazy.ts';
import { makeSparse } from './sparse.ts';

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

export function sourceBytes(source: BodySource): Uint8Array {
  if (typeof source === 'string') return encodeUtf8(source);
  return source instanceof Uint8Array ? source : loadBlobs().blobBytes(source);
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

export class Body {
  declare readonly source: BodySource | undefined;
  /** The Content-Type that its content implies, if a script gave that. */
  declare type: string | undefined;
  declare private download: Download | undefined;
  declare private madeStream: ReadableStream<Uint8Array> | undefined;
  declare private isTaken: boolean | undefined;

  /** Takes one of the three. */
  constructor(source?: BodySource, download?: Download, stream?: ReadableStream<Uint8Array>) {
    if (source !== undefined) this.source = source;
    else if (download) this.download = download;
    else this.madeStream = stream;
  }

  get stream(): ReadableStream<Uint8Array> {
    if (this.madeStream) return this.madeStream;
    const download = this.isTaken ? undefined : this.download;
    this.madeStream = download ? streamOfDownload(download) : streamOfSource(this.isTaken ? '' : (this.source ?? ''));
    if (this.isTaken) this.madeStream.getReader().read();
    return this.madeStream;
  }

  /** In bytes, for a body that has a source. */
  get size(): number {
    const { source = '' } = this;
    return typeof source === 'object' && !(source instanceof Uint8Array) ? source.size : sourceBytes(source).length;
  }

  get isUsed(): boolean {
    return !!this.isTaken || (!!this.madeStream && loadStreams().isDisturbed(this.madeStream));
  }

  checkUsable(operation: string): void {
    if (!this.isTaken && !this.madeStream) return;
    if (this.isUsed) throw new TypeError(`${operation}: the body has already been read`);
    if (this.madeStream?.locked) throw new TypeError(`${operation}: the body's stream is locked to a reader`);
  }

  /** Marks a usable body as read, when its content is about to be had without the stream. Returns `source`. */
  take(): BodySource | undefined {
    this.isTaken = true;
    this.madeStream?.getReader();
    return this.source;
  }

  /**
   * Reads all of a usable body. Bytes are `convert`'s to keep unless they are `source`. With `wantsText`, a download may
   * give a string in their place.
   */
  consume<Value, Context>(
    convert: (content: BodySource, context: Context) => Value,
    context: Context,
    wantsText: boolean,
  ): Value | Promise<Value> {
    if (this.source === undefined && !this.download) return readStream(this.stream, convert, context);
    const content = this.take() ?? (this.download as Download).readAll(wantsText);
    return content instanceof Promise ? content.then((all) => convert(all, context)) : convert(content, context);
  }

  /** Reads a usable body that no script has seen, piece by piece. */
  takeReader(): () => Uint8Array | undefined | Promise<Uint8Array | undefined> {
    const { download } = this;
    const source = this.take();
    if (download) return pacedReader(download);
    const pieces = [sourceBytes(source ?? '')].filter((bytes) => bytes.length > 0);
    return () => pieces.pop();
  }

  /** Moves a usable body's content to a new one. `isFinal` says that no script will see that one. */
  move(isFinal: boolean): Body {
    if (this.source !== undefined) return new Body(this.take());
    this.isTaken = isFinal;
    const stream = isFinal
      ? this.stream
      : this.stream.pipeThrough<ReadableStream<Uint8Array>>(new (loadStreams().TransformStream)());
    return new Body(undefined, undefined, stream);
  }

  clone(): Body {
    if (this.source !== undefined) return createTypedBody(this.source, this.type);
    const [first, second] = this.stream.tee();
    this.download = undefined;
    this.madeStream = first;
    return new Body(undefined, undefined, second);
  }

  /** Tells the stream's source that nobody will read it. */
  cancel(reason: unknown): void {
    this.madeStream?.cancel(reason).catch(ignore);
  }
}
makeSparse(Body);

export function createTypedBody(source: BodySource, type: string | undefined): Body {
  const body = new Body(source);
  body.type = type;
  return body;
}

/** Content that is all here, but that an abort still takes away, as it would from the network. */
export function createAbortableBody(source: BodySource, signal: AbortSignal | undefined): Body {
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
  return new Body(undefined, { read, readAll, abort: ignore, onAbort: ignore });
}

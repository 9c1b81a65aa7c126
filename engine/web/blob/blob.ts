import { decodeUtf8, encodeUtf8 } from '../../native/encoding.idl.ts';
import type { ReadableStream } from '../streams.ts';
import {
  type BufferSource,
  concatBytes,
  createSlot,
  type Dictionary,
  defineInterface,
  isBufferSource,
  requireArguments,
  toBytes,
  toClamped,
  toDictionary,
  toDOMString,
  toEnum,
  toLongLong,
  toOptional,
  toSequence,
  toUSVString,
} from '../webidl/index.ts';
import { Rope } from './rope.ts';

export type BlobPart = BufferSource | Blob | string;

export interface BlobPropertyBag {
  /** `'native'` turns the line breaks of string parts into `\n`. */
  endings?: 'transparent' | 'native';
  /** A MIME type. */
  type?: string;
}

export interface FilePropertyBag extends BlobPropertyBag {
  /** Milliseconds since 1970. Default: now. */
  lastModified?: number;
}

interface BlobState {
  rope: Rope;
  type: string;
}

type Part = Uint8Array | Rope | string;

const STREAM_CHUNK_SIZE = 65536;
const blobSlot = createSlot<BlobState>('Blob');
const fileSlot = createSlot<{ name: string; lastModified: number }>('File');

function toPart(value: unknown, place: string): Part {
  if (typeof value === 'string') return value;
  return blobSlot.find(value)?.rope ?? (isBufferSource(value) ? toBytes(value, place) : toDOMString(value, place));
}

function normalizeType(type: string): string {
  return /^[ -~]*$/.test(type) ? type.toLowerCase() : '';
}

/** Other blobs are shared. Each run of buffers and strings between them is copied into one chunk. */
function joinParts(parts: readonly Part[], hasNativeEndings: boolean): Rope {
  const pieces: (Uint8Array | Rope)[] = [];
  let run: Uint8Array[] = [];
  for (const part of parts) {
    if (part instanceof Rope) {
      if (run.length > 0) pieces.push(concatBytes(run));
      pieces.push(part);
      run = [];
    } else {
      run.push(typeof part === 'string' ? encodeUtf8(hasNativeEndings ? part.replace(/\r\n?/g, '\n') : part) : part);
    }
  }
  const isOneFreshChunk = run.length === 1 && typeof parts.at(-1) === 'string';
  pieces.push(isOneFreshChunk ? run[0] : concatBytes(run));
  return new Rope(pieces);
}

/** Reads the options now, but copies the parts only when called, as the File constructor has more to convert. */
function prepareState(parts: readonly Part[], options: Dictionary, operation: string): () => BlobState {
  const { endings = 'transparent' } = options;
  const hasNativeEndings = toEnum(endings, ['transparent', 'native'], `${operation}: options.endings`) === 'native';
  const type = normalizeType(toOptional(options.type, toDOMString, `${operation}: options.type`) ?? '');
  return () => ({ rope: joinParts(parts, hasNativeEndings), type });
}

function wrap(state: BlobState): Blob {
  return blobSlot.set(Object.create(Blob.prototype), state);
}

/** A Blob that takes over `chunks` without a copy, and has `type` as it is. Nothing may write to them afterwards. */
export function createBlob(chunks: readonly Uint8Array[], type: string): Blob {
  return wrap({ rope: new Rope(chunks), type });
}

/** Another Blob or File with the same contents. */
function cloneBlob(blob: Blob): Blob {
  const state = blobSlot.get(blob, 'size');
  const file = fileSlot.find(blob);
  return file ? fileSlot.set(blobSlot.set(Object.create(File.prototype), state), file) : wrap(state);
}

/** The blob's own memory, in order. It must not be written to, or reach a script. */
export function blobChunks(blob: Blob): readonly Uint8Array[] {
  return blobSlot.get(blob, 'size').rope.chunks();
}

/** The same in one piece, which is a copy only when there are several. */
export function blobBytes(blob: Blob): Uint8Array {
  const chunks = blobChunks(blob);
  return chunks.length === 1 ? chunks[0] : concatBytes(chunks);
}

/** Its true type, which a script cannot replace as it can the getter. */
export function blobType(blob: Blob): string {
  return blobSlot.get(blob, 'type').type;
}

/** A byte stream that copies a chunk only when it is read. */
export function blobStream(blob: Blob): ReadableStream<Uint8Array> {
  const { rope } = blobSlot.get(blob, 'stream');
  const streams = require('../streams.ts') as typeof import('../streams.ts');
  const pacer = new (require('../pacer.ts') as typeof import('../pacer.ts')).Pacer();
  let position = 0;
  return new streams.ReadableStream({
    type: 'bytes',
    pull(controller): Promise<void> | undefined {
      const start = position;
      position = Math.min(start + STREAM_CHUNK_SIZE, rope.size);
      if (position > start) controller.enqueue(concatBytes(rope.slice(start, position).chunks()));
      if (position < rope.size) return pacer.isDue(STREAM_CHUNK_SIZE) ? pacer.pause() : undefined;
      controller.close();
      controller.byobRequest?.respond(0);
      return undefined;
    },
  });
}

function toPosition(value: unknown, size: number, place: string): number {
  const position = toClamped(value, -size, size, place);
  return position < 0 ? size + position : position;
}

/** Bytes that never change, with a MIME type. @global */
export class Blob {
  /** Buffers are copied, strings are encoded as UTF-8, and other blobs are shared. */
  constructor(blobParts: Iterable<BlobPart> | undefined = undefined, options: BlobPropertyBag | undefined = undefined) {
    const parts = blobParts === undefined ? [] : toSequence(blobParts, toPart, 'Blob(): blobParts');
    blobSlot.set(this, prepareState(parts, toDictionary(options, 'Blob(): options'), 'Blob()')());
  }

  /** In bytes. */
  get size(): number {
    return blobSlot.get(this, 'size').rope.size;
  }

  /** The MIME type in lower case, or empty. */
  get type(): string {
    return blobSlot.get(this, 'type').type;
  }

  /** A part of the bytes, without a copy. A negative position counts from the end. */
  slice(start = 0, end: number | undefined = undefined, contentType = ''): Blob {
    const { rope } = blobSlot.get(this, 'slice');
    const from = toPosition(start, rope.size, 'Blob.slice(): start');
    const to = end === undefined ? rope.size : toPosition(end, rope.size, 'Blob.slice(): end');
    const type = normalizeType(toDOMString(contentType, 'Blob.slice(): contentType'));
    return wrap({ rope: rope.slice(from, to), type });
  }

  stream(): ReadableStream<Uint8Array> {
    return blobStream(this);
  }

  /** The bytes decoded as UTF-8, whatever `type` says. */
  async text(): Promise<string> {
    blobSlot.get(this, 'text');
    return decodeUtf8(blobBytes(this), true);
  }

  /** As `text()`, in chunks. */
  textStream(): ReadableStream<string> {
    const { TextDecoderStream } = require('../encoding-streams.ts') as typeof import('../encoding-streams.ts');
    return blobStream(this).pipeThrough(new TextDecoderStream());
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return concatBytes(blobSlot.get(this, 'arrayBuffer').rope.chunks()).buffer;
  }

  async bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return concatBytes(blobSlot.get(this, 'bytes').rope.chunks());
  }
}
defineInterface(Blob, { clone: cloneBlob });

/** A Blob with a name and a date. @global */
export class File extends Blob {
  constructor(fileBits: Iterable<BlobPart>, fileName: string, options: FilePropertyBag | undefined = undefined) {
    requireArguments(arguments.length, 2, 'File()');
    const parts = toSequence(fileBits, toPart, 'File(): fileBits');
    const name = toUSVString(fileName, 'File(): fileName');
    const init = toDictionary(options, 'File(): options');
    const createState = prepareState(parts, init, 'File()');
    const lastModified = toOptional(init.lastModified, toLongLong, 'File(): options.lastModified') ?? Date.now();
    super();
    Object.assign(blobSlot.get(this, 'size'), createState());
    fileSlot.set(this, { name, lastModified });
  }

  get name(): string {
    return fileSlot.get(this, 'name').name;
  }

  /** Milliseconds since 1970. */
  get lastModified(): number {
    return fileSlot.get(this, 'lastModified').lastModified;
  }

  /** Always empty, as for any file that was not picked with its folder. */
  get webkitRelativePath(): string {
    fileSlot.get(this, 'webkitRelativePath');
    return '';
  }
}
defineInterface(File, { clone: cloneBlob });

/** WHATWG streams, from web-streams-polyfill. Only this file and its shims know that package's internals. */
import * as ponyfill from 'web-streams-polyfill';
import { Pacer } from './pacer.ts';
import { type CloneFunction, defineBrand, defineInterface } from './webidl/index.ts';

export type {
  QueuingStrategy,
  ReadableWritablePair,
  StreamPipeOptions,
  Transformer,
  UnderlyingByteSource,
  UnderlyingSink,
  UnderlyingSource,
} from 'web-streams-polyfill';

/** A source of chunks, read with a reader, `for await` or a pipe. @global */
export const ReadableStream: typeof ponyfill.ReadableStream = ponyfill.ReadableStream;
export type ReadableStream<Chunk = unknown> = ponyfill.ReadableStream<Chunk>;

/** Reads a stream chunk by chunk. @global */
export const ReadableStreamDefaultReader: typeof ponyfill.ReadableStreamDefaultReader =
  ponyfill.ReadableStreamDefaultReader;
export type ReadableStreamDefaultReader<Chunk = unknown> = ponyfill.ReadableStreamDefaultReader<Chunk>;

/** Reads a byte stream into buffers of your own. @global */
export const ReadableStreamBYOBReader: typeof ponyfill.ReadableStreamBYOBReader = ponyfill.ReadableStreamBYOBReader;
export type ReadableStreamBYOBReader = ponyfill.ReadableStreamBYOBReader;

/** What a source fills its stream through. @global */
export const ReadableStreamDefaultController: typeof ponyfill.ReadableStreamDefaultController =
  ponyfill.ReadableStreamDefaultController;
export type ReadableStreamDefaultController<Chunk = unknown> = ponyfill.ReadableStreamDefaultController<Chunk>;

/** What a source of bytes fills its stream through. @global */
export const ReadableByteStreamController: typeof ponyfill.ReadableByteStreamController =
  ponyfill.ReadableByteStreamController;
export type ReadableByteStreamController = ponyfill.ReadableByteStreamController;

/** A reader's buffer, for a source of bytes to fill. @global */
export const ReadableStreamBYOBRequest: typeof ponyfill.ReadableStreamBYOBRequest = ponyfill.ReadableStreamBYOBRequest;
export type ReadableStreamBYOBRequest = ponyfill.ReadableStreamBYOBRequest;

/** A destination for chunks, with back-pressure. @global */
export const WritableStream: typeof ponyfill.WritableStream = ponyfill.WritableStream;
export type WritableStream<Chunk = unknown> = ponyfill.WritableStream<Chunk>;

/** Writes to a stream chunk by chunk. @global */
export const WritableStreamDefaultWriter: typeof ponyfill.WritableStreamDefaultWriter =
  ponyfill.WritableStreamDefaultWriter;
export type WritableStreamDefaultWriter<Chunk = unknown> = ponyfill.WritableStreamDefaultWriter<Chunk>;

/** What a sink fails its stream through. @global */
export const WritableStreamDefaultController: typeof ponyfill.WritableStreamDefaultController =
  ponyfill.WritableStreamDefaultController;
export type WritableStreamDefaultController<Chunk = unknown> = ponyfill.WritableStreamDefaultController<Chunk>;

/** A writable and a readable stream, with a transformation between them. @global */
export const TransformStream: typeof ponyfill.TransformStream = ponyfill.TransformStream;
export type TransformStream<Input = unknown, Output = unknown> = ponyfill.TransformStream<Input, Output>;

/** What a transformer passes its output to. @global */
export const TransformStreamDefaultController: typeof ponyfill.TransformStreamDefaultController =
  ponyfill.TransformStreamDefaultController;
export type TransformStreamDefaultController<Output = unknown> = ponyfill.TransformStreamDefaultController<Output>;

/** Measures a stream's queue in bytes. @global */
export const ByteLengthQueuingStrategy: typeof ponyfill.ByteLengthQueuingStrategy = ponyfill.ByteLengthQueuingStrategy;
export type ByteLengthQueuingStrategy = ponyfill.ByteLengthQueuingStrategy;

/** Measures a stream's queue in chunks. @global */
export const CountQueuingStrategy: typeof ponyfill.CountQueuingStrategy = ponyfill.CountQueuingStrategy;
export type CountQueuingStrategy = ponyfill.CountQueuingStrategy;

type StreamState = 'readable' | 'closed' | 'errored';

type Inspect = (value: unknown, options: object) => string;

interface ReadableInternals {
  _disturbed: boolean;
  _state: StreamState;
  _storedError: unknown;
  _readableStreamController: ControllerInternals;
}

interface ControllerInternals {
  [steps: symbol]: (request: ReadRequest) => void;
  /** Undefined once the stream has ended. */
  _pullAlgorithm: (() => Promise<unknown>) | undefined;
  /** Ours. One stream can be piped many times. */
  _isPaced?: true;
}

interface ReadRequest {
  _chunkSteps(chunk: unknown): void;
  _closeSteps(): void;
  _errorSteps(error: unknown): void;
}

/** A pipe unlocks its streams when it ends, but one that was transferred stays so. */
const transferred = new WeakSet<object>();

function canTransfer(stream: ReadableStream | WritableStream): boolean {
  return !stream.locked && !transferred.has(stream);
}

function createCloningStream(clone: CloneFunction): TransformStream {
  return new TransformStream({ transform: (chunk, controller) => controller.enqueue(clone(chunk)) });
}

function transferReadable(stream: ReadableStream, clone: CloneFunction): ReadableStream {
  transferred.add(stream);
  return stream.pipeThrough(createCloningStream(clone));
}

function transferWritable(stream: WritableStream, clone: CloneFunction): WritableStream {
  transferred.add(stream);
  const { readable, writable } = createCloningStream(clone);
  // Unlike pipeTo(), this leaves no promise to be rejected.
  readable.pipeThrough({ readable, writable: stream });
  return writable;
}

function controllerOf(stream: unknown): ControllerInternals {
  return (stream as ReadableInternals)._readableStreamController;
}

/** What a source without `pull` has, which the package then never calls. */
const NO_PULL = controllerOf(new ReadableStream())._pullAlgorithm;

const { then } = Promise.prototype;
const settled = Promise.resolve();

/** Makes a pull last until the loop has had its turn, whenever that is due. To the stream it is only a slow pull. */
function pacePulls(controller: ControllerInternals): void {
  const pull = controller._pullAlgorithm;
  if (!pull || pull === NO_PULL || controller._isPaced) return;
  controller._isPaced = true;
  const pacer = new Pacer();
  controller._pullAlgorithm = () => (pacer.isDue(0) ? Reflect.apply(then, pull(), [() => pacer.pause()]) : pull());
}

/** A pipe's loop is the package's. It is paced at the source, since a destination need not ever hold it back. */
function pacePipes(name: 'pipeThrough' | 'pipeTo'): void {
  const startPipe = ReadableStream.prototype[name];
  const { [name]: value } = {
    [name](...args: unknown[]): unknown {
      if (isReadableStream(this)) pacePulls(controllerOf(this));
      return Reflect.apply(startPipe, this, args);
    },
  };
  Object.defineProperty(value, 'length', { value: startPipe.length });
  Object.defineProperty(ReadableStream.prototype, name, { value });
}

function isReadableStream(value: unknown): boolean {
  return value instanceof ReadableStream && Object.hasOwn(value, '_readableStreamController');
}

pacePipes('pipeThrough');
pacePipes('pipeTo');

/** Has a console show the getters, as for any other interface, rather than the package's own fields. */
function hideFields({ name, prototype }: { name: string; prototype: object }): void {
  function show(this: Record<string, unknown>, _depth: number, options: object, inspect: Inspect): string {
    const getters = Object.keys(prototype).filter((key) => Object.getOwnPropertyDescriptor(prototype, key)?.get);
    return `${name} ${inspect(Object.fromEntries(getters.map((key) => [key, this[key]])), options)}`;
  }
  const descriptor = { value: show, writable: true, configurable: true };
  Object.defineProperty(prototype, Symbol.for('nodejs.util.inspect.custom'), descriptor);
}

for (const type of [
  ByteLengthQueuingStrategy,
  CountQueuingStrategy,
  ReadableByteStreamController,
  ReadableStream,
  ReadableStreamBYOBReader,
  ReadableStreamBYOBRequest,
  ReadableStreamDefaultController,
  ReadableStreamDefaultReader,
  TransformStream,
  TransformStreamDefaultController,
  WritableStream,
  WritableStreamDefaultController,
  WritableStreamDefaultWriter,
]) {
  defineInterface<object>(type);
  hideFields(type);
}
defineInterface(ReadableStream, { canTransfer, transfer: transferReadable });
defineInterface(WritableStream, { canTransfer, transfer: transferWritable });
defineInterface(TransformStream, {
  canTransfer: (stream) => canTransfer(stream.readable) && canTransfer(stream.writable),
  transfer: (stream, clone) =>
    Object.assign(Object.create(TransformStream.prototype), {
      _readable: transferReadable(stream.readable, clone),
      _writable: transferWritable(stream.writable, clone),
      _transformStreamController: undefined,
    }),
});

for (const [type, field] of [
  [ReadableStream, '_readableStreamController'],
  [WritableStream, '_writableStreamController'],
  [TransformStream, '_transformStreamController'],
] as const) {
  defineBrand(type.name, (value) => value instanceof type && Object.hasOwn(value, field));
}

// The package is compiled for engines without async generators, so it cannot reach their common prototype.
const iteratorPrototype = Object.getPrototypeOf(new ReadableStream().values());
Object.setPrototypeOf(iteratorPrototype, Object.getPrototypeOf(Object.getPrototypeOf(async function* () {}).prototype));
Object.defineProperty(iteratorPrototype, Symbol.toStringTag, {
  value: 'ReadableStream AsyncIterator',
  configurable: true,
});

/** Whether the stream has ever been read from or canceled. */
export function isDisturbed(stream: ReadableStream<unknown>): boolean {
  return (stream as unknown as ReadableInternals)._disturbed;
}

const PULL_STEPS = Object.getOwnPropertySymbols(ReadableByteStreamController.prototype).find(
  ({ description }) => description === '[[PullSteps]]',
) as symbol;

/**
 * The standard's "read all bytes", for any chunks. It locks the stream for good. No promise carries a chunk, so a
 * `then` on Object.prototype cannot replace one. `onChunk` returns the chunk's size in bytes. What it throws ends the
 * reading and rejects.
 */
export function readAllChunks(stream: ReadableStream<unknown>, onChunk: (chunk: unknown) => number): Promise<void> {
  const internals = stream as unknown as ReadableInternals;
  new ReadableStreamDefaultReader(stream);
  internals._disturbed = true;
  const pacer = new Pacer();
  return new Promise((resolve, reject) => {
    const read = (): void => {
      if (internals._state === 'closed') resolve();
      else if (internals._state === 'errored') reject(internals._storedError);
      else internals._readableStreamController[PULL_STEPS](request);
    };
    const request: ReadRequest = {
      _chunkSteps(chunk): void {
        try {
          (pacer.isDue(onChunk(chunk)) ? pacer.pause() : settled).then(read);
        } catch (error) {
          reject(error);
        }
      },
      _closeSteps: resolve,
      _errorSteps: reject,
    };
    read();
  });
}

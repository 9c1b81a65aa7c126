/** `tjs.stdin`, `tjs.stdout` and `tjs.stderr`. */
import { encodeUtf8 } from '../native/encoding.idl.ts';
import * as native from '../native/standard_io.idl.ts';
import { Pacer } from '../web/pacer.ts';
import { ReadableStream, WritableStream } from '../web/streams.ts';
import { asBytes, checkEncoding, typeName } from './arguments.ts';

/** A stream that the host has connected to a callback, or to nothing, counts as a pipe. */
export type StdioType = 'tty' | 'pipe' | 'file';

type OutputName = 'stdout' | 'stderr';
type Output = string | ArrayBufferView | ArrayBuffer;

let isPulling = false;

/** Standard input. Nothing is read ahead, so an idle stream does not keep the run alive. */
export class StdioInputStream extends ReadableStream<Uint8Array> {
  /** @internal */
  constructor() {
    let isCancelled = false;
    let hasStarted = false;
    super({
      type: 'bytes',
      async pull(controller) {
        if (hasStarted) native.becomeReader();
        isPulling = true;
        const chunk = (await native.readInput()) as Uint8Array<ArrayBuffer>;
        if (stream !== stdin || native.isReaderCancelled()) return;
        isPulling = false;
        if (isCancelled) return;
        if (chunk.length > 0) return controller.enqueue(chunk);
        controller.close();
        controller.byobRequest?.respond(0);
      },
      cancel() {
        isCancelled = true;
        native.cancelInput();
      },
    });
    const stream = this;
    // A pull that waited for the stream to start runs on behalf of the snippet that made it, not the one that reads.
    void Promise.resolve().then(() => {
      hasStarted = true;
    });
  }

  get type(): StdioType {
    return native.kindOf('stdin');
  }

  get isTerminal(): boolean {
    return native.kindOf('stdin') === 'tty';
  }

  /** In raw mode a terminal passes on each key at once, with no echo. It is restored when the runtime is freed. */
  setRawMode(enable: boolean): void {
    native.setRawMode(Boolean(enable));
  }

  /** Reads into `buffer`, and returns the count of bytes, or null at the end. The stream must not be locked. */
  async read(buffer: ArrayBufferView): Promise<number | null> {
    const target = asBytes(buffer);
    if (!target) throw new TypeError(`tjs.stdin.read(): buffer must be a Uint8Array, got ${typeName(buffer)}`);
    if (target.length === 0) return 0;
    const reader = currentStdin().getReader({ mode: 'byob' });
    try {
      // A reader takes over the buffer that it is given, and the caller's must stay usable.
      const { value, done } = await reader.read(new Uint8Array(target.length));
      if (done) return null;
      target.set(value);
      return value.length;
    } finally {
      reader.releaseLock();
    }
  }
}

function writeTo(name: OutputName, data: unknown): number {
  const bytes = typeof data === 'string' ? encodeUtf8(data) : asBytes(data);
  if (!bytes) throw new TypeError(`tjs.${name} takes a string or bytes, got ${typeName(data)}`);
  native.writeOutput(name, bytes);
  return bytes.length;
}

/** Standard output or standard error. Text is written as UTF-8. Closing the stream leaves the descriptor open. */
export class StdioOutputStream extends WritableStream<Output> {
  readonly #name: OutputName;
  readonly #pacer: Pacer;

  /** @internal */
  constructor(name: OutputName) {
    const pacer = new Pacer();
    super({ write: (chunk) => (pacer.isDue(writeTo(name, chunk)) ? pacer.pause() : undefined) });
    this.#name = name;
    this.#pacer = pacer;
  }

  get type(): StdioType {
    return native.kindOf(this.#name);
  }

  get isTerminal(): boolean {
    return native.kindOf(this.#name) === 'tty';
  }

  /** A terminal's columns; otherwise 0. */
  get width(): number {
    return native.sizeOf(this.#name).width;
  }

  /** A terminal's rows; otherwise 0. */
  get height(): number {
    return native.sizeOf(this.#name).height;
  }

  /** Writes at once, in order with `console`, and returns the count of bytes. It needs no writer. */
  write(data: Output): Promise<number>;
  async write(data: Output, encoding: unknown = undefined): Promise<number> {
    if (encoding !== undefined) checkEncoding(data, encoding, `tjs.${this.#name}.write()`);
    const size = writeTo(this.#name, data);
    if (this.#pacer.isDue(size)) await this.#pacer.pause();
    return size;
  }
}

let stdin = new StdioInputStream();

/** A snippet that a limit ended neither finishes its read nor releases its lock, so the stream is replaced. */
export function currentStdin(): StdioInputStream {
  if (native.isReaderCancelled() && (isPulling || stdin.locked)) {
    isPulling = false;
    stdin = new StdioInputStream();
  }
  if (!stdin.locked) native.becomeReader();
  return stdin;
}

export const stdout: StdioOutputStream = new StdioOutputStream('stdout');
export const stderr: StdioOutputStream = new StdioOutputStream('stderr');

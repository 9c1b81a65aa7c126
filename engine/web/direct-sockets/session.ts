/** What the three kinds of socket share: opening, waiting, and closing once their streams have ended. */
import type { Failure, Socket } from '../../native/sockets.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { type ReadableStream, WritableStream, type WritableStreamDefaultController } from '../streams.ts';
import { createHandledPromise } from '../webidl/index.ts';

export interface OpenInfo {
  readable: ReadableStream<unknown>;
  writable?: WritableStream<never>;
}

export type Side = 'readable' | 'writable';

/** Returns whether it is done. What it throws ends its side. */
type Attempt = () => boolean;

interface Waiter extends PromiseWithResolvers<void> {
  attempt: Attempt;
}

function toError({ message, isDenied }: Failure): DOMException {
  return new DOMException(message, isDenied ? 'NotAllowedError' : 'NetworkError');
}

/** The socket has a listener only while something waits, so one that scripts have dropped is collected and closed. */
export class Session<Info extends OpenInfo> {
  readonly socket: Socket;
  readonly opened = createHandledPromise<Info>();
  readonly closed = createHandledPromise<undefined>();
  readonly #lingers: boolean;
  readonly #waiters = new Map<Side, Waiter>();
  readonly #activeSides = new Set<Side>(['readable']);
  #info: Info | undefined;
  #sink: WritableStreamDefaultController | undefined;
  #failure: { error: unknown } | undefined;

  /** Throws when the host refuses the socket. */
  constructor(socket: Socket, lingers: boolean, createInfo: (session: Session<Info>) => Info) {
    this.socket = socket;
    this.#lingers = lingers;
    const failure = socket.failure();
    if (failure?.isDenied) {
      socket.close(false);
      throw toError(failure);
    }
    const open = (): boolean => {
      this.throwIfFailed();
      this.#info = createInfo(this);
      if (this.#info.writable) this.#activeSides.add('writable');
      this.opened.resolve(this.#info);
      return true;
    };
    this.wait('readable', open).catch(this.opened.reject);
  }

  throwIfFailed(): void {
    const failure = this.socket.failure();
    if (failure) throw toError(failure);
  }

  /** Makes attempts until one is done, each in a task, so that a busy socket does not starve the loop. */
  wait(side: Side, attempt: Attempt): Promise<void> {
    const waiter = { attempt, ...Promise.withResolvers<void>() };
    this.#waiters.set(side, waiter);
    this.socket.watch(this.#onNews);
    return waiter.promise;
  }

  readonly #onNews = (): void => {
    for (const [side, waiter] of [...this.#waiters]) {
      try {
        if (this.#waiters.get(side) !== waiter || !waiter.attempt()) continue;
        waiter.resolve();
      } catch (error) {
        waiter.reject(error);
        this.end(side, { error });
        if (side === 'readable') this.#failWritable(error);
      }
      if (this.#waiters.get(side) === waiter) this.#waiters.delete(side);
    }
    if (this.#waiters.size === 0) this.socket.watch(undefined);
  };

  /** What breaks reading has broken writing too, and `closed` should not wait for a write to find that out. */
  #failWritable(error: unknown): void {
    this.#waiters.get('writable')?.reject(error);
    this.#sink?.error(error);
    this.end('writable');
  }

  /** Closes the socket once both sides have ended. */
  end(side: Side, failure?: { error: unknown }): void {
    if (!this.#activeSides.delete(side)) return;
    this.#waiters.delete(side);
    this.#failure ??= failure;
    if (side === 'readable') this.socket.stopReading();
    else if (this.#lingers) this.socket.endOutput();
    if (this.#activeSides.size > 0) return;
    this.socket.close(this.#lingers);
    if (this.#failure) this.closed.reject(this.#failure.error);
    else this.closed.resolve(undefined);
  }

  /** `prepare` takes a chunk, and returns what sends it. */
  createWritable<Chunk>(prepare: (chunk: Chunk) => () => 'done' | 'again' | 'failed'): WritableStream<Chunk> {
    return new WritableStream<Chunk>({
      start: (controller) => {
        const { signal } = controller;
        this.#sink = controller;
        // The stream would call abort() only after a write that may never end.
        signal.addEventListener('abort', () => {
          this.#waiters.get('writable')?.reject(signal.reason);
          this.end('writable');
        });
      },
      write: (chunk) => {
        try {
          const send = prepare(chunk);
          return this.wait('writable', () => {
            const outcome = send();
            if (outcome === 'failed') this.throwIfFailed();
            return outcome === 'done';
          });
        } catch (error) {
          this.end('writable', { error });
          throw error;
        }
      },
      close: () => this.end('writable'),
    });
  }

  async close(operation: string): Promise<undefined> {
    if (!this.#info) throw new DOMException(`${operation}: the socket is not open`, 'InvalidStateError');
    const { readable, writable } = this.#info;
    if (this.#activeSides.size > 0) {
      if (readable.locked || writable?.locked) {
        throw new DOMException(`${operation}: a stream is locked; release its reader or writer`, 'InvalidStateError');
      }
      readable.cancel().catch(() => {});
      writable?.abort().catch(() => {});
    }
    return this.closed.promise;
  }
}

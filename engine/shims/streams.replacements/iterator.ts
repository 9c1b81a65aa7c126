import { queueJob } from '../../native/jobs.idl.ts';
import {
  type Callback,
  FULFILLED,
  IntrinsicPromise,
  keepResolvers,
  promiseResolve,
  promiseThen,
  resolvers,
} from './promises.ts';
import { type Reader, type ReadRequest, read } from './reading.ts';

/** @borrows le */
declare const cancelReader: (reader: Reader, reason: unknown) => Promise<void>;
/** @borrows S */
declare const releaseReader: (reader: Reader) => void;

/**
 * What stands behind a stream's async iterator. Its calls are served one at a time, so it is its own read request. The
 * package's also makes a call wait for one that has long been answered, which costs three promises.
 * @replaces et
 */
export class ChunkIterator implements ReadRequest {
  readonly #reader: Reader;
  readonly #preventCancel: boolean;
  #isFinished = false;
  /** The calls that have no answer yet, and the promise of the last. `return()` counts for ever. */
  #waitingCount = 0;
  #lastCall: Promise<unknown> | undefined;
  /** These belong to the read that is under way. */
  #resolve: Callback | undefined;
  #reject: Callback | undefined;
  #chunk: unknown;

  constructor(reader: Reader, preventCancel: boolean) {
    this.#reader = reader;
    this.#preventCancel = preventCancel;
  }

  next(): Promise<unknown> {
    return this.#waitingCount++ ? this.#readLater() : this.#read(true);
  }

  return(value: unknown): Promise<unknown> {
    const finish = (): Promise<unknown> => this.#cancel(value);
    if (this.#waitingCount++) return this.#afterLastCall(finish);
    // The source's `cancel` can call `next()`, which needs something to wait for.
    this.#lastCall = FULFILLED;
    this.#lastCall = finish();
    return this.#lastCall;
  }

  _chunkSteps(chunk: unknown): void {
    this.#chunk = chunk;
    queueJob(this.#deliver);
  }

  _closeSteps(): void {
    this.#finish();
    this.#resolve?.({ value: undefined, done: true });
  }

  _errorSteps(error: unknown): void {
    this.#finish();
    this.#reject?.(error);
  }

  #afterLastCall(steps: () => Promise<unknown>): Promise<unknown> {
    this.#lastCall = promiseThen(this.#lastCall, steps, steps);
    return this.#lastCall;
  }

  #readLater(): Promise<unknown> {
    return this.#afterLastCall(() => this.#read(false));
  }

  /** The source's `pull` can call `next()` again before this returns, so a promise is `#lastCall` from the start. */
  #read(isLastCall: boolean): Promise<unknown> {
    if (this.#isFinished) {
      this.#waitingCount--;
      return promiseResolve({ value: undefined, done: true });
    }
    const promise = new IntrinsicPromise(keepResolvers);
    this.#resolve = resolvers.resolve;
    this.#reject = resolvers.reject;
    resolvers.resolve = resolvers.reject = undefined;
    if (isLastCall) this.#lastCall = promise;
    read(this.#reader, this);
    return promise;
  }

  readonly #deliver = (): void => {
    const resolve = this.#resolve as Callback;
    const value = this.#chunk;
    this.#chunk = this.#resolve = this.#reject = undefined;
    if (!--this.#waitingCount) this.#lastCall = undefined;
    resolve({ value, done: false });
  };

  #finish(): void {
    this.#waitingCount--;
    this.#isFinished = true;
    releaseReader(this.#reader);
  }

  #cancel(value: unknown): Promise<unknown> {
    const result = { value, done: true };
    if (this.#isFinished) return promiseResolve(result);
    this.#isFinished = true;
    const canceled = this.#preventCancel ? undefined : cancelReader(this.#reader, value);
    releaseReader(this.#reader);
    return canceled ? promiseThen(canceled, () => result) : promiseResolve(result);
  }
}

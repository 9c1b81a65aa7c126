import {
  type Callback,
  IntrinsicPromise,
  keepResolvers,
  promiseReject,
  promiseResolve,
  resolvers,
} from './promises.ts';
import { enqueueValueWithSize, type Queue, type SizedQueueHolder } from './queues.ts';

export interface ReadRequest {
  _chunkSteps(chunk: unknown): void;
  _closeSteps(): void;
  _errorSteps(error: unknown): void;
}

interface Stream {
  _state: 'readable' | 'closed' | 'errored';
  _storedError: unknown;
  _disturbed: boolean;
  _reader: Reader | undefined;
  _readableStreamController: { [PULL_STEPS](request: ReadRequest): void; [CAN_PULL_SYNC_STEPS](): boolean };
}

export interface Reader {
  _ownerReadableStream: Stream;
  _readRequests: Queue;
}

interface DefaultController extends SizedQueueHolder {
  _controlledReadableStream: Stream;
  _closeRequested: boolean;
  _started: boolean;
  _strategyHWM: number;
  _strategySizeAlgorithm(chunk: unknown): number;
}

/** The request of a `read()` that is answered at once. @replaces Pe */
export class ImmediateRead implements ReadRequest {
  /** The engine builds an object's shape anew, a property at a time, unless a live object has each step. */
  static readonly shapeSamples: object[] = [
    Object.create(this.prototype),
    new this(),
    { value: undefined },
    { value: undefined, done: false },
  ];

  _promise: Promise<unknown> | undefined;

  _chunkSteps(value: unknown): void {
    this._promise = promiseResolve({ value, done: false });
  }

  _closeSteps(): void {
    this._promise = promiseResolve({ value: undefined, done: true });
  }

  _errorSteps(error: unknown): void {
    this._promise = promiseReject(error);
  }
}

/** The request of a `read()` that has to wait. @replaces Ne */
export class PendingRead implements ReadRequest {
  readonly _promise: Promise<unknown> = new IntrinsicPromise(keepResolvers);
  readonly resolve = resolvers.resolve as Callback;
  readonly _errorSteps = resolvers.reject as Callback;

  constructor() {
    resolvers.resolve = resolvers.reject = undefined;
  }

  _chunkSteps(value: unknown): void {
    this.resolve({ value, done: false });
  }

  _closeSteps(): void {
    this.resolve({ value: undefined, done: true });
  }
}

/** @borrows ae */
declare const PULL_STEPS: unique symbol;
/** @borrows oe */
declare const CAN_PULL_SYNC_STEPS: unique symbol;
/** @borrows Lr */
declare const callPullIfNeeded: (controller: DefaultController) => void;
/** @borrows q */
declare const errorController: (controller: DefaultController, error: unknown) => void;

/** @replaces Fe */
export function canReadAtOnce(reader: Reader): boolean {
  const stream = reader._ownerReadableStream;
  return stream._readableStreamController[CAN_PULL_SYNC_STEPS]() || stream._state !== 'readable';
}

/** @replaces O */
export function read(reader: Reader, request: ReadRequest): void {
  const stream = reader._ownerReadableStream;
  stream._disturbed = true;
  if (stream._state === 'readable') stream._readableStreamController[PULL_STEPS](request);
  else if (stream._state === 'closed') request._closeSteps();
  else request._errorSteps(stream._storedError);
}

/** @replaces Rr */
export function shouldCallPull(controller: DefaultController): boolean {
  const stream = controller._controlledReadableStream;
  if (controller._strategyHWM <= controller._queueTotalSize && !stream._reader?._readRequests.length) return false;
  return controller._started && !controller._closeRequested && stream._state === 'readable';
}

/** @replaces J */
export function canCloseOrEnqueue(controller: DefaultController): boolean {
  return !controller._closeRequested && controller._controlledReadableStream._state === 'readable';
}

/** @replaces K */
export function enqueue(controller: DefaultController, chunk: unknown): void {
  const stream = controller._controlledReadableStream;
  if (controller._closeRequested || stream._state !== 'readable') return;
  const requests = stream._reader?._readRequests;
  if (requests?.length) {
    (requests.shift() as ReadRequest)._chunkSteps(chunk);
  } else {
    try {
      enqueueValueWithSize(controller, chunk, controller._strategySizeAlgorithm(chunk));
    } catch (error) {
      errorController(controller, error);
      throw error;
    }
  }
  callPullIfNeeded(controller);
}

import { now, queueTask } from '../../native/events.idl.ts';
import { cancel, start } from '../../native/timers.idl.ts';
import { createAbortSignal, type EventTarget, fireEvent, hasListeners, signalAbort } from '../events/index.ts';
import {
  bodyOf,
  DEFAULT_SETTINGS,
  type FetchProgress,
  fetchRecord,
  type Message,
  type RequestRecord,
} from '../fetch/index.ts';
import { fireProgress } from './event-targets.ts';
import { Received } from './received.ts';
import { DONE, HEADERS_RECEIVED, LOADING, type XhrState } from './state.ts';
import { Throttle } from './throttle.ts';

/**
 * One `send()`: its request, and the events that tell of it. Any listener may abort or reopen the object, so after each
 * event it checks that it is still the current one.
 */
export class Sending {
  readonly #target: EventTarget;
  readonly #state: XhrState;
  readonly #signal = createAbortSignal();
  readonly #startTime = now();
  readonly #uploadThrottle = new Throttle();
  readonly #downloadThrottle = new Throttle();
  #timer: number | undefined;
  /** While upload events are still owed. */
  #uploadSize: number | undefined;

  constructor(target: EventTarget, state: XhrState) {
    this.#target = target;
    this.#state = state;
  }

  get #isCurrent(): boolean {
    return this.#state.sending === this;
  }

  start(body: RequestRecord['body']): void {
    const { upload, head } = this.#state;
    const message: Message = { head, body };
    if (hasListeners(upload)) this.#uploadSize = bodyOf(message)?.size;
    fireProgress(this.#target, 'loadstart', 0, 0);
    if (this.#isCurrent && this.#uploadSize !== undefined) fireProgress(upload, 'loadstart', 0, this.#uploadSize);
    if (!this.#isCurrent) return;

    this.restartTimer();
    const onUploadProgress =
      this.#uploadSize === undefined ? undefined : (progress: FetchProgress) => this.#onUploadProgress(progress);
    const settings = { ...DEFAULT_SETTINGS, route: { isKeptWhole: true }, onUploadProgress };
    this.#receive({ head, body: message.body, signal: this.#signal, settings }).catch(() => {
      // As a task, so that even a request that fails at once does so after the script that sent it.
      queueTask(() => this.#isCurrent && this.fail('error'));
    });
  }

  /** The time-out counts from `send()`, even when it is changed later. */
  restartTimer(): void {
    if (this.#timer !== undefined) cancel(this.#timer);
    const { timeout } = this.#state;
    const left = Math.max(Math.ceil(this.#startTime + timeout - now()), 0);
    this.#timer = timeout > 0 ? start(() => this.fail('timeout'), left, false, true) : undefined;
  }

  #onUploadProgress({ loaded, total }: FetchProgress): void {
    if (loaded === total) this.#finishUpload();
    else this.#uploadThrottle.run(() => fireProgress(this.#state.upload, 'progress', loaded, total));
  }

  #finishUpload(): void {
    const size = this.#uploadSize;
    if (size === undefined || !this.#isCurrent) return;
    this.#uploadSize = undefined;
    this.#uploadThrottle.stop();
    for (const type of ['progress', 'load', 'loadend']) fireProgress(this.#state.upload, type, size, size);
  }

  #changeState(readyState: number): void {
    this.#state.readyState = readyState;
    fireEvent(this.#target, 'readystatechange');
  }

  async #receive(request: RequestRecord): Promise<void> {
    const state = this.#state;
    const received = await fetchRecord(request, (response) => new Received(response, () => state.overrideType));
    if (this.#uploadSize === 0) this.#finishUpload();
    if (!this.#isCurrent) return;
    state.received = received;
    this.#changeState(HEADERS_RECEIVED);

    const read = bodyOf(received.response)?.takeReader();
    const total = received.expectedSize;
    let reportedSize = -1;
    const report = (): void => {
      reportedSize = received.size;
      this.#changeState(LOADING);
      if (this.#isCurrent) fireProgress(this.#target, 'progress', received.size, total);
    };
    for (let chunk = await read?.(); chunk && this.#isCurrent; chunk = await read?.()) {
      received.add(chunk);
      this.#downloadThrottle.run(report);
    }
    received.isComplete = true;
    if (this.#isCurrent && reportedSize !== received.size) fireProgress(this.#target, 'progress', received.size, total);
    if (!this.#isCurrent) return;
    this.stop();
    this.#changeState(DONE);
    for (const type of ['load', 'loadend']) fireProgress(this.#target, type, received.size, total);
  }

  /** Ends the request without an event. */
  stop(): void {
    this.#state.sending = undefined;
    if (this.#timer !== undefined) cancel(this.#timer);
    this.#uploadThrottle.stop();
    this.#downloadThrottle.stop();
    signalAbort(this.#signal, null);
  }

  /** The standard's "request error steps". */
  fail(type: 'abort' | 'error' | 'timeout'): void {
    this.stop();
    this.#state.received = undefined;
    this.#changeState(DONE);
    const targets = this.#uploadSize === undefined ? [this.#target] : [this.#state.upload, this.#target];
    for (const target of targets) {
      fireProgress(target, type, 0, 0);
      fireProgress(target, 'loadend', 0, 0);
    }
  }
}

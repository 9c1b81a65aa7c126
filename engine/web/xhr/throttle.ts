import { cancel, start } from '../../native/timers.idl.ts';

const INTERVAL_MS = 50;

/** Spaces progress events out. The first runs at once, and the last of a burst is late but not lost. */
export class Throttle {
  #timer: number | undefined;
  #deferred: (() => void) | undefined;

  run(action: () => void): void {
    if (this.#timer !== undefined) {
      this.#deferred = action;
      return;
    }
    this.#timer = start(() => this.#onInterval(), INTERVAL_MS, false, false);
    action();
  }

  #onInterval(): void {
    const action = this.#deferred;
    this.#timer = undefined;
    this.#deferred = undefined;
    if (action) this.run(action);
  }

  stop(): void {
    if (this.#timer !== undefined) cancel(this.#timer);
    this.#timer = undefined;
    this.#deferred = undefined;
  }
}

import type { AbortFollower, AbortSignal, SignalState } from '../events/index.ts';
import { loadEvents } from './lazy.ts';

let events: ReturnType<typeof loadEvents> | undefined;
let forgotten: FinalizationRegistry<AbortLink> | undefined;

/** Lets a signal abort a request, without a long-lived signal keeping every response that nobody read. */
export class AbortLink implements AbortFollower {
  #target: { deref(): AbortFollower | undefined };
  /** Undefined once the link is removed. */
  #followed: SignalState | undefined;

  constructor(signal: AbortSignal, target: AbortFollower) {
    events ??= loadEvents();
    forgotten ??= new FinalizationRegistry((link) => link.remove());
    this.#target = new WeakRef(target);
    this.#followed = events.followSignal(signal, this);
    forgotten.register(target, this, this);
  }

  abort(reason: unknown): void {
    this.#target.deref()?.abort(reason);
  }

  /** Keeps the target, once something that only it can wake may be waiting. */
  hold(): void {
    const target = this.#target.deref();
    this.#target = { deref: () => target };
  }

  remove(): void {
    if (!this.#followed) return;
    forgotten?.unregister(this);
    events?.unfollowSignal(this.#followed, this);
    this.#followed = undefined;
  }
}

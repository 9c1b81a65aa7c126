import type { AbortSignal } from '../events/index.ts';
import { loadEvents } from './lazy.ts';

export interface Abortable {
  abort(reason: unknown): void;
}

let forgotten: FinalizationRegistry<() => void> | undefined;

/** Lets a signal abort a request, without a long-lived signal keeping every response that nobody read. */
export class AbortLink {
  readonly #unlink: () => void;
  #target: { deref(): Abortable | undefined };

  constructor(signal: AbortSignal, target: Abortable) {
    this.#target = new WeakRef(target);
    this.#unlink = loadEvents().addAbortAlgorithm(signal, (reason) => this.#target.deref()?.abort(reason));
    forgotten ??= new FinalizationRegistry((unlink) => unlink());
    forgotten.register(target, this.#unlink, this);
  }

  /** Keeps the target, once something that only it can wake may be waiting. */
  hold(): void {
    const target = this.#target.deref();
    this.#target = { deref: () => target };
  }

  remove(): void {
    forgotten?.unregister(this);
    this.#unlink();
  }
}

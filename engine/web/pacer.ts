/**
 * Gives the event loop its turns while we move data.
 *
 * A pump is a loop that passes chunks from a source to a sink. While the source is ready and the sink has room, it runs
 * on promise jobs alone, and no timer, socket or host gets a turn until it ends. So each pump has a Pacer, which counts
 * its work in the current turn of the loop and tells it when to pause:
 *
 *     if (pacer.isDue(chunk.length)) await pacer.pause();
 *
 * A pause changes the order of promise jobs. So that a short stream runs the same way on a slow machine, a pump that has
 * never paused must do a fixed amount of work in one turn before the clock has a say.
 */
import { currentTurn, now, queueTask } from '../native/events.idl.ts';

/** Work is counted in bytes, and each chunk counts as this many more, so that empty ones count too. */
const CHUNK_WORK = 16 * 1024;
const WORK_BETWEEN_CHECKS = 16 * CHUNK_WORK;
const WORK_WITHOUT_PAUSE = 128 * CHUNK_WORK;
const SLICE_MS = 2;

export class Pacer {
  #uncheckedWork = 0;
  /** The turn of the last check. The next two count from the first check in that turn. */
  #turn = -1;
  #turnWork = 0;
  #sliceEnd = 0;

  /** Counts one chunk of `size` bytes, and says whether the loop has waited long enough. */
  isDue(size: number): boolean {
    this.#uncheckedWork += CHUNK_WORK + size;
    return this.#uncheckedWork >= WORK_BETWEEN_CHECKS && this.#check();
  }

  /** Resolves in a task of its own, after those that are waiting. It is the current snippet's, as a timer would be. */
  pause(): Promise<void> {
    return new Promise((resolve) => {
      queueTask(() => {
        this.#startSlice(currentTurn(), WORK_WITHOUT_PAUSE);
        resolve();
      });
    });
  }

  #check(): boolean {
    const turn = currentTurn();
    this.#turnWork += this.#uncheckedWork;
    this.#uncheckedWork = 0;
    if (turn === this.#turn) return this.#turnWork >= WORK_WITHOUT_PAUSE && now() >= this.#sliceEnd;
    this.#startSlice(turn, 0);
    return false;
  }

  #startSlice(turn: number, work: number): void {
    this.#turn = turn;
    this.#turnWork = work;
    this.#sliceEnd = now() + SLICE_MS;
  }
}

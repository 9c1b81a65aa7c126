const slice: (array: unknown[], start: number, end: number) => unknown[] = Function.prototype.call.bind(
  Array.prototype.slice,
);
const LARGEST_SIZE = Number.MAX_VALUE;

/** A queue lets go of the part of its array that it has used up, once that is longer than this and than the rest. */
const MOST_SPARE_SLOTS = 1024;

/** @replaces x */
export class Queue {
  /** The items are the slots from `head`. An empty queue starts again at 0, so most never grow. */
  slots: unknown[] = [];
  head = 0;
  length = 0;

  push(item: unknown): void {
    this.slots[this.head + this.length] = item;
    this.length++;
  }

  shift(): unknown {
    const { slots, head } = this;
    const item = slots[head];
    slots[head] = undefined;
    this.head = --this.length && head + 1;
    if (head > MOST_SPARE_SLOTS) this.trim();
    return item;
  }

  peek(): unknown {
    return this.slots[this.head];
  }

  forEach(visit: (item: unknown) => void): void {
    for (let index = 0; index < this.length; index++) visit(this.slots[this.head + index]);
  }

  trim(): void {
    const { head, length } = this;
    if (head < length) return;
    this.slots = slice(this.slots, head, head + length);
    this.head = 0;
  }
}

/** The standard's queue-with-sizes. Each value is followed by its size: the package only asks whether any is left. */
export interface SizedQueueHolder {
  _queue: Queue;
  _queueTotalSize: number;
}

/** @replaces ut */
export function enqueueValueWithSize(holder: SizedQueueHolder, value: unknown, size: number): void {
  if (!(size >= 0 && size <= LARGEST_SIZE))
    throw new RangeError('Size must be a finite, non-NaN, non-negative number.');
  const queue = holder._queue;
  const { slots, length } = queue;
  const end = queue.head + length;
  slots[end] = value;
  slots[end + 1] = size;
  queue.length = length + 2;
  holder._queueTotalSize += size;
}

/** @replaces lt */
export function dequeueValue(holder: SizedQueueHolder): unknown {
  const queue = holder._queue;
  const { slots, head } = queue;
  const value = slots[head];
  holder._queueTotalSize -= slots[head + 1] as number;
  // Rounding can take it below zero.
  if (holder._queueTotalSize < 0) holder._queueTotalSize = 0;
  slots[head] = undefined;
  queue.length -= 2;
  queue.head = queue.length && head + 2;
  if (head > MOST_SPARE_SLOTS) queue.trim();
  return value;
}

/** @replaces dt */
export function peekQueueValue(holder: SizedQueueHolder): unknown {
  return holder._queue.peek();
}

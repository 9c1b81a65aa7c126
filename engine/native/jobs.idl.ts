/** @module tjs:native/jobs */

/** `queueMicrotask()`, whatever scripts have made of that global. `callback` is a function. */
export declare function queueJob(callback: unknown): void;

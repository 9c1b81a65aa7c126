/** @module tjs:native/events */

/** Hands `error` to the global `error` event and then to the host, as if it had been thrown and not caught. */
export declare function reportException(error: unknown): void;

/** Has the runtime call `hook` with each uncaught error and unhandled rejection; see tjs_set_error_hook(). */
export declare function setErrorHook(hook: unknown): void;

/** Milliseconds since the runtime was made, on a clock that never goes back. */
export declare function now(): number;

/** A number that changes with each task of the loop, and each time that the host enters. */
export declare function currentTurn(): number;

/** Has the loop call the function `callback`, after the microtasks and after the tasks that were queued before. */
export declare function queueTask(callback: unknown): void;

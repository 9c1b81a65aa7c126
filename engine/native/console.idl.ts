/** @module tjs:native/console */

/** In the order of TJSLogLevel. */
export type Level = 'debug' | 'info' | 'warn' | 'error';

/** Hands one message to the host's log callback. */
export declare function write(level: Level, text: string): void;

/** Milliseconds on a clock that never goes back. */
export declare function now(): number;

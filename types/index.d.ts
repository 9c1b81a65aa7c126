// Generated from the source in engine/ by `npm run format`. Do not edit.
/// <reference lib="esnext" />

/** Calls `callback` as a promise job: after the running script, and before any timer or I/O. */
declare function queueMicrotask(callback: () => void): void;

/** What the engine throws when it runs out of memory. */
declare var InternalError: ErrorConstructor;

interface ImportMeta {
  /** The module's URL, after any redirects. */
  url: string;
  /** Whether this is the module that the program was started with. */
  main: boolean;
  /** The URL that `specifier` has in this module. */
  resolve(specifier: string): string;
  /** The folder of the module's file. Undefined for a module that is no file. */
  dirname?: string;
  /** The name of the module's file. Undefined for a module that is no file. */
  basename?: string;
  /** The absolute path of the module's file. Undefined for a module that is no file. */
  path?: string;
}

/** Writes to the host's log. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o`, `%O`, `%j` and `%c`. */
type Console = import('./runtime.js').Console;

/**
 * Cancels a timer. An unknown id does nothing.
 */
declare var clearInterval: typeof import('./runtime.js').clearInterval;

/**
 * Cancels a timer. An unknown id does nothing.
 */
declare var clearTimeout: typeof import('./runtime.js').clearTimeout;

/**
 * Writes to the host's log.
 */
declare var console: typeof import('./runtime.js').console;

/**
 * Calls `handler` with `args` every `timeout` milliseconds, and returns an id for `clearInterval`.
 */
declare var setInterval: typeof import('./runtime.js').setInterval;

/**
 * Calls `handler` with `args` once, after at least `timeout` milliseconds, and returns an id for `clearTimeout`.
 */
declare var setTimeout: typeof import('./runtime.js').setTimeout;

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

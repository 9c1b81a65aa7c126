// Generated from the source in engine/ by `npm run format`. Do not edit.

/** Writes to the host's log. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o`, `%O`, `%j` and `%c`. */
export interface Console {
    /** Logs an error unless `condition` holds. */
    assert(condition?: unknown, ...data: unknown[]): void;
    /** Ends every open group. */
    clear(): void;
    /** Logs how often it has been called with `label`. */
    count(label?: string): void;
    countReset(label?: string): void;
    debug(...data: unknown[]): void;
    /** Shows a value, nested down to `depth` levels (default 2; null for all). */
    dir(item?: unknown, options?: {
        depth?: number | null;
    }): void;
    dirxml(...data: unknown[]): void;
    error(...data: unknown[]): void;
    /** Indents what follows, until `groupEnd`. */
    group(...data: unknown[]): void;
    groupCollapsed(...data: unknown[]): void;
    groupEnd(): void;
    info(...data: unknown[]): void;
    /** Writes its arguments to the host's log, separated by spaces. */
    log(...data: unknown[]): void;
    /** Shows the properties of `data` as rows, and their properties, or only `columns`, as columns. */
    table(data?: unknown, columns?: string[]): void;
    /** Starts a stopwatch, which `timeLog` and `timeEnd` read. */
    time(label?: string): void;
    timeEnd(label?: string): void;
    timeLog(label?: string, ...data: unknown[]): void;
    /** Logs its arguments and the call stack. */
    trace(...data: unknown[]): void;
    warn(...data: unknown[]): void;
}

/**
 * Cancels a timer. An unknown id does nothing.
 */
export declare function clearInterval(id?: number | undefined): void;

/**
 * Cancels a timer. An unknown id does nothing.
 */
export declare function clearTimeout(id?: number | undefined): void;

/**
 * Writes to the host's log.
 */
export declare const console: Console;

/**
 * Calls `handler` with `args` every `timeout` milliseconds, and returns an id for `clearInterval`.
 */
export declare function setInterval<Args extends unknown[]>(handler: ((...args: Args) => unknown) | string, timeout?: number, ...args: Args): number;

/**
 * Calls `handler` with `args` once, after at least `timeout` milliseconds, and returns an id for `clearTimeout`.
 */
export declare function setTimeout<Args extends unknown[]>(handler: ((...args: Args) => unknown) | string, timeout?: number, ...args: Args): number;

/** @module tjs:native/headers */
// The loops over a header's characters, which the engine's regular expressions take several times as long for.

/** `text` in lower case, or null unless it is a token. */
export declare function toLowerToken(text: string): string | null;

/** `text` without the whitespace around it, or null if what is left holds CR, LF or NUL. */
export declare function toHeaderValue(text: string): string | null;

/** The values of that name joined with `, `, or null. `lines` has a line for each name and each value. */
export declare function findHeader(lines: string, name: string): string | null;

/** @module tjs:native/platform */
import type { u32 } from 'libtxiki/idl';

/** Fills the array from the operating system's secure generator. */
export declare function fillRandom(bytes: Uint8Array): void;

/** The engine's name for an object's class, such as `'Map'`, which scripts cannot change. `'Proxy'` for a proxy. */
export declare function classOf(object: unknown): string;

export declare function libraryVersion(): string;

export declare function availableParallelism(): u32;

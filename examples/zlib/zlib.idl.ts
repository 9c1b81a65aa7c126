/**
 * Compression with zlib.
 * @module app:zlib
 */
import type { u8, u32 } from 'libtxiki/idl';

/** What surrounds the compressed data. */
export type Format = 'zlib' | 'gzip' | 'raw';

export interface Options {
  /** Default: 'zlib'. */
  format?: Format;
  /** From 0, which only stores, to 9, which is smallest. Default: 6. */
  level?: u8;
}

/** The version of zlib. */
export declare const version: string;

/** The checksum of `data`, going on from that of the data before it. */
export declare function crc32(data: Uint8Array, before?: u32): u32;

/** Compresses on the thread pool. @worker */
export declare function compress(data: Uint8Array, options?: Options): Promise<Uint8Array>;

export type OnData = (chunk: Uint8Array) => void;

/** Decompresses data that arrives in pieces. */
export declare class Inflater {
  constructor(format: Format, onData: OnData);
  /** Whether the end of the compressed data has been seen. */
  readonly isDone: boolean;
  /** Calls `onData` with all that can be decompressed so far. Bad data throws a ZlibError. */
  write(data: Uint8Array): void;
}

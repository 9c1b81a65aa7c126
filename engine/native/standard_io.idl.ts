/** @module tjs:native/standard_io */
import type { u32 } from 'libtxiki/idl';

/** In the order of TJSStdio. */
export type Stream = 'stdin' | 'stdout' | 'stderr';

export type Kind = 'pipe' | 'file' | 'tty';

export interface Size {
  width: u32;
  height: u32;
}

export declare function kindOf(stream: Stream): Kind;

/** Zero unless it is a terminal. */
export declare function sizeOf(stream: Stream): Size;

export declare function setRawMode(isRaw: boolean): void;

/** Returns once all is written. */
export declare function writeOutput(stream: Stream, bytes: Uint8Array): void;

/** The next chunk, which is empty at the end and after `cancelInput`. */
export declare function readInput(): Promise<Uint8Array>;

export declare function cancelInput(): void;

/** Makes the running snippet the reader. If a limit ends that, pending reads are cancelled. */
export declare function becomeReader(): void;

export declare function isReaderCancelled(): boolean;

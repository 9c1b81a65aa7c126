/** @module tjs:native/compression */
import type { u32 } from 'libtxiki/idl';

/** In the order of TJSCoderFormat. */
export type Format = 'brotli' | 'deflate' | 'deflate-raw' | 'gzip';

/** `'full'` means that there may be more output even without more input. */
export type State = 'hungry' | 'full' | 'complete' | 'corrupt';

export interface Step {
  output: Uint8Array;
  /** How much of the input was used. */
  read: u32;
  state: State;
}

export declare class Coder {
  constructor(format: Format, isCompressing: boolean);
  /** Gives at most 64 KiB. `isLast` has a compressor finish. */
  run(input: Uint8Array, isLast: boolean): Step;
}

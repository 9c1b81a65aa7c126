/** @module tjs:native/encoding */
import type { u32 } from 'libtxiki/idl';

export interface Progress {
  /** UTF-16 code units. */
  read: u32;
  written: u32;
}

/** A lone surrogate becomes U+FFFD. */
export declare function encodeUtf8(text: string): Uint8Array;

/** Writes as many whole characters as fit. */
export declare function encodeUtf8Into(text: string, destination: Uint8Array): Progress;

/** Each malformed sequence becomes U+FFFD. */
export declare function decodeUtf8(bytes: Uint8Array, dropsBom: boolean): string;

/** Whether no character is above U+00FF. */
export declare function isLatin1(text: string): boolean;

/** One byte for each character, or null if one is above U+00FF. */
export declare function encodeLatin1(text: string): Uint8Array | null;

/** One character for each byte: true Latin-1, where the label of that name means windows-1252. */
export declare function decodeLatin1(bytes: Uint8Array): string;

/** Decodes a stream of bytes by the Encoding Standard. It leaves a byte order mark in. */
export declare class Decoder {
  /** `encoding` is an encoding's name in lower case. A RangeError if the system's iconv lacks it. */
  constructor(encoding: string, isFatal: boolean);
  /** Null when a fatal decoder meets malformed input. After `isLast` the decoder starts afresh. */
  decode(bytes: Uint8Array, isLast: boolean): string | null;
}

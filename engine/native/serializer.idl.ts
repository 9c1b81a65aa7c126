/** @module tjs:native/serializer */

/** engine/serializer/serializer.h says what `describe` and `strings` are. */
export declare function writeValue(value: unknown, describe: unknown, strings: unknown): ArrayBuffer;

/** The value of bytes that `writeValue` gave in any runtime. That header also has the functions `create` and `fill`. */
export declare function readValue(bytes: ArrayBuffer, strings: unknown, create: unknown, fill: unknown): unknown;

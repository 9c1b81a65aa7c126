/** @module tjs:native/serializer */

/** engine/serializer/serializer.h says what the function `describe` does. */
export declare function writeValue(value: unknown, describe: unknown): ArrayBuffer;

/** The value of bytes that `writeValue` gave in any runtime. That header also has the functions `create` and `fill`. */
export declare function readValue(bytes: ArrayBuffer, create: unknown, fill: unknown): unknown;

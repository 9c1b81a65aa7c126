import { wrongType } from './conversions.ts';

/** Bytes: an ArrayBuffer, a typed array or a DataView. */
export type BufferSource = ArrayBuffer | ArrayBufferView;

/** Bytes, which may be in shared memory. */
export type AllowSharedBufferSource = ArrayBufferLike | ArrayBufferView;

/** Whether a union takes `value` as a buffer. */
export function isBufferSource(value: unknown): value is AllowSharedBufferSource {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof SharedArrayBuffer;
}

/** A view of the same memory, not a copy. A detached buffer is empty. */
export function toBytes(value: unknown, place: string, allowsShared = false): Uint8Array<ArrayBuffer> {
  const isView = ArrayBuffer.isView(value);
  const buffer = isView ? value.buffer : value;
  if (buffer instanceof ArrayBuffer) {
    if (buffer.resizable) throw new TypeError(`${place} must not be resizable`);
    if (buffer.detached) return new Uint8Array(0);
  } else if (buffer instanceof SharedArrayBuffer) {
    if (!allowsShared) throw new TypeError(`${place} must not be in shared memory`);
    if (buffer.growable) throw new TypeError(`${place} must not be growable`);
  } else {
    throw wrongType(place, 'an ArrayBuffer, a typed array or a DataView', value);
  }
  if (isView && Object.getPrototypeOf(value) === Uint8Array.prototype) return value as Uint8Array<ArrayBuffer>;
  const memory = buffer as ArrayBuffer;
  return isView ? new Uint8Array(memory, value.byteOffset, value.byteLength) : new Uint8Array(memory);
}

/** Copies the chunks into one new array. */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  let size = 0;
  for (const chunk of chunks) size += chunk.length;
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    // A chunk that has been detached is empty, and set() would refuse it.
    if (chunk.length > 0) bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

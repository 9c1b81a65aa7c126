/** Copies of buffers and their views. */

type ViewConstructor = new (buffer: ArrayBuffer, byteOffset: number, length?: number) => ArrayBufferView;

/** `length` is undefined for a view that follows its buffer's. */
export type ViewState = [className: string, buffer: ArrayBuffer, byteOffset: number, length: number | undefined];

const VIEW_TYPES: Record<string, ViewConstructor & { BYTES_PER_ELEMENT?: number }> = {
  DataView,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
  Float16Array,
  Float32Array,
  Float64Array,
};

export function copyBuffer(buffer: ArrayBuffer): ArrayBuffer {
  const copy = new ArrayBuffer(buffer.byteLength, buffer.resizable ? { maxByteLength: buffer.maxByteLength } : {});
  new Uint8Array(copy).set(new Uint8Array(buffer));
  return copy;
}

/** False once the buffer is detached, or has shrunk from under the view. */
export function isInBounds(view: ArrayBufferView): boolean {
  try {
    if (view instanceof DataView) return view.byteLength >= 0;
    Uint8Array.prototype.at.call(view, 0);
    return true;
  } catch {
    return false;
  }
}

/** Nothing tells whether a view follows its buffer's length, so this resizes the buffer for a moment to see. */
function tracksLength(view: ArrayBufferView, elementSize: number): boolean {
  const buffer = view.buffer as ArrayBuffer;
  if (!buffer.resizable) return false;
  const size = buffer.byteLength;
  const viewSize = view.byteLength;
  const end = view.byteOffset + viewSize;
  if (end + elementSize <= size) return false;

  const canGrow = end + elementSize <= buffer.maxByteLength;
  if (!canGrow && viewSize === 0) return false;
  const trialSize = canGrow ? end + elementSize : end - elementSize;
  const lostBytes = new Uint8Array(buffer).slice(trialSize);
  buffer.resize(trialSize);
  const follows = isInBounds(view) && view.byteLength !== viewSize;
  buffer.resize(size);
  new Uint8Array(buffer).set(lostBytes, size - lostBytes.length);
  return follows;
}

export function describeView(view: ArrayBufferView, className: string): ViewState {
  const elementSize = VIEW_TYPES[className].BYTES_PER_ELEMENT ?? 1;
  const length = tracksLength(view, elementSize) ? undefined : view.byteLength / elementSize;
  return [className, view.buffer as ArrayBuffer, view.byteOffset, length];
}

export function createView(state: ViewState): ArrayBufferView {
  return new VIEW_TYPES[state[0]](state[1], state[2], state[3]);
}

/** Bytes that never change, so that joining and slicing can share them. */
export class Rope {
  readonly size: number;
  #pieces: readonly (Uint8Array | Rope)[];
  /** Where each piece ends. Made on the first read, when nested ropes are replaced by their chunks. */
  #ends: number[] | undefined;

  /** Takes over the pieces: nothing may write to them afterwards. */
  constructor(pieces: readonly (Uint8Array | Rope)[]) {
    this.#pieces = pieces.filter((piece) => sizeOf(piece) > 0);
    this.size = this.#pieces.reduce((total, piece) => total + sizeOf(piece), 0);
  }

  /** None of them is empty. They must not be written to, or reach a script. */
  chunks(): readonly Uint8Array[] {
    this.#flatten();
    return this.#pieces as Uint8Array[];
  }

  /** Both positions lie within the rope. */
  slice(start: number, end: number): Rope {
    const ends = this.#flatten();
    const chunks = this.#pieces as Uint8Array[];
    const pieces: Uint8Array[] = [];
    for (let index = findFirstAbove(ends, start), position = start; position < end; position = ends[index++]) {
      const chunkStart = ends[index] - chunks[index].length;
      pieces.push(chunks[index].subarray(position - chunkStart, end - chunkStart));
    }
    return new Rope(pieces);
  }

  /** Without recursion, since `blob = new Blob([blob, more])` in a loop nests as deep as the loop is long. */
  #flatten(): number[] {
    if (this.#ends) return this.#ends;
    const chunks: Uint8Array[] = [];
    const ends: number[] = [];
    const stack: (Uint8Array | Rope)[] = [this];
    let position = 0;
    for (let piece = stack.pop(); piece; piece = stack.pop()) {
      if (piece instanceof Rope) {
        for (let index = piece.#pieces.length - 1; index >= 0; index--) stack.push(piece.#pieces[index]);
      } else {
        position += piece.length;
        chunks.push(piece);
        ends.push(position);
      }
    }
    this.#pieces = chunks;
    this.#ends = ends;
    return ends;
  }
}

function sizeOf(piece: Uint8Array | Rope): number {
  return piece instanceof Rope ? piece.size : piece.length;
}

function findFirstAbove(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

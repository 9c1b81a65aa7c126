/** Reads a byte stream by counts and by lines, wherever its chunks happen to end. */
export class Input {
  #reader;

  constructor(readable) {
    this.#reader = readable.getReader({ mode: 'byob' });
  }

  /** Exactly `size` bytes. Throws if the stream ends first. */
  async bytes(size) {
    if (size === 0) return new Uint8Array(0);
    const { value, done } = await this.#reader.read(new Uint8Array(size), { min: size });
    if (done) throw new Error('the client left');
    return value;
  }

  /** A line without its end. Throws past `limit` bytes. */
  async line(limit) {
    let line = '';
    while (!line.endsWith('\r\n')) {
      if (line.length >= limit) throw new Error(`a line is longer than ${limit} bytes`);
      line += String.fromCharCode((await this.bytes(1))[0]);
    }
    return line.slice(0, -2);
  }

  cancel() {
    return this.#reader.cancel();
  }
}

/** Checks of arguments that the standard library shares. `place` names the function, or the function and parameter. */

export function typeName(value: unknown): string {
  if (value === null) return 'null';
  return typeof value === 'object' ? Object.prototype.toString.call(value).slice('[object '.length, -1) : typeof value;
}

export function toOptions<Options extends object>(options: Options | undefined, place: string): Partial<Options> {
  if (options === undefined || options === null) return {};
  if (typeof options !== 'object') throw new TypeError(`${place}: options must be an object, got ${typeName(options)}`);
  return options;
}

/** A view of the same memory, or undefined for what is no buffer. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

/** Text is written as UTF-8, so one of Node's other encodings is refused unless it would give the same bytes. */
export function checkEncoding(data: unknown, encoding: unknown, place: string): void {
  if (typeof encoding !== 'string' || typeof data !== 'string' || /^(?:utf-?8)?$/i.test(encoding)) return;
  if (/^(?:ascii|binary|latin1)$/i.test(encoding) && !/[\x80-\uffff]/.test(data)) return;
  throw new TypeError(`${place}: the encoding '${encoding}' is not supported; text is written as UTF-8`);
}

function pathOfUrl(href: string, place: string): string {
  const path = /^file:\/\/(\/[^?#]*)/.exec(href)?.[1];
  if (path === undefined || /%2f/i.test(path)) throw new TypeError(`${place} must be a local file: URL, got ${href}`);
  try {
    return path.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    throw new TypeError(`${place} has escapes that are not UTF-8: ${href}`);
  }
}

/** From a string or a URL object. */
export function toPath(value: unknown, place: string): string {
  const href = (value as { href?: unknown } | null | undefined)?.href;
  const path = typeof href === 'string' ? pathOfUrl(href, place) : value;
  if (typeof path !== 'string') throw new TypeError(`${place} must be a string or a file: URL, got ${typeName(value)}`);
  // The system would stop reading there, and so reach another file than the one named.
  if (path.includes('\0')) throw new TypeError(`${place} must not contain a NUL character`);
  return path;
}

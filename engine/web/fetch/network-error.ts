/** libcurl's codes, for the failures that are found before or after a transfer. */
export const UNSUPPORTED_PROTOCOL = 1;
export const BAD_URL = 3;
export const BAD_RESPONSE = 8;
export const NOT_FOUND = 78;

/** The `cause` of the TypeError with which a request fails. */
export interface FetchErrorCause extends Error {
  /** A CURLcode, such as 7 for a refused connection. */
  code: number;
}

export function networkError(code: number, message: string, isDenied = false): TypeError {
  const cause: FetchErrorCause = Object.assign(new Error(message), { code });
  if (isDenied) Object.defineProperty(cause, 'name', { value: 'NotAllowedError', writable: true, configurable: true });
  return new TypeError(`fetch failed: ${message}`, { cause });
}

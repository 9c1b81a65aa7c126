/** libcurl's error codes, for the failures that are found here. */
export const HOST_NOT_FOUND = 6;
export const COULD_NOT_CONNECT = 7;
export const BAD_RESPONSE = 8;
export const OUT_OF_MEMORY = 27;
export const TIMED_OUT = 28;
export const ABORTED = 42;
export const SEND_ERROR = 55;
export const RECEIVE_ERROR = 56;
export const PROXY_ERROR = 97;

/** A socket also fails with libuv's errors, which are negative. */
export function toCurlCode({ code, codeName }: { code: number; codeName: string }): number {
  if (code > 0) return code;
  return codeName === 'ENOMEM' ? OUT_OF_MEMORY : RECEIVE_ERROR;
}

/** The XMLHttpRequest standard, without synchronous requests and documents. */
export { XMLHttpRequestEventTarget, XMLHttpRequestUpload } from './event-targets.ts';
export type { XMLHttpRequestResponseType } from './received.ts';
export { XMLHttpRequest } from './xhr.ts';

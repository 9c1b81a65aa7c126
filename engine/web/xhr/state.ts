import type { RequestHead } from '../../native/records.idl.ts';
import type { MimeType } from '../fetch/index.ts';
import type { XMLHttpRequestUpload } from './event-targets.ts';
import type { Received, XMLHttpRequestResponseType } from './received.ts';
import type { Sending } from './sending.ts';

export const UNSENT = 0;
export const OPENED = 1;
export const HEADERS_RECEIVED = 2;
export const LOADING = 3;
export const DONE = 4;

export interface XhrState {
  readonly upload: XMLHttpRequestUpload;
  readyState: number;
  head: RequestHead;
  timeout: number;
  withCredentials: boolean;
  responseType: XMLHttpRequestResponseType;
  overrideType: MimeType | undefined;
  /** From `send()` until the request is over: the standard's "send() flag". */
  sending: Sending | undefined;
  /** Undefined before the headers and after an error. */
  received: Received | undefined;
}

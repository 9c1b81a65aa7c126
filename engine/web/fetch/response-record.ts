import type { ResponseHead } from '../../native/records.idl.ts';
import type { Message } from './body.ts';

export type ResponseType = 'basic' | 'cors' | 'default' | 'error' | 'opaque' | 'opaqueredirect';

/** The standard's response. */
export interface ResponseRecord extends Message {
  readonly head: ResponseHead;
}

/** For each stream that is a fetched response's body, that response's head. See `HeaderList.origin()`. */
export const streamOrigins = new WeakMap<object, ResponseHead>();

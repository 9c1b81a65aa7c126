import type { HeaderList } from '../../native/records.idl.ts';
import type { Blob } from '../blob/index.ts';
import type { FormData } from '../form-data.ts';
import type { ReadableStream } from '../streams.ts';
import type { URLSearchParams } from '../url/index.ts';
import { type BufferSource, implementsInterface, isBufferSource, toBytes, toUSVString } from '../webidl/index.ts';
import { Body } from './body.ts';
import { loadBlobs, loadMultipart, loadUrls } from './lazy.ts';

export type XMLHttpRequestBodyInit = string | BufferSource | Blob | FormData | URLSearchParams;
export type BodyInit = XMLHttpRequestBodyInit | ReadableStream<Uint8Array>;

const BODY_INTERFACES = ['Blob', 'FormData', 'URLSearchParams'];

/** Converts an argument that is neither null nor undefined. A buffer becomes a Uint8Array on the same memory. */
export function toBodyInit(value: unknown, place: string, allowsStream = true): BodyInit {
  if (typeof value === 'string') return value.toWellFormed();
  if (isBufferSource(value)) return toBytes(value, place);
  const isKnown =
    BODY_INTERFACES.some((name) => implementsInterface(value, name)) ||
    (allowsStream && implementsInterface(value, 'ReadableStream'));
  return isKnown ? (value as BodyInit) : toUSVString(value, place);
}

/**
 * Adds the Content-Type that the body implies to `headers`, unless they have one. `isSentNow` spares the copy of a
 * buffer, when no script can run before the transport has its own.
 */
export function extractBody(init: BodyInit, headers: HeaderList, operation: string, isSentNow = false): Body | string {
  if (typeof init === 'string') {
    headers.setDefault('Content-Type', 'text/plain;charset=UTF-8');
    return init;
  }
  if (init instanceof Uint8Array) return new Body(init.length === 0 ? '' : isSentNow ? init : init.slice());
  if (implementsInterface(init, 'Blob')) {
    const type = loadBlobs().blobType(init as Blob);
    if (type) headers.setDefault('Content-Type', type);
    return new Body(init as Blob);
  }
  if (implementsInterface(init, 'FormData')) {
    const { content, type } = loadMultipart().encodeMultipart(init as FormData);
    headers.setDefault('Content-Type', type);
    return new Body(content);
  }
  if (implementsInterface(init, 'URLSearchParams')) {
    headers.setDefault('Content-Type', 'application/x-www-form-urlencoded;charset=UTF-8');
    return loadUrls().serializeSearchParams(init as URLSearchParams);
  }
  const body = new Body(undefined, undefined, init as ReadableStream<Uint8Array>);
  body.checkUsable(operation);
  return body;
}

/** The Fetch standard. What is not a global here is for the units that build on it. */

export {
  type Body,
  bodyOf,
  type Chunk,
  type Download,
  type Message,
  type MessageBody,
  sourceBytes,
  TAKEN,
  toChunk,
} from './body.ts';
export { type BodyInit, extractBody, toBodyInit, type XMLHttpRequestBodyInit } from './body-init.ts';
export type { BodyMembers } from './body-readers.ts';
export { fetch, fetchRecord } from './fetch.ts';
export { Headers } from './headers.ts';
export { type HeadersInit, toHeaderList } from './headers-init.ts';
export { extractMimeType, type MimeType, parseMimeType, serializeMimeType } from './mime.ts';
export type { FetchErrorCause } from './network-error.ts';
export { findRequestRecord, Request, type RequestInfo, toRequestInfo, wrapRequest } from './request.ts';
export {
  type FetchProgress,
  NO_TIMEOUT,
  type ReferrerPolicy,
  type RequestCache,
  type RequestCredentials,
  type RequestInit,
  type RequestMode,
  type RequestRedirect,
} from './request-init.ts';
export { createRequest, type RequestRecord } from './request-record.ts';
export { DEFAULT_SETTINGS, type RouteOptions, toRoute } from './request-settings.ts';
export { findResponseRecord, Response, type ResponseInit, wrapResponse } from './response.ts';
export { type ResponseRecord, type ResponseType, streamOrigins } from './response-record.ts';
export { toByteString, trimWhitespace } from './syntax.ts';
export type { FetchTlsOptions, Pem } from './tls-options.ts';

/** The Fetch standard. What is not a global here is for the units that build on it. */

export { Body, type Chunk, type Download, sourceBytes, toChunk } from './body.ts';
export { type BodyInit, extractBody, toBodyInit, type XMLHttpRequestBodyInit } from './body-init.ts';
export type { BodyMembers } from './body-readers.ts';
export { fetch, fetchRecord } from './fetch.ts';
export { isForbiddenOverride } from './header-guards.ts';
export { HeaderList } from './header-list.ts';
export { Headers, type HeadersInit, toWireHeaders } from './headers.ts';
export { extractMimeType, type MimeType, parseMimeType, serializeMimeType } from './mime.ts';
export type { FetchErrorCause } from './network-error.ts';
export { Request, type RequestInfo, wrapRequest } from './request.ts';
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
export {
  createRequest,
  DEFAULT_SETTINGS,
  type RequestRecord,
  type RouteOptions,
  requestSlot,
  toRoute,
} from './request-record.ts';
export { Response, type ResponseInit, responseSlot, wrapResponse } from './response.ts';
export { type ContentCoding, decodedCoding, shownCodings, streamOrigins } from './response-origin.ts';
export type { ResponseRecord, ResponseType } from './response-record.ts';
export { makeSparse } from './sparse.ts';
export { isForbiddenMethod, isToken, normalizeMethod, toByteString, trimWhitespace } from './syntax.ts';
export type { FetchTlsOptions, Pem } from './tls-options.ts';

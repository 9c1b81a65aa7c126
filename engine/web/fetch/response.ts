import type { ReadableStream } from '../streams.ts';
import type { URL } from '../url/index.ts';
import {
  createSlot,
  defineInterface,
  requireArguments,
  toDictionary,
  toUnsignedShort,
  toUSVString,
} from '../webidl/index.ts';
import { type Body, createTypedBody } from './body.ts';
import { type BodyInit, extractBody, TEXT_TYPE, toBodyInit } from './body-init.ts';
import { type BodyMembers, includeBody } from './body-readers.ts';
import { HeaderList, splitHeaderLines } from './header-list.ts';
import { fillHeaders, Headers, type HeadersInit, originOfHeaders, toHeaderPairs, wrapHeaders } from './headers.ts';
import { toAbsoluteUrl } from './request-record.ts';
import { noteShownCoding, streamOrigins } from './response-origin.ts';
import { fixedHead, ResponseRecord, type ResponseType } from './response-record.ts';
import { isNullBodyStatus, toByteString } from './syntax.ts';

export interface ResponseInit {
  headers?: HeadersInit;
  /** From 200 to 599. Default: 200. */
  status?: number;
  statusText?: string;
}

interface ConvertedInit {
  headers: string[][] | undefined;
  /** Of the headers, when they are a fetched response's. */
  origin: string | undefined;
  status: number;
  statusText: string;
}

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const REASON_PHRASE = /^[\t -~\x80-\xff]*$/;

export const responseSlot = createSlot<ResponseRecord>('Response');

export function wrapResponse(record: ResponseRecord): Response {
  return responseSlot.set(Object.create(Response.prototype), record);
}

/** Makes the converter of one operation's `init`, so that the names for its errors are put together only once. */
function createInitConverter(operation: string): (value: unknown) => ConvertedInit | undefined {
  const [place, headersPlace, statusPlace, textPlace] = ['', '.headers', '.status', '.statusText'].map(
    (member) => `${operation}: init${member}`,
  );
  return (value) => {
    if (value === undefined) return undefined;
    const init = toDictionary(value, place);
    // Each member is converted before the next is read.
    const givenHeaders = init.headers;
    const headers = givenHeaders === undefined ? undefined : toHeaderPairs(givenHeaders, headersPlace);
    const givenStatus = init.status;
    const status = givenStatus === undefined ? 200 : toUnsignedShort(givenStatus, statusPlace);
    const givenText = init.statusText;
    const statusText = givenText === undefined ? '' : toByteString(givenText, textPlace);
    const origin = givenHeaders instanceof Headers ? originOfHeaders(givenHeaders) : undefined;
    return { headers, origin, status, statusText };
  };
}

const toConstructorInit = createInitConverter('Response()');
const toJsonInit = createInitConverter('Response.json()');

function createResponse(body: Body | null, init: ConvertedInit | undefined, operation: string): ResponseRecord {
  const response = new ResponseRecord(body);
  if (!init) return response;
  const { headers, status, statusText } = init;
  if (status < 200 || status > 599) throw new RangeError(`${operation}: the status must be 200 to 599, got ${status}`);
  response.status = status;
  if (statusText) {
    if (!REASON_PHRASE.test(statusText)) throw new TypeError(`${operation}: init.statusText holds a control character`);
    response.source = fixedHead('', statusText, '');
  }
  if (headers) {
    const list = new HeaderList();
    fillHeaders({ list, guard: 'none' }, headers, operation);
    if (init.origin !== undefined) list.origin = init.origin;
    response.setHeaders(list);
  }
  if (body && isNullBodyStatus(status)) throw new TypeError(`${operation}: the status ${status} allows no body`);
  return response;
}

function construct(body: unknown, init: unknown): ResponseRecord {
  const given = body === null ? undefined : toBodyInit(body, 'Response(): body');
  const converted = toConstructorInit(init);
  return createResponse(given === undefined ? null : extractBody(given, 'Response()'), converted, 'Response()');
}

export interface Response extends BodyMembers {}

/** What `fetch()` receives. @global */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: includeBody() adds those members
export class Response {
  constructor(body: BodyInit | null = null, init: ResponseInit | undefined = undefined) {
    const isJustText = init === undefined && typeof body === 'string';
    responseSlot.set(
      this,
      isJustText ? new ResponseRecord(createTypedBody(body.toWellFormed(), TEXT_TYPE)) : construct(body, init),
    );
  }

  /** A response that stands for a network error. */
  static error(): Response {
    return wrapResponse(Object.assign(new ResponseRecord(null), { type: 'error', status: 0 }));
  }

  /** `url` must be absolute. */
  static redirect(url: string | URL, status = 302): Response {
    requireArguments(arguments.length, 1, 'Response.redirect()');
    const text = toUSVString(url, 'Response.redirect(): url');
    const code = toUnsignedShort(status, 'Response.redirect(): status');
    const location = toAbsoluteUrl(text, 'Response.redirect(): url');
    if (!REDIRECT_STATUSES.includes(code)) throw new RangeError(`Response.redirect(): ${code} is not a redirect`);
    const source = fixedHead('', '', `Location\n${location}\n`);
    return wrapResponse(Object.assign(new ResponseRecord(null), { status: code, source, isFrozen: true }));
  }

  /** A response whose body is `data` as JSON. */
  static json(data: unknown, init: ResponseInit | undefined = undefined): Response {
    const converted = toJsonInit(init);
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError(`Response.json(): data is ${typeof data}, which has no JSON form`);
    return wrapResponse(createResponse(createTypedBody(text, 'application/json'), converted, 'Response.json()'));
  }

  /** `'basic'` for a response that was fetched. */
  get type(): ResponseType {
    return responseSlot.get(this, 'type').type;
  }

  /** After any redirects, and without a fragment. */
  get url(): string {
    return responseSlot.get(this, 'url').head.url;
  }

  get redirected(): boolean {
    return responseSlot.get(this, 'redirected').head.isRedirected;
  }

  get status(): number {
    return responseSlot.get(this, 'status').status;
  }

  /** Whether the status is 200 to 299. */
  get ok(): boolean {
    const { status } = responseSlot.get(this, 'ok');
    return status >= 200 && status <= 299;
  }

  /** Empty over HTTP/2. */
  get statusText(): string {
    return responseSlot.get(this, 'statusText').head.statusText;
  }

  get headers(): Headers {
    const response = responseSlot.get(this, 'headers');
    response.headersObject ??= wrapHeaders(response.headers, response.isImmutable ? 'immutable' : 'none');
    return response.headersObject;
  }

  /** Extension. The headers as they were received: in their order and case, and not combined. */
  get rawHeaders(): [name: string, value: string][] {
    const response = responseSlot.get(this, 'rawHeaders');
    if (response.type === 'basic') noteShownCoding(response.headers.get('content-encoding'));
    const flat = response.isImmutable ? splitHeaderLines(response.head.headerLines) : response.headers.toWire();
    return Array.from({ length: flat.length / 2 }, (_, index) => [flat[2 * index], flat[2 * index + 1]]);
  }

  /** A copy with a body of its own. What only one of the two has read is held for the other. */
  clone(): Response {
    const response = responseSlot.get(this, 'clone');
    response.body?.checkUsable('Response.clone()');
    return wrapResponse(response.clone());
  }
}
includeBody(Response, responseSlot);
const ownBodyMembers: Pick<BodyMembers, 'body'> = {
  get body(): ReadableStream<Uint8Array> | null {
    const response = responseSlot.get(this, 'body');
    const stream = response.body?.stream ?? null;
    if (stream && response.type === 'basic') streamOrigins.set(stream, response.head.headerLines);
    return stream;
  },
};
Object.defineProperties(Response.prototype, Object.getOwnPropertyDescriptors(ownBodyMembers));
defineInterface(Response);

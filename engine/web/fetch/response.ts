import type { URL } from '../url/index.ts';
import {
  createSlot,
  defineInterface,
  requireArguments,
  toByteString,
  toDictionary,
  toOptional,
  toUnsignedShort,
  toUSVString,
} from '../webidl/index.ts';
import { Body } from './body.ts';
import { type BodyInit, extractBody, type TypedBody, toBodyInit } from './body-init.ts';
import { type BodyMembers, includeBody } from './body-readers.ts';
import { fillHeaders, type Headers, type HeadersInit, toHeaderPairs, wrapHeaders } from './headers.ts';
import { toAbsoluteUrl } from './request-record.ts';
import { fixedHead, ResponseRecord, type ResponseType } from './response-record.ts';
import { isNullBodyStatus } from './syntax.ts';

export interface ResponseInit {
  headers?: HeadersInit;
  /** From 200 to 599. Default: 200. */
  status?: number;
  statusText?: string;
}

interface ConvertedInit {
  headers: string[][] | undefined;
  status: number;
  statusText: string;
}

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const REASON_PHRASE = /^[\t -~\x80-\xff]*$/;
const NO_INIT: ConvertedInit = { headers: undefined, status: 200, statusText: '' };
const EMPTY_HEAD = fixedHead('', '', []);

export const responseSlot = createSlot<ResponseRecord>('Response');

export function wrapResponse(record: ResponseRecord): Response {
  return responseSlot.set(Object.create(Response.prototype), record);
}

function toResponseInit(value: unknown, operation: string): ConvertedInit {
  if (value === undefined) return NO_INIT;
  const init = toDictionary(value, `${operation}: init`);
  return {
    headers: toOptional(init.headers, toHeaderPairs, `${operation}: init.headers`),
    status: toOptional(init.status, toUnsignedShort, `${operation}: init.status`) ?? 200,
    statusText: toOptional(init.statusText, toByteString, `${operation}: init.statusText`) ?? '',
  };
}

function createResponse(content: TypedBody | undefined, init: ConvertedInit, operation: string): ResponseRecord {
  const { headers, status, statusText } = init;
  if (status < 200 || status > 599) throw new RangeError(`${operation}: the status must be 200 to 599, got ${status}`);
  if (statusText && !REASON_PHRASE.test(statusText)) {
    throw new TypeError(`${operation}: init.statusText holds a control character`);
  }
  const head = statusText ? fixedHead('', statusText, []) : EMPTY_HEAD;
  const response = new ResponseRecord('default', status, head, content?.body ?? null);
  response.isImmutable = false;
  if (headers) fillHeaders({ list: response.headers, guard: 'none' }, headers, operation);
  if (content && isNullBodyStatus(status)) throw new TypeError(`${operation}: the status ${status} allows no body`);
  if (content?.type) response.setDefaultType(content.type);
  return response;
}

export interface Response extends BodyMembers {}

/** What `fetch()` receives. @global */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: includeBody() adds those members
export class Response {
  constructor(body: BodyInit | null = null, init: ResponseInit | undefined = undefined) {
    const given = body === null ? undefined : toBodyInit(body, 'Response(): body');
    const converted = toResponseInit(init, 'Response()');
    const content = given === undefined ? undefined : extractBody(given, 'Response()');
    responseSlot.set(this, createResponse(content, converted, 'Response()'));
  }

  /** A response that stands for a network error. */
  static error(): Response {
    return wrapResponse(new ResponseRecord('error', 0, EMPTY_HEAD, null));
  }

  /** `url` must be absolute. */
  static redirect(url: string | URL, status = 302): Response {
    requireArguments(arguments.length, 1, 'Response.redirect()');
    const text = toUSVString(url, 'Response.redirect(): url');
    const code = toUnsignedShort(status, 'Response.redirect(): status');
    const location = toAbsoluteUrl(text, 'Response.redirect(): url');
    if (!REDIRECT_STATUSES.includes(code)) throw new RangeError(`Response.redirect(): ${code} is not a redirect`);
    return wrapResponse(new ResponseRecord('default', code, fixedHead('', '', ['Location', location]), null));
  }

  /** A response whose body is `data` as JSON. */
  static json(data: unknown, init: ResponseInit | undefined = undefined): Response {
    requireArguments(arguments.length, 1, 'Response.json()');
    const converted = toResponseInit(init, 'Response.json()');
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError(`Response.json(): data is ${typeof data}, which has no JSON form`);
    return wrapResponse(
      createResponse({ body: new Body(text), type: 'application/json' }, converted, 'Response.json()'),
    );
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
    const flat = response.isImmutable ? response.head.headers : response.headers.toWire();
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
defineInterface(Response);

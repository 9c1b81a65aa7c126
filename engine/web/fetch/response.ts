import { ResponseHead } from '../../native/records.idl.ts';
import type { ReadableStream } from '../streams.ts';
import type { URL } from '../url/index.ts';
import { defineInterface, requireArguments, toDictionary, toUnsignedShort, toUSVString } from '../webidl/index.ts';
import { bodyOf } from './body.ts';
import { type BodyInit, extractBody, toBodyInit } from './body-init.ts';
import { type BodyMembers, includeBody } from './body-readers.ts';
import { type Headers, inheritOrigin, wrapHeaders } from './headers.ts';
import { appendHeaders, type HeadersInit } from './headers-init.ts';
import { ADOPT, wrongThis } from './own-record.ts';
import { toAbsoluteUrl } from './request-settings.ts';
import { type ResponseRecord, type ResponseType, streamOrigins } from './response-record.ts';
import { isNullBodyStatus, toByteString } from './syntax.ts';

export interface ResponseInit {
  headers?: HeadersInit;
  /** From 200 to 599. Default: 200. */
  status?: number;
  statusText?: string;
}

const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const REASON_PHRASE = /^[\t -~\x80-\xff]*$/;

let recordOf: (response: unknown, member: string) => ResponseRecord;

/** Undefined for anything but a Response. */
export let findResponseRecord: (value: unknown) => ResponseRecord | undefined;

export function wrapResponse(record: ResponseRecord): Response {
  return new Response(ADOPT, record);
}

/**
 * Converts a ResponseInit into `head`. It throws what Web IDL's conversion does. Any other error is returned, since it
 * is due only once the body has been made.
 */
function applyInit(head: ResponseHead, value: unknown, hasBody: boolean, operation: string): Error | undefined {
  const init = typeof value === 'object' && value ? (value as ResponseInit) : toDictionary(value, `${operation}: init`);
  // Each member is converted before the next is read.
  const { headers } = init;
  let headersRefusal: Error | undefined;
  if (headers !== undefined) {
    headersRefusal = appendHeaders(head, headers, operation, 'init.headers');
    inheritOrigin(head, headers as object);
  }
  const givenStatus = init.status;
  const status = givenStatus === undefined ? 200 : toUnsignedShort(givenStatus, `${operation}: init.status`);
  const givenText = init.statusText;
  const statusText = givenText === undefined ? '' : toByteString(givenText, `${operation}: init.statusText`);

  if (status < 200 || status > 599) return new RangeError(`${operation}: the status must be 200 to 599, got ${status}`);
  if (statusText) {
    if (!REASON_PHRASE.test(statusText))
      return new TypeError(`${operation}: init.statusText holds a control character`);
    head.statusText = statusText;
  }
  if (headersRefusal || givenStatus === undefined) return headersRefusal;
  if (hasBody && isNullBodyStatus(status)) return new TypeError(`${operation}: the status ${status} allows no body`);
  head.status = status;
  return undefined;
}

function createResponse(givenBody: unknown, init: unknown): ResponseRecord {
  const content = givenBody === null ? null : toBodyInit(givenBody, 'Response(): body');
  const head = new ResponseHead();
  const refusal = init === undefined ? undefined : applyInit(head, init, content !== null, 'Response()');
  const body = content === null ? null : extractBody(content, head, 'Response()');
  if (refusal) throw refusal;
  return { head, body };
}

export interface Response extends BodyMembers {}

/** What `fetch()` receives. @global */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: includeBody() adds those members
export class Response {
  readonly #record: ResponseRecord;
  /** Made when a script first asks for it. */
  #headers: Headers | undefined;

  static {
    recordOf = (response, member) => {
      try {
        return (response as Response).#record;
      } catch {
        throw wrongThis('Response', member, response);
      }
    };
    findResponseRecord = (value) =>
      typeof value === 'object' && value && #record in value ? value.#record : undefined;
  }

  constructor(body?: BodyInit | null, init?: ResponseInit);
  /** @internal */
  constructor(mark: typeof ADOPT, record: ResponseRecord);
  constructor(body: unknown = null, init: unknown = undefined) {
    this.#record = body === ADOPT ? (init as ResponseRecord) : createResponse(body, init);
  }

  /** A response that stands for a network error. */
  static error(): Response {
    return wrapResponse({ head: ResponseHead.error(), body: null });
  }

  /** `url` must be absolute. */
  static redirect(url: string | URL, status = 302): Response {
    requireArguments(arguments.length, 1, 'Response.redirect()');
    const text = toUSVString(url, 'Response.redirect(): url');
    const code = toUnsignedShort(status, 'Response.redirect(): status');
    const location = toAbsoluteUrl(text, 'Response.redirect(): url');
    if (!REDIRECT_STATUSES.includes(code)) throw new RangeError(`Response.redirect(): ${code} is not a redirect`);
    const head = new ResponseHead();
    head.status = code;
    head.append('Location', location);
    head.isImmutable = true;
    return wrapResponse({ head, body: null });
  }

  /** A response whose body is `data` as JSON. */
  static json(data: unknown, init: ResponseInit | undefined = undefined): Response {
    const head = new ResponseHead();
    const refusal = init === undefined ? undefined : applyInit(head, init, true, 'Response.json()');
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError(`Response.json(): data is ${typeof data}, which has no JSON form`);
    if (refusal) throw refusal;
    head.setDefault('Content-Type', 'application/json');
    return wrapResponse({ head, body: text });
  }

  /** `'basic'` for a response that was fetched. */
  get type(): ResponseType {
    return recordOf(this, 'type').head.type;
  }

  /** After any redirects, and without a fragment. */
  get url(): string {
    return recordOf(this, 'url').head.url;
  }

  get redirected(): boolean {
    return recordOf(this, 'redirected').head.isRedirected;
  }

  get status(): number {
    return recordOf(this, 'status').head.status;
  }

  /** Whether the status is 200 to 299. */
  get ok(): boolean {
    const { status } = recordOf(this, 'ok').head;
    return status >= 200 && status <= 299;
  }

  /** Empty over HTTP/2. */
  get statusText(): string {
    return recordOf(this, 'statusText').head.statusText;
  }

  get headers(): Headers {
    const { head } = recordOf(this, 'headers');
    this.#headers ??= head.isImmutable
      ? wrapHeaders(head.copyImmutableHeaders(), 'immutable')
      : wrapHeaders(head, 'none');
    return this.#headers;
  }

  /** Extension. The headers as they were received: in their order and case, and not combined. */
  get rawHeaders(): [name: string, value: string][] {
    const { head } = recordOf(this, 'rawHeaders');
    return head.isImmutable ? head.entries() : head.combined();
  }

  /** A copy with a body of its own. What only one of the two has read is held for the other. */
  clone(): Response {
    const response = recordOf(this, 'clone');
    const body = bodyOf(response);
    body?.checkUsable('Response.clone()');
    return wrapResponse({ head: response.head.clone(), body: body?.clone() ?? null });
  }
}
includeBody(Response, recordOf);
const ownBodyMembers: Pick<BodyMembers, 'body'> = {
  get body(): ReadableStream<Uint8Array> | null {
    const response = recordOf(this, 'body');
    const stream = bodyOf(response)?.stream ?? null;
    if (stream && response.head.type === 'basic') streamOrigins.set(stream, response.head);
    return stream;
  },
};
Object.defineProperties(Response.prototype, Object.getOwnPropertyDescriptors(ownBodyMembers));
defineInterface(Response);

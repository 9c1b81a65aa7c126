import type { AbortSignal } from '../events/index.ts';
import type { URL } from '../url/index.ts';
import { defineInterface, isObject, toUSVString } from '../webidl/index.ts';
import { bodyOf } from './body.ts';
import { type BodyMembers, includeBody } from './body-readers.ts';
import { type Headers, wrapHeaders } from './headers.ts';
import { loadEvents } from './lazy.ts';
import { ADOPT, wrongThis } from './own-record.ts';
import type {
  ReferrerPolicy,
  RequestCache,
  RequestCredentials,
  RequestInit,
  RequestMode,
  RequestRedirect,
} from './request-init.ts';
import { cloneRequest, createRequest, type RequestRecord } from './request-record.ts';

export type RequestInfo = Request | URL | string;

let recordOf: (request: unknown, member: string) => RequestRecord;

/** Undefined for anything but a Request. */
export let findRequestRecord: (value: unknown) => RequestRecord | undefined;

export function wrapRequest(record: RequestRecord): Request {
  return new Request(ADOPT, record);
}

/** Converts a RequestInfo. */
export function toRequestInfo(input: unknown, operation: string): RequestRecord | string {
  return typeof input === 'string' ? input : (findRequestRecord(input) ?? toUSVString(input, `${operation}: input`));
}

export interface Request extends BodyMembers {}

/** What `fetch()` sends. @global */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: includeBody() adds those members
export class Request {
  readonly #record: RequestRecord;
  /** These two are made when a script first asks for them. */
  #headers: Headers | undefined;
  #signal: AbortSignal | undefined;

  static {
    recordOf = (request, member) => {
      try {
        return (request as Request).#record;
      } catch {
        throw wrongThis('Request', member, request);
      }
    };
    findRequestRecord = (value) => (isObject(value) && #record in value ? value.#record : undefined);
  }

  /** A URL must be absolute. A Request as `input` gives up its body, unless `init` has one. */
  constructor(input: RequestInfo, init?: RequestInit);
  /** @internal */
  constructor(mark: typeof ADOPT, record: RequestRecord);
  constructor(input: unknown, init: unknown = undefined) {
    this.#record =
      input === ADOPT
        ? (init as RequestRecord)
        : createRequest(toRequestInfo(input, 'Request()'), init, 'Request()', false);
  }

  get method(): string {
    return recordOf(this, 'method').head.method;
  }

  get url(): string {
    return recordOf(this, 'url').head.url;
  }

  get headers(): Headers {
    const request = recordOf(this, 'headers');
    this.#headers ??= wrapHeaders(request.head, request.settings.mode === 'no-cors' ? 'request-no-cors' : 'none');
    return this.#headers;
  }

  /** Always empty: only a browser's own requests have one. */
  get destination(): '' {
    recordOf(this, 'destination');
    return '';
  }

  get referrer(): string {
    return recordOf(this, 'referrer').settings.referrer;
  }

  get referrerPolicy(): ReferrerPolicy {
    return recordOf(this, 'referrerPolicy').settings.referrerPolicy;
  }

  get mode(): RequestMode {
    return recordOf(this, 'mode').settings.mode;
  }

  get credentials(): RequestCredentials {
    return recordOf(this, 'credentials').settings.credentials;
  }

  get cache(): RequestCache {
    return recordOf(this, 'cache').settings.cache;
  }

  get redirect(): RequestRedirect {
    return recordOf(this, 'redirect').settings.redirect;
  }

  get integrity(): string {
    return recordOf(this, 'integrity').settings.integrity;
  }

  get keepalive(): boolean {
    return recordOf(this, 'keepalive').settings.keepalive;
  }

  get isReloadNavigation(): boolean {
    recordOf(this, 'isReloadNavigation');
    return false;
  }

  get isHistoryNavigation(): boolean {
    recordOf(this, 'isHistoryNavigation');
    return false;
  }

  /** Aborts when the signal that the request was given does. */
  get signal(): AbortSignal {
    const request = recordOf(this, 'signal');
    this.#signal ??= loadEvents().createDependentSignal(request.signal ? [request.signal] : []);
    return this.#signal;
  }

  get duplex(): 'half' {
    recordOf(this, 'duplex');
    return 'half';
  }

  /** A copy with a body of its own. A TypeError once the body is being read. */
  clone(): Request {
    const request = recordOf(this, 'clone');
    bodyOf(request)?.checkUsable('Request.clone()');
    return wrapRequest(cloneRequest(request));
  }
}
includeBody(Request, recordOf);
defineInterface(Request);

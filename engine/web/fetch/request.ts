import type { AbortSignal } from '../events/index.ts';
import type { URL } from '../url/index.ts';
import { defineInterface } from '../webidl/index.ts';
import { type BodyMembers, includeBody } from './body-readers.ts';
import { type Headers, wrapHeaders } from './headers.ts';
import { loadEvents } from './lazy.ts';
import type {
  ReferrerPolicy,
  RequestCache,
  RequestCredentials,
  RequestInit,
  RequestMode,
  RequestRedirect,
} from './request-init.ts';
import { copyRequest, createRequest, guardOf, type RequestRecord, requestSlot as slot } from './request-record.ts';

export type RequestInfo = Request | URL | string;

export function wrapRequest(record: RequestRecord): Request {
  return slot.set(Object.create(Request.prototype), record);
}

export interface Request extends BodyMembers {}

/** What `fetch()` sends. @global */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: includeBody() adds those members
export class Request {
  /** A URL must be absolute. A Request as `input` gives up its body, unless `init` has one. */
  constructor(input: RequestInfo, init: RequestInit | undefined = undefined) {
    slot.set(this, createRequest(input, init, 'Request()', false));
  }

  get method(): string {
    return slot.get(this, 'method').method;
  }

  get url(): string {
    return slot.get(this, 'url').url;
  }

  get headers(): Headers {
    const request = slot.get(this, 'headers');
    request.headersObject ??= wrapHeaders(request.headers, guardOf(request));
    return request.headersObject;
  }

  /** Always empty: only a browser's own requests have one. */
  get destination(): '' {
    slot.get(this, 'destination');
    return '';
  }

  get referrer(): string {
    return slot.get(this, 'referrer').settings.referrer;
  }

  get referrerPolicy(): ReferrerPolicy {
    return slot.get(this, 'referrerPolicy').settings.referrerPolicy;
  }

  get mode(): RequestMode {
    return slot.get(this, 'mode').settings.mode;
  }

  get credentials(): RequestCredentials {
    return slot.get(this, 'credentials').settings.credentials;
  }

  get cache(): RequestCache {
    return slot.get(this, 'cache').settings.cache;
  }

  get redirect(): RequestRedirect {
    return slot.get(this, 'redirect').settings.redirect;
  }

  get integrity(): string {
    return slot.get(this, 'integrity').settings.integrity;
  }

  get keepalive(): boolean {
    return slot.get(this, 'keepalive').settings.keepalive;
  }

  get isReloadNavigation(): boolean {
    slot.get(this, 'isReloadNavigation');
    return false;
  }

  get isHistoryNavigation(): boolean {
    slot.get(this, 'isHistoryNavigation');
    return false;
  }

  /** Aborts when the signal that the request was given does. */
  get signal(): AbortSignal {
    const request = slot.get(this, 'signal');
    request.ownSignal ??= loadEvents().createDependentSignal(request.signal ? [request.signal] : []);
    return request.ownSignal;
  }

  get duplex(): 'half' {
    slot.get(this, 'duplex');
    return 'half';
  }

  /** A copy with a body of its own. A TypeError once the body is being read. */
  clone(): Request {
    const request = slot.get(this, 'clone');
    request.body?.checkUsable('Request.clone()');
    const copy = copyRequest(request);
    copy.body &&= copy.body.clone();
    return wrapRequest(copy);
  }
}
includeBody(Request, slot);
defineInterface(Request);

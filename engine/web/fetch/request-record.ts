/** The standard's request, and the Request constructor's steps, which `fetch()` takes without making a Request. */
import type { Route } from '../../native/http.idl.ts';
import { parseUrl, parseUrlWithoutCredentials } from '../../native/url.idl.ts';
import type { AbortSignal } from '../events/index.ts';
import { createSlot, toUSVString } from '../webidl/index.ts';
import type { Body } from './body.ts';
import { extractBody } from './body-init.ts';
import { HeaderList } from './header-list.ts';
import { fillHeaders, type Headers, type HeadersGuard } from './headers.ts';
import {
  type ConvertedInit,
  type ReferrerPolicy,
  type RequestCache,
  type RequestCredentials,
  type RequestInit,
  type RequestMode,
  type RequestRedirect,
  toRequestInit,
} from './request-init.ts';
import { makeSparse } from './sparse.ts';
import { isForbiddenMethod, isNormalizedMethod, isToken, normalizeMethod } from './syntax.ts';
import { checkServerName } from './tls-options.ts';

/** Never changed, so requests share it. */
export interface RequestSettings {
  readonly cache: RequestCache;
  readonly credentials: RequestCredentials;
  readonly integrity: string;
  readonly keepalive: boolean;
  readonly mode: RequestMode;
  readonly redirect: RequestRedirect;
  /** A URL, `about:client`, or empty for none. */
  readonly referrer: string;
  readonly referrerPolicy: ReferrerPolicy;
  readonly route: Route | undefined;
  readonly onUploadProgress: RequestInit['onUploadProgress'];
  readonly onDownloadProgress: RequestInit['onDownloadProgress'];
}

export interface RequestRecord {
  url: string;
  method: string;
  headers: HeaderList;
  body: Body | null;
  /** The signal that it follows. */
  signal: AbortSignal | undefined;
  settings: RequestSettings;
  /** What its Request has shown to scripts so far. */
  headersObject?: Headers;
  ownSignal?: AbortSignal;
}

export const NO_REFERRER_GIVEN = 'about:client';

export const DEFAULT_SETTINGS: RequestSettings = {
  cache: 'default',
  credentials: 'same-origin',
  integrity: '',
  keepalive: false,
  mode: 'cors',
  redirect: 'follow',
  referrer: NO_REFERRER_GIVEN,
  referrerPolicy: '',
  route: undefined,
  onUploadProgress: undefined,
  onDownloadProgress: undefined,
};

/** A GET, until its fields are set. */
class PlainRequest implements RequestRecord {
  declare url: string;
  declare method: string;
  declare headers: HeaderList;
  declare body: Body | null;
  declare signal: AbortSignal | undefined;
  declare settings: RequestSettings;

  constructor(url: string, headers: HeaderList) {
    this.url = url;
    this.headers = headers;
  }
}
makeSparse(PlainRequest, { method: 'GET', body: null, settings: DEFAULT_SETTINGS });

/** The copy has the same body, which is the caller's to move or clone. */
export function copyRequest({ url, method, headers, body, signal, settings }: RequestRecord): RequestRecord {
  return Object.assign(new PlainRequest(url, headers.clone()), { method, body, signal, settings });
}

export const requestSlot = createSlot<RequestRecord>('Request');

const MAX_SHOWN_LENGTH = 200;

export function guardOf({ settings }: RequestRecord): HeadersGuard {
  return settings.mode === 'no-cors' ? 'request-no-cors' : 'request';
}

export function toAbsoluteUrl(text: string, place: string): string {
  const url = parseUrl(text);
  if (url !== null) return url;
  throw new TypeError(`${place} is not a valid absolute URL: ${JSON.stringify(text.slice(0, MAX_SHOWN_LENGTH))}`);
}

function toRequestUrl(text: string, operation: string): string {
  const url = parseUrlWithoutCredentials(text);
  if (url !== null) return url;
  toAbsoluteUrl(text.toWellFormed(), `${operation}: input`); // throws unless the fault was the credentials
  throw new TypeError(`${operation}: the URL has credentials; put them in an Authorization header`);
}

function toMethod(method: string, operation: string): string {
  if (isNormalizedMethod(method)) return method;
  if (!isToken(method)) throw new TypeError(`${operation}: ${JSON.stringify(method)} is not a valid method`);
  if (isForbiddenMethod(method)) throw new TypeError(`${operation}: the method ${method} is forbidden`);
  return normalizeMethod(method);
}

function mergeRoute(
  route: Route | undefined,
  init: ConvertedInit,
  url: string | undefined,
  operation: string,
): Route | undefined {
  const { httpVersion, proxy, stallTimeout, tls, unixSocket } = init;
  if ((httpVersion ?? proxy ?? stallTimeout ?? tls ?? unixSocket) === undefined) return route;
  if (tls) checkServerName(tls, url, operation);
  return {
    ...route,
    ...tls?.route,
    httpVersion: httpVersion ?? route?.httpVersion,
    proxy: proxy ?? route?.proxy,
    stallTimeout: stallTimeout ?? route?.stallTimeout,
    unixSocket: unixSocket ?? route?.unixSocket,
  };
}

export type RouteOptions = Pick<RequestInit, 'httpVersion' | 'proxy' | 'stallTimeout' | 'tls' | 'unixSocket'>;

/** For other APIs that take these options as `fetch()` does. `url` is valid, or undefined if they are for many. */
export function toRoute(
  members: { [Name in keyof RouteOptions]?: unknown },
  url: string | undefined,
  operation: string,
): Route | undefined {
  return mergeRoute(undefined, toRequestInit(members, operation) ?? {}, url, operation);
}

function mergeSettings(
  { settings: base, url }: RequestRecord,
  init: ConvertedInit,
  operation: string,
): RequestSettings {
  const { referrer = NO_REFERRER_GIVEN, mode = base.mode, cache = base.cache } = init;
  if (init.window !== undefined && init.window !== null) throw new TypeError(`${operation}: init.window must be null`);
  if (mode === 'navigate') throw new TypeError(`${operation}: init.mode cannot be 'navigate'`);
  if (cache === 'only-if-cached' && mode !== 'same-origin') {
    throw new TypeError(`${operation}: the cache mode 'only-if-cached' needs the mode 'same-origin'`);
  }
  const isUrl = referrer !== '' && referrer !== NO_REFERRER_GIVEN;
  return {
    cache,
    credentials: init.credentials ?? base.credentials,
    integrity: init.integrity ?? base.integrity,
    keepalive: init.keepalive ?? base.keepalive,
    mode,
    redirect: init.redirect ?? base.redirect,
    referrer: isUrl ? toAbsoluteUrl(referrer, `${operation}: init.referrer`) : referrer,
    referrerPolicy: init.referrerPolicy ?? '',
    route: mergeRoute(base.route, init, url, operation),
    onUploadProgress: init.onUploadProgress ?? base.onUploadProgress,
    onDownloadProgress: init.onDownloadProgress ?? base.onDownloadProgress,
  };
}

function applyInit(request: RequestRecord, init: ConvertedInit, operation: string): void {
  if (init.hasSettings || request.settings !== DEFAULT_SETTINGS) {
    request.settings = mergeSettings(request, init, operation);
  }
  if (init.method !== undefined) request.method = toMethod(init.method, operation);
  if (init.signal !== undefined) request.signal = init.signal ?? undefined;
  const guard = guardOf(request);
  if (guard === 'request-no-cors' && !['GET', 'HEAD', 'POST'].includes(request.method)) {
    throw new TypeError(`${operation}: the mode 'no-cors' does not allow the method ${request.method}`);
  }
  const pairs = init.headers ?? (guard === 'request' ? undefined : request.headers.sorted());
  if (pairs) {
    request.headers = new HeaderList();
    fillHeaders({ list: request.headers, guard }, pairs, operation);
  }
}

function checkStream({ settings }: RequestRecord, hasDuplex: boolean, operation: string): void {
  if (!hasDuplex) throw new TypeError(`${operation}: a stream as the body needs duplex: 'half'`);
  if (settings.keepalive) throw new TypeError(`${operation}: a stream as the body cannot be used with keepalive`);
  if (settings.mode === 'no-cors') throw new TypeError(`${operation}: the mode 'no-cors' cannot send a stream`);
}

function setBody(request: RequestRecord, init: ConvertedInit | undefined, operation: string, isSentNow: boolean): void {
  const given = init?.body ?? undefined;
  const inherited = request.body;
  if (given === undefined && !inherited) return;
  if (request.method === 'GET' || request.method === 'HEAD') {
    throw new TypeError(`${operation}: a ${request.method} request cannot have a body`);
  }
  if (given !== undefined) {
    const body = extractBody(given, operation, isSentNow);
    if (body.source === undefined) checkStream(request, init?.duplex !== undefined, operation);
    if (body.type && !request.headers.has('content-type')) {
      fillHeaders({ list: request.headers, guard: guardOf(request) }, [['Content-Type', body.type]], operation);
    }
    request.body = body;
  } else if (inherited) {
    if (inherited.source === undefined) checkStream(request, true, operation);
    inherited.checkUsable(operation);
    request.body = inherited.move(isSentNow);
  }
}

/** `isSentNow` is for a request that goes out before any script runs again, and that none will see. */
export function createRequest(
  input: unknown,
  givenInit: unknown,
  operation: string,
  isSentNow: boolean,
): RequestRecord {
  const base =
    typeof input === 'string' ? input : (requestSlot.find(input) ?? toUSVString(input, `${operation}: input`));
  const init = toRequestInit(givenInit, operation);
  const request =
    typeof base === 'string' ? new PlainRequest(toRequestUrl(base, operation), new HeaderList()) : copyRequest(base);
  if (init) applyInit(request, init, operation);
  setBody(request, init, operation, isSentNow);
  return request;
}

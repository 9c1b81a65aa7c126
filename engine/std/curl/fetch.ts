import type { HttpVersion, Route } from '../../native/http.idl.ts';
import { parseUrl } from '../../native/url.idl.ts';
import {
  createRequest,
  type FetchErrorCause,
  fetchRecord,
  findRequestRecord,
  type RequestInit,
  type Response,
  type ResponseRecord,
  toRequestInfo,
  wrapResponse,
} from '../../web/fetch/index.ts';
import { type Dictionary, isObject, toDictionary, toUSVString } from '../../web/webidl/index.ts';
import { ABORTED } from './codes.ts';
import type { Connector } from './connector.ts';
import { logFailure, originOf } from './output.ts';

export interface CurlRequestInit extends RequestInit {
  /** Sends what `curl -v` would print to `libcurl.stderr`. */
  _libcurl_verbose?: boolean | number;
  /** 1.1 is `httpVersion: '1.1'`. 2 is the default: HTTP/2 where TLS negotiates it. */
  _libcurl_http_version?: 1.1 | 2;
}

export interface CurlResponse extends Response {
  /** The headers as they were received: in their order and case, and not combined. */
  raw_headers: [name: string, value: string][];
}

export interface FetchContext {
  /** Throws if it cannot be used. */
  connector(): Connector;
  operation: string;
  baseUrl?: unknown;
  /** For what the request does not set. */
  route?: Route;
}

function resolveInput(input: unknown, { baseUrl, operation }: FetchContext): unknown {
  if (baseUrl === undefined || baseUrl === null || findRequestRecord(input)) return input;
  const base = parseUrl(toUSVString(baseUrl, `${operation}: base_url`));
  if (base === null) throw new TypeError(`${operation}: base_url is not a valid absolute URL`);
  const text = toUSVString(input, `${operation}: input`);
  return parseUrl(text, base) ?? text;
}

/** Scripts written for libcurl.js send streams without saying `duplex`. */
function withDuplex(init: Dictionary): Dictionary {
  if (!isObject(init.body) || init.duplex !== undefined) return init;
  return Object.assign(Object.create(Object.getPrototypeOf(init)), init, { duplex: 'half' });
}

function toHttpVersion(value: unknown, operation: string): HttpVersion | undefined {
  if (value === undefined || value === null || Number(value) === 2) return undefined;
  if (Number(value) === 1.1) return '1.1';
  throw new TypeError(`${operation}: init._libcurl_http_version must be 1.1 or 2, got ${String(value)}`);
}

/** A request's `tls` sets all of its members, and so replaces the session's as a whole. */
function withDefaults(route: Route | undefined, defaults: Route | undefined): Route {
  return {
    ...defaults,
    ...route,
    httpVersion: route?.httpVersion ?? defaults?.httpVersion,
    proxy: route?.proxy ?? defaults?.proxy,
    stallTimeout: route?.stallTimeout ?? defaults?.stallTimeout,
    unixSocket: route?.unixSocket ?? defaults?.unixSocket,
  };
}

function toResponse(record: ResponseRecord): CurlResponse {
  const response = wrapResponse(record);
  return Object.assign(response, { raw_headers: response.rawHeaders });
}

export async function curlFetch(input: unknown, givenInit: unknown, context: FetchContext): Promise<CurlResponse> {
  const init = toDictionary(givenInit, `${context.operation}: init`);
  const isVerbose = !!init._libcurl_verbose;
  const httpVersion = toHttpVersion(init._libcurl_http_version, context.operation);
  const resolved = resolveInput(input, context);
  const fullInit = withDuplex(init);
  const request = createRequest(toRequestInfo(resolved, context.operation), fullInit, context.operation, true);
  const { route: ownRoute, credentials } = request.settings;
  const route = withDefaults({ ...ownRoute, httpVersion: ownRoute?.httpVersion ?? httpVersion }, context.route);
  const { session } = context.connector();
  request.settings = {
    ...request.settings,
    route: { ...route, session, isVerbose, omitsCookies: credentials === 'omit' },
  };
  try {
    return await fetchRecord(request, toResponse);
  } catch (error) {
    const cause = request.signal?.aborted ? undefined : ((error as Error | null)?.cause as FetchErrorCause | undefined);
    if (typeof cause?.code === 'number' && cause.code !== ABORTED) {
      logFailure(`The request to ${originOf(request.head.url)}`, cause.code, cause.message);
    }
    throw error;
  }
}

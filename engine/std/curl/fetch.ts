import { parseUrl } from '../../native/url.idl.ts';
import {
  createRequest,
  type FetchErrorCause,
  fetchRecord,
  type RequestInit,
  type Response,
  type ResponseRecord,
  requestSlot,
  wrapResponse,
} from '../../web/fetch/index.ts';
import { type Dictionary, isObject, toDictionary, toUSVString } from '../../web/webidl/index.ts';
import { ABORTED } from './codes.ts';
import type { Connector } from './connector.ts';
import { logFailure, originOf } from './output.ts';

export interface CurlRequestInit extends RequestInit {
  /** Sends what `curl -v` would print to `libcurl.stderr`. */
  _libcurl_verbose?: boolean | number;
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
  proxy?: string;
}

function resolveInput(input: unknown, { baseUrl, operation }: FetchContext): unknown {
  if (baseUrl === undefined || baseUrl === null || requestSlot.find(input)) return input;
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

function toResponse(record: ResponseRecord): CurlResponse {
  const response = wrapResponse(record);
  return Object.assign(response, { raw_headers: response.rawHeaders });
}

export async function curlFetch(input: unknown, givenInit: unknown, context: FetchContext): Promise<CurlResponse> {
  const init = toDictionary(givenInit, `${context.operation}: init`);
  const isVerbose = !!init._libcurl_verbose;
  const request = createRequest(resolveInput(input, context), withDuplex(init), context.operation, true);
  const { route, credentials } = request.settings;
  const proxy = route?.proxy ?? context.proxy;
  const { session } = context.connector();
  request.settings = {
    ...request.settings,
    route: { ...route, proxy, session, isVerbose, omitsCookies: credentials === 'omit' },
  };
  try {
    return await fetchRecord(request, toResponse);
  } catch (error) {
    const cause = request.signal?.aborted ? undefined : ((error as Error | null)?.cause as FetchErrorCause | undefined);
    if (typeof cause?.code === 'number' && cause.code !== ABORTED) {
      logFailure(`The request to ${originOf(request.url)}`, cause.code, cause.message);
    }
    throw error;
  }
}

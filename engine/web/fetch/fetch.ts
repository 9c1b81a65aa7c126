import { bodyOf } from './body.ts';
import { Exchange } from './exchange.ts';
import { addImpliedHeaders } from './implied-headers.ts';
import { checkIntegrity } from './integrity.ts';
import { fetchDataUrl } from './local-schemes.ts';
import { NOT_FOUND, networkError, UNSUPPORTED_PROTOCOL } from './network-error.ts';
import { type RequestInfo, toRequestInfo } from './request.ts';
import type { RequestInit } from './request-init.ts';
import { createRequest, type RequestRecord } from './request-record.ts';
import { DEFAULT_SETTINGS } from './request-settings.ts';
import { type Response, wrapResponse } from './response.ts';
import type { ResponseRecord } from './response-record.ts';

function fetchScheme<Result>(
  request: RequestRecord,
  finish: (response: ResponseRecord) => Result | Promise<Result>,
): Promise<Result> {
  const { head, signal, settings } = request;
  if (signal?.aborted) throw signal.reason;
  if (head.isHttp) {
    if (settings !== DEFAULT_SETTINGS) {
      if (settings.cache === 'only-if-cached') throw networkError(NOT_FOUND, "there is no cache for 'only-if-cached'");
      addImpliedHeaders(request);
    }
    return Exchange.send(request, finish);
  }
  const { url } = head;
  if (url.startsWith('data:')) return Promise.resolve(finish(fetchDataUrl(request)));
  throw networkError(UNSUPPORTED_PROTOCOL, `the scheme ${url.slice(0, url.indexOf(':') + 1)} is not supported`);
}

/** The standard's "fetch", which `fetch()`, XMLHttpRequest and EventSource share. It takes over `request`. */
export function fetchRecord<Result>(
  request: RequestRecord,
  finish: (response: ResponseRecord) => Result,
): Promise<Result> {
  try {
    if (!request.settings.integrity) return fetchScheme(request, finish);
    return fetchScheme(request, (response) => checkIntegrity(request, response).then(() => finish(response)));
  } catch (error) {
    bodyOf(request)?.cancel(error);
    return Promise.reject(error);
  }
}

/**
 * Makes an HTTP request, and resolves once the response's headers are in, whatever its status. A failure is a TypeError
 * whose `cause` has libcurl's `code` and `message`; an abort rejects with the signal's reason. @global
 */
export function fetch(input: RequestInfo, init: RequestInit | undefined = undefined): Promise<Response> {
  try {
    return fetchRecord(createRequest(toRequestInfo(input, 'fetch()'), init, 'fetch()', true), wrapResponse);
  } catch (error) {
    return Promise.reject(error);
  }
}

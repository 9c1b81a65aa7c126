import { bodyOf } from './body.ts';
import { Exchange, type Finish } from './exchange.ts';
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

function fetchLocally(request: RequestRecord): ResponseRecord {
  const { url } = request.head;
  if (url.startsWith('data:')) return fetchDataUrl(request);
  throw networkError(UNSUPPORTED_PROTOCOL, `the scheme ${url.slice(0, url.indexOf(':') + 1)} is not supported`);
}

function afterIntegrityCheck<Result>(request: RequestRecord, finish: Finish<Result>): Finish<Result> {
  return (response) => checkIntegrity(request, response).then(() => finish(response));
}

/** The standard's "fetch", which `fetch()`, XMLHttpRequest and EventSource share. It takes over `request`. */
export function fetchRecord<Result>(
  request: RequestRecord,
  wrap: (response: ResponseRecord) => Result,
): Promise<Result> {
  try {
    const { signal, settings } = request;
    if (signal?.aborted) throw signal.reason;
    const finish = settings.integrity ? afterIntegrityCheck(request, wrap) : wrap;
    if (!request.head.isHttp) return Promise.resolve(finish(fetchLocally(request)));
    if (settings !== DEFAULT_SETTINGS) {
      if (settings.cache === 'only-if-cached') throw networkError(NOT_FOUND, "there is no cache for 'only-if-cached'");
      addImpliedHeaders(request);
    }
    return Exchange.send(request, finish);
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

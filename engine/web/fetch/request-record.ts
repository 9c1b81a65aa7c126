/** The standard's request, and the Request constructor's steps, which `fetch()` takes without making a Request. */
import { isLatin1 } from '../../native/encoding.idl.ts';
import { type MethodFault, RequestHead, type UrlFault } from '../../native/records.idl.ts';
import type { AbortSignal } from '../events/index.ts';
import { type Dictionary, implementsInterface, toDictionary, toEnum, wrongType } from '../webidl/index.ts';
import { type Body, bodyOf, type Message } from './body.ts';
import { type BodyInit, extractBody, toBodyInit } from './body-init.ts';
import { refillWithoutCors } from './header-guards.ts';
import { appendHeaders } from './headers-init.ts';
import { type SettingsInit, withSetting } from './request-init.ts';
import { DEFAULT_SETTINGS, invalidUrlError, mergeSettings, type RequestSettings } from './request-settings.ts';
import { toByteString } from './syntax.ts';

export interface RequestRecord extends Message {
  readonly head: RequestHead;
  /** The signal that it follows. */
  signal: AbortSignal | undefined;
  settings: RequestSettings;
}

const NO_SETTINGS: SettingsInit = Object.create(null);
const NO_CORS_METHODS = ['GET', 'HEAD', 'POST'];

const isGiven = (member: unknown): boolean => member !== undefined;

export function cloneRequest(request: RequestRecord): RequestRecord {
  const { head, signal, settings } = request;
  const copy = new RequestHead();
  copy.copyFrom(head, true);
  return { head: copy, body: bodyOf(request)?.clone() ?? null, signal, settings };
}

function urlError(fault: UrlFault, text: string, operation: string): TypeError {
  if (fault === 'invalid') return invalidUrlError(text.toWellFormed(), `${operation}: input`);
  return new TypeError(`${operation}: the URL has credentials; put them in an Authorization header`);
}

function methodError(fault: MethodFault, method: string, operation: string): TypeError {
  if (fault === 'invalid') return new TypeError(`${operation}: ${JSON.stringify(method)} is not a valid method`);
  return new TypeError(`${operation}: the method ${method} is forbidden`);
}

function toBody(value: unknown, operation: string): BodyInit | null | undefined {
  if (typeof value === 'string') return value.toWellFormed();
  return value === undefined || value === null ? value : toBodyInit(value, `${operation}: init.body`);
}

function toMethod(value: unknown, operation: string): string {
  return typeof value === 'string' && isLatin1(value) ? value : toByteString(value, `${operation}: init.method`);
}

function toSignal(value: unknown, operation: string): AbortSignal | null {
  if (value === null || implementsInterface(value, 'AbortSignal')) return value as AbortSignal | null;
  throw wrongType(`${operation}: init.signal`, 'an instance of AbortSignal', value);
}

/** The request that `input` stands for, on `head`. The body is still the input's own. */
function fromInput(
  input: RequestRecord | string,
  head: RequestHead,
  keepsHeaders: boolean,
  operation: string,
): RequestRecord {
  if (typeof input !== 'string') {
    head.copyFrom(input.head, keepsHeaders);
    return { head, body: bodyOf(input), signal: input.signal, settings: input.settings };
  }
  const fault = head.setUrl(input);
  if (fault) throw urlError(fault, input, operation);
  return { head, body: null, signal: undefined, settings: DEFAULT_SETTINGS };
}

function checkStream(settings: RequestSettings, hasDuplex: boolean, operation: string): void {
  if (!hasDuplex) throw new TypeError(`${operation}: a stream as the body needs duplex: 'half'`);
  if (settings.keepalive) throw new TypeError(`${operation}: a stream as the body cannot be used with keepalive`);
  if (settings.mode === 'no-cors') throw new TypeError(`${operation}: the mode 'no-cors' cannot send a stream`);
}

function bodyNotAllowedError({ method }: RequestHead, operation: string): TypeError {
  return new TypeError(`${operation}: a ${method} request cannot have a body`);
}

function takeInputsBody(request: RequestRecord, operation: string, isSentNow: boolean): Body {
  const { head, settings } = request;
  const body = bodyOf(request) as Body;
  if (!head.allowsBody) throw bodyNotAllowedError(head, operation);
  if (body.source === undefined) checkStream(settings, true, operation);
  body.checkUsable(operation);
  return body.move(isSentNow);
}

/**
 * Converts a RequestInit, in Web IDL's order and then the extensions, and applies it. The members are spelled out and
 * kept in variables: a loop over their names, with an object for the results, takes several times as long.
 */
function fromInit(
  input: RequestRecord | string,
  init: Dictionary,
  operation: string,
  isSentNow: boolean,
): RequestRecord {
  const head = new RequestHead();
  let settings: SettingsInit | undefined;
  const body = toBody(init.body, operation);
  let value = init.cache;
  if (value !== undefined) settings = withSetting(settings, 'cache', value, operation);
  value = init.credentials;
  if (value !== undefined) settings = withSetting(settings, 'credentials', value, operation);
  value = init.duplex;
  const duplex = value === undefined ? undefined : toEnum(value, ['half'], `${operation}: init.duplex`);
  const headers = init.headers;
  const headersRefusal = headers === undefined ? undefined : appendHeaders(head, headers, operation, 'init.headers');
  value = init.integrity;
  if (value !== undefined) settings = withSetting(settings, 'integrity', value, operation);
  value = init.keepalive;
  if (value !== undefined) settings = withSetting(settings, 'keepalive', value, operation);
  value = init.method;
  const method = value === undefined ? undefined : toMethod(value, operation);
  value = init.mode;
  if (value !== undefined) settings = withSetting(settings, 'mode', value, operation);
  value = init.priority;
  if (value !== undefined) settings = withSetting(settings, 'priority', value, operation);
  value = init.redirect;
  if (value !== undefined) settings = withSetting(settings, 'redirect', value, operation);
  value = init.referrer;
  if (value !== undefined) settings = withSetting(settings, 'referrer', value, operation);
  value = init.referrerPolicy;
  if (value !== undefined) settings = withSetting(settings, 'referrerPolicy', value, operation);
  value = init.signal;
  const signal = value === undefined ? undefined : toSignal(value, operation);
  value = init.window;
  if (value !== undefined) settings = withSetting(settings, 'window', value, operation);
  value = init.httpVersion;
  if (value !== undefined) settings = withSetting(settings, 'httpVersion', value, operation);
  value = init.onDownloadProgress;
  if (value !== undefined) settings = withSetting(settings, 'onDownloadProgress', value, operation);
  value = init.onUploadProgress;
  if (value !== undefined) settings = withSetting(settings, 'onUploadProgress', value, operation);
  value = init.proxy;
  if (value !== undefined) settings = withSetting(settings, 'proxy', value, operation);
  value = init.stallTimeout;
  if (value !== undefined) settings = withSetting(settings, 'stallTimeout', value, operation);
  value = init.tls;
  if (value !== undefined) settings = withSetting(settings, 'tls', value, operation);
  value = init.unixSocket;
  if (value !== undefined) settings = withSetting(settings, 'unixSocket', value, operation);

  const request = fromInput(input, head, headers === undefined, operation);
  // Any member at all resets an inherited referrer.
  const hasNewSettings =
    settings || (request.settings !== DEFAULT_SETTINGS && [body, duplex, headers, method, signal].some(isGiven));
  if (hasNewSettings) {
    request.settings = mergeSettings(request.settings, settings ?? NO_SETTINGS, head.url, operation);
  }
  const fault = method === undefined ? undefined : head.setMethod(method);
  if (fault) throw methodError(fault, method as string, operation);
  if (signal !== undefined) request.signal = signal ?? undefined;
  const isWithoutCors = request.settings.mode === 'no-cors';
  if (isWithoutCors && !NO_CORS_METHODS.includes(head.method)) {
    throw new TypeError(`${operation}: the mode 'no-cors' does not allow the method ${head.method}`);
  }
  if (headersRefusal) throw headersRefusal;
  if (isWithoutCors && hasNewSettings) refillWithoutCors(head, headers === undefined ? head.sorted() : head.entries());

  if (body !== undefined && body !== null) {
    if (!head.allowsBody) throw bodyNotAllowedError(head, operation);
    const extracted = extractBody(body, head, operation, isSentNow);
    const isStream = typeof extracted === 'object' && extracted.source === undefined;
    if (isStream) checkStream(request.settings, duplex !== undefined, operation);
    request.body = extracted;
    if (isWithoutCors) refillWithoutCors(head, head.entries());
  } else if (request.body) {
    request.body = takeInputsBody(request, operation, isSentNow);
  }
  return request;
}

/** `isSentNow` is for a request that goes out before any script runs again, and that none will see. */
export function createRequest(
  input: RequestRecord | string,
  init: unknown,
  operation: string,
  isSentNow: boolean,
): RequestRecord {
  if (init !== undefined && init !== null) {
    const members = typeof init === 'object' ? (init as Dictionary) : toDictionary(init, `${operation}: init`);
    return fromInit(input, members, operation, isSentNow);
  }
  const request = fromInput(input, new RequestHead(), true, operation);
  if (request.body) request.body = takeInputsBody(request, operation, isSentNow);
  return request;
}

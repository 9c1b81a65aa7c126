import { type HeaderList, RequestHead } from '../../native/records.idl.ts';
import { parseUrl, setUrlPart } from '../../native/url.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { defineEventHandlers, type EventHandler, fireEvent } from '../events/index.ts';
import {
  extractBody,
  parseMimeType,
  type RequestRecord,
  serializeMimeType,
  toBodyInit,
  toByteString,
  type XMLHttpRequestBodyInit,
} from '../fetch/index.ts';
import type { URL } from '../url/index.ts';
import {
  createSlot,
  defineInterface,
  requireArguments,
  toDOMString,
  toUnsignedLong,
  toUSVString,
} from '../webidl/index.ts';
import { createUpload, XMLHttpRequestEventTarget, type XMLHttpRequestUpload } from './event-targets.ts';
import type { XMLHttpRequestResponseType } from './received.ts';
import { Sending } from './sending.ts';
import { DONE, HEADERS_RECEIVED, LOADING, OPENED, UNSENT, type XhrState } from './state.ts';

/** As in a worker, `'document'` is ignored. */
const RESPONSE_TYPES = ['', 'arraybuffer', 'blob', 'json', 'text'];

const slot = createSlot<XhrState>('XMLHttpRequest');

function refusal(name: string, member: string, reason: string): DOMException {
  return new DOMException(`XMLHttpRequest.${member}: ${reason}`, name);
}

function requireUnsent(state: XhrState, member: string): void {
  if (state.readyState !== OPENED) throw refusal('InvalidStateError', member, 'call open() first');
  if (state.sending) throw refusal('InvalidStateError', member, 'send() has already been called');
}

function requireNoBodyYet(state: XhrState, member: string): void {
  if (state.readyState >= LOADING) throw refusal('InvalidStateError', member, 'the response is already being read');
}

function textOf({ readyState, received, responseType }: XhrState): string {
  return received && readyState >= LOADING ? received.text(responseType) : '';
}

function isTextType({ responseType }: XhrState): boolean {
  return responseType === '' || responseType === 'text';
}

/** A string is always sent as UTF-8, so a charset that says otherwise is corrected. */
function correctCharset(headers: HeaderList, contentType: string): void {
  const type = parseMimeType(contentType);
  const charset = type?.parameters.get('charset');
  if (!type || charset === undefined || charset.toLowerCase() === 'utf-8') return;
  type.parameters.set('charset', 'UTF-8');
  headers.set('Content-Type', serializeMimeType(type));
}

function prepareBody({ head }: XhrState, given: unknown): RequestRecord['body'] {
  if (given === null || !head.allowsBody) return null;
  const contentType = head.get('content-type');
  const body = extractBody(given as XMLHttpRequestBodyInit, head, 'XMLHttpRequest.send()');
  if (contentType !== null && typeof body === 'string') correctCharset(head, contentType);
  return body;
}

function withCredential(url: string, part: 'username' | 'password', value: unknown): string {
  return value === null ? url : setUrlPart(url, part, toUSVString(value, `XMLHttpRequest.open(): ${part}`)).href;
}

/** An HTTP request that reports through events. It is always asynchronous, and can be opened again. @global */
export class XMLHttpRequest extends XMLHttpRequestEventTarget {
  declare static readonly UNSENT: 0;
  declare static readonly OPENED: 1;
  declare static readonly HEADERS_RECEIVED: 2;
  declare static readonly LOADING: 3;
  declare static readonly DONE: 4;
  declare readonly UNSENT: 0;
  declare readonly OPENED: 1;
  declare readonly HEADERS_RECEIVED: 2;
  declare readonly LOADING: 3;
  declare readonly DONE: 4;
  declare onreadystatechange: EventHandler;

  constructor() {
    super();
    slot.set(this, {
      upload: createUpload(),
      readyState: UNSENT,
      head: new RequestHead(),
      timeout: 0,
      withCredentials: false,
      responseType: '',
      overrideType: undefined,
      sending: undefined,
      received: undefined,
    });
  }

  get readyState(): number {
    return slot.get(this, 'readyState').readyState;
  }

  /** Sets up a request, and drops any that is under way. `url` is absolute. Credentials are sent as Basic. */
  open(
    method: string,
    url: string | URL,
    ...rest: [async?: true, username?: string | null, password?: string | null]
  ): void {
    const state = slot.get(this, 'open');
    requireArguments(arguments.length, 2, 'XMLHttpRequest.open()');
    const name = toByteString(method, 'XMLHttpRequest.open(): method');
    const text = toUSVString(url, 'XMLHttpRequest.open(): url');
    const [isAsync, username = null, password = null] = rest;
    const head = new RequestHead();
    const fault = head.setMethod(name);
    if (fault === 'invalid') throw refusal('SyntaxError', 'open()', `${JSON.stringify(name)} is not a valid method`);
    if (fault) throw refusal('SecurityError', 'open()', `the method ${name} is forbidden`);
    const parsed = parseUrl(text);
    if (parsed === null) throw refusal('SyntaxError', 'open()', `${JSON.stringify(text)} is not a valid absolute URL`);
    if (rest.length > 0 && !isAsync) throw refusal('NotSupportedError', 'open()', 'requests cannot be synchronous');

    head.setUrl(withCredential(withCredential(parsed, 'username', username), 'password', password));
    state.sending?.stop();
    state.head = head;
    state.received = undefined;
    if (state.readyState === OPENED) return;
    state.readyState = OPENED;
    fireEvent(this, 'readystatechange');
  }

  /** Between `open()` and `send()`. A second value for a name is added to the first. */
  setRequestHeader(name: string, value: string): void {
    const state = slot.get(this, 'setRequestHeader');
    requireArguments(arguments.length, 2, 'XMLHttpRequest.setRequestHeader()');
    const header = toByteString(name, 'XMLHttpRequest.setRequestHeader(): name');
    const text = toByteString(value, 'XMLHttpRequest.setRequestHeader(): value');
    requireUnsent(state, 'setRequestHeader()');
    const fault = state.head.append(header, text);
    if (fault === 'name') {
      throw refusal('SyntaxError', 'setRequestHeader()', `${JSON.stringify(header)} is not a valid header name`);
    }
    if (fault) throw refusal('SyntaxError', 'setRequestHeader()', `the value of ${header} holds CR, LF or NUL`);
  }

  /** Milliseconds from `send()` to the end of the response; 0 for no limit. */
  get timeout(): number {
    return slot.get(this, 'timeout').timeout;
  }

  set timeout(value: number) {
    const state = slot.get(this, 'timeout');
    state.timeout = toUnsignedLong(value, 'XMLHttpRequest.timeout');
    state.sending?.restartTimer();
  }

  /** Has no effect, as there is no CORS and no cookies are kept. */
  get withCredentials(): boolean {
    return slot.get(this, 'withCredentials').withCredentials;
  }

  set withCredentials(value: boolean) {
    const state = slot.get(this, 'withCredentials');
    if (state.readyState !== UNSENT) requireUnsent(state, 'withCredentials');
    state.withCredentials = !!value;
  }

  /** Add its listeners before `send()`. */
  get upload(): XMLHttpRequestUpload {
    return slot.get(this, 'upload').upload;
  }

  /** GET and HEAD ignore the body. */
  send(body: XMLHttpRequestBodyInit | null = null): void {
    const state = slot.get(this, 'send');
    const given = body === null ? null : toBodyInit(body, 'XMLHttpRequest.send(): body', false);
    requireUnsent(state, 'send()');
    const content = prepareBody(state, given);
    state.sending = new Sending(this, state);
    state.sending.start(content);
  }

  abort(): void {
    const state = slot.get(this, 'abort');
    state.sending?.fail('abort');
    if (state.readyState !== DONE) return;
    state.readyState = UNSENT;
    state.received = undefined;
  }

  /** After any redirects, and without a fragment. */
  get responseURL(): string {
    return slot.get(this, 'responseURL').received?.response.head.url ?? '';
  }

  /** 0 before the headers, and after a failure. */
  get status(): number {
    return slot.get(this, 'status').received?.response.head.status ?? 0;
  }

  get statusText(): string {
    return slot.get(this, 'statusText').received?.response.head.statusText ?? '';
  }

  getResponseHeader(name: string): string | null {
    const { received } = slot.get(this, 'getResponseHeader');
    requireArguments(arguments.length, 1, 'XMLHttpRequest.getResponseHeader()');
    const key = toByteString(name, 'XMLHttpRequest.getResponseHeader(): name');
    return received?.response.head.get(key) ?? null;
  }

  /** A `name: value` line for each header, ending in CRLF. */
  getAllResponseHeaders(): string {
    const pairs = slot.get(this, 'getAllResponseHeaders').received?.response.head.sorted() ?? [];
    // The standard sorts by the names in upper case, which moves `_` and its neighbours.
    const compare = (first: string, second: string): number => (first < second ? -1 : Number(first > second));
    const sorted = pairs.toSorted(([first], [second]) => compare(first.toUpperCase(), second.toUpperCase()));
    return sorted.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  }

  /** Replaces the response's Content-Type for decoding its text and as the type of its Blob. */
  overrideMimeType(mime: string): void {
    const state = slot.get(this, 'overrideMimeType');
    requireArguments(arguments.length, 1, 'XMLHttpRequest.overrideMimeType()');
    const text = toDOMString(mime, 'XMLHttpRequest.overrideMimeType(): mime');
    requireNoBodyYet(state, 'overrideMimeType()');
    state.overrideType = parseMimeType(text) ?? { essence: 'application/octet-stream', parameters: new Map() };
  }

  /** What `response` will be. `'document'` is ignored. */
  get responseType(): XMLHttpRequestResponseType {
    return slot.get(this, 'responseType').responseType;
  }

  set responseType(value: XMLHttpRequestResponseType) {
    const state = slot.get(this, 'responseType');
    const type = toDOMString(value, 'XMLHttpRequest.responseType');
    if (!RESPONSE_TYPES.includes(type)) return;
    requireNoBodyYet(state, 'responseType');
    state.responseType = type as XMLHttpRequestResponseType;
  }

  /** The text so far; or for another `responseType`, null until the whole body is in. */
  get response(): unknown {
    const state = slot.get(this, 'response');
    if (isTextType(state)) return textOf(state);
    return state.received && state.readyState === DONE ? state.received.object(state.responseType) : null;
  }

  /** The text so far. */
  get responseText(): string {
    const state = slot.get(this, 'responseText');
    if (!isTextType(state))
      throw refusal('InvalidStateError', 'responseText', `responseType is '${state.responseType}'`);
    return textOf(state);
  }

  /** Always null, as there is no DOM. */
  get responseXML(): null {
    const { responseType } = slot.get(this, 'responseXML');
    if (responseType !== '') throw refusal('InvalidStateError', 'responseXML', `responseType is '${responseType}'`);
    return null;
  }
}
defineEventHandlers(XMLHttpRequest.prototype, ['readystatechange']);
defineInterface(XMLHttpRequest, { constants: { UNSENT, OPENED, HEADERS_RECEIVED, LOADING, DONE } });

/** The HTML standard's server-sent events. */

import { decodeLatin1, encodeUtf8 } from '../../native/encoding.idl.ts';
import { queueTask } from '../../native/events.idl.ts';
import { RequestHead } from '../../native/records.idl.ts';
import { cancel, start } from '../../native/timers.idl.ts';
import { parseUrl, splitUrl } from '../../native/url.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { ErrorEvent, MessageEvent } from '../event-types.ts';
import {
  type AbortSignal,
  createAbortSignal,
  defineEventHandlers,
  type EventHandler,
  EventTarget,
  fireEvent,
  signalAbort,
} from '../events/index.ts';
import {
  bodyOf,
  DEFAULT_SETTINGS,
  extractMimeType,
  type FetchErrorCause,
  fetchRecord,
  NO_TIMEOUT,
  type RequestRecord,
  type ResponseRecord,
} from '../fetch/index.ts';
import type { URL } from '../url/index.ts';
import { createSlot, defineInterface, requireArguments, toDictionary, toUSVString } from '../webidl/index.ts';
import { EventStreamParser } from './parser.ts';

export interface EventSourceInit {
  /** Has no effect, as there is no CORS and no cookies are kept. */
  withCredentials?: boolean;
}

interface SourceState {
  readonly url: string;
  readonly withCredentials: boolean;
  /** Aborts once the source is closed. */
  readonly signal: AbortSignal;
  readyState: number;
  retryMs: number;
  lastEventId: string;
  retryTimer: number | undefined;
}

const CONNECTING = 0;
const OPEN = 1;
const CLOSED = 2;

const DEFAULT_RETRY_MS = 3000;
const LONGEST_RETRY_MS = 2 ** 31 - 1;

/** libcurl's codes for a bad scheme, a bad URL, a build without it, and a refusal by the host. */
const LASTING_FAILURES = [1, 3, 4, 9];

/** A stream may rightly be silent for hours. */
const SETTINGS = { ...DEFAULT_SETTINGS, cache: 'no-store' as const, route: { stallTimeout: NO_TIMEOUT } };

const slot = createSlot<SourceState>('EventSource');

function isClosed(state: SourceState): boolean {
  return state.readyState === CLOSED;
}

/** Each event has a task of its own, so that promises which the one before it settled run first. */
function nextTask(): Promise<void> {
  return new Promise(queueTask);
}

function close(state: SourceState): void {
  state.readyState = CLOSED;
  if (state.retryTimer !== undefined) cancel(state.retryTimer);
  signalAbort(state.signal, null);
}

function createRequest({ url, lastEventId, signal }: SourceState): RequestRecord {
  const head = new RequestHead();
  head.setUrl(url);
  head.append('Accept', 'text/event-stream');
  if (lastEventId !== '') head.append('Last-Event-ID', decodeLatin1(encodeUtf8(lastEventId)));
  return { head, body: null, signal, settings: SETTINGS };
}

function checkResponse({ head }: ResponseRecord): void {
  const { status } = head;
  if (status !== 200) throw new Error(`the response has the status ${status}`);
  const type = extractMimeType(head.get('content-type'))?.essence;
  if (type !== 'text/event-stream') throw new Error(`the response is ${type ?? 'of no type'}, not text/event-stream`);
}

async function readEvents(source: EventSource, state: SourceState): Promise<void> {
  const response = await fetchRecord(createRequest(state), (record) => record);
  checkResponse(response);
  await nextTask();
  if (isClosed(state)) return;
  state.readyState = OPEN;
  fireEvent(source, 'open');

  const { origin } = splitUrl(response.head.url);
  const parser = new EventStreamParser(state.lastEventId);
  const read = bodyOf(response)?.takeReader();
  for (let chunk = await read?.(); chunk; chunk = await read?.()) {
    const events = parser.push(chunk);
    state.lastEventId = parser.lastEventId;
    state.retryMs = Math.min(parser.retryMs ?? state.retryMs, LONGEST_RETRY_MS);
    for (const { type, data, lastEventId } of events) {
      await nextTask();
      if (isClosed(state)) return;
      fireEvent(source, new MessageEvent(type, { data, lastEventId, origin }));
    }
  }
}

function isWorthRetrying(error: Error | undefined): boolean {
  const code = (error?.cause as FetchErrorCause | undefined)?.code;
  return !error || (code !== undefined && !LASTING_FAILURES.includes(code));
}

async function connect(source: EventSource, state: SourceState): Promise<void> {
  const error = await readEvents(source, state).then(
    () => undefined,
    (reason) => reason as Error,
  );
  if (!isClosed(state)) await nextTask();
  if (isClosed(state)) return;
  if (isWorthRetrying(error)) {
    state.readyState = CONNECTING;
    state.retryTimer = start(() => void connect(source, state), state.retryMs, false, true);
  } else {
    close(state);
  }
  fireEvent(source, new ErrorEvent('error', { error, message: error?.message ?? 'the server ended the stream' }));
}

/** A stream of events from a server. It reconnects by itself, and keeps the loop alive until it is closed. @global */
export class EventSource extends EventTarget {
  declare static readonly CONNECTING: 0;
  declare static readonly OPEN: 1;
  declare static readonly CLOSED: 2;
  declare readonly CONNECTING: 0;
  declare readonly OPEN: 1;
  declare readonly CLOSED: 2;
  declare onopen: EventHandler;
  declare onmessage: EventHandler<MessageEvent<string>>;
  /** The event's `message` and `error` say what went wrong. `readyState` tells whether it will reconnect. */
  declare onerror: EventHandler<ErrorEvent>;

  /** `url` must be absolute. */
  constructor(url: string | URL, eventSourceInitDict: EventSourceInit | undefined = undefined) {
    requireArguments(arguments.length, 1, 'EventSource()');
    const text = toUSVString(url, 'EventSource(): url');
    const init = toDictionary(eventSourceInitDict, 'EventSource(): eventSourceInitDict');
    const parsed = parseUrl(text);
    if (parsed === null) {
      throw new DOMException(`EventSource(): ${JSON.stringify(text)} is not a valid absolute URL`, 'SyntaxError');
    }
    super();
    const state: SourceState = {
      url: parsed,
      withCredentials: !!init.withCredentials,
      signal: createAbortSignal(),
      readyState: CONNECTING,
      retryMs: DEFAULT_RETRY_MS,
      lastEventId: '',
      retryTimer: undefined,
    };
    slot.set(this, state);
    connect(this, state);
  }

  get url(): string {
    return slot.get(this, 'url').url;
  }

  get withCredentials(): boolean {
    return slot.get(this, 'withCredentials').withCredentials;
  }

  get readyState(): number {
    return slot.get(this, 'readyState').readyState;
  }

  /** Ends the connection for good. No event follows. */
  close(): void {
    close(slot.get(this, 'close'));
  }
}
defineEventHandlers(EventSource.prototype, ['open', 'message', 'error']);
defineInterface(EventSource, { constants: { CONNECTING, OPEN, CLOSED } });

/** The kinds of event that the runtime's own objects fire. */
import { Event, type EventInit, initializeEvent, reinitializeEvent } from './events/index.ts';
import type { MessagePort } from './message-channel.ts';
import {
  createSlot,
  defineInterface,
  implementsInterface,
  isObject,
  requireArguments,
  toDictionary,
  toDOMString,
  toDouble,
  toOptional,
  toSequence,
  toUnsignedLong,
  toUnsignedShort,
  toUSVString,
  wrongType,
} from './webidl/index.ts';

export interface ProgressEventInit extends EventInit {
  lengthComputable?: boolean;
  loaded?: number;
  total?: number;
}

const progressSlot = createSlot<{ lengthComputable: boolean; loaded: number; total: number }>('ProgressEvent');

/** How far a transfer or a read has come. @global */
export class ProgressEvent extends Event {
  constructor(type: string, eventInitDict: ProgressEventInit | undefined = undefined) {
    requireArguments(arguments.length, 1, 'ProgressEvent()');
    super(type, eventInitDict);
    const init = toDictionary(eventInitDict, 'ProgressEvent(): eventInitDict');
    progressSlot.set(this, {
      lengthComputable: !!init.lengthComputable,
      loaded: toOptional(init.loaded, toDouble, 'ProgressEvent(): eventInitDict.loaded') ?? 0,
      total: toOptional(init.total, toDouble, 'ProgressEvent(): eventInitDict.total') ?? 0,
    });
  }

  /** Whether `total` is known. */
  get lengthComputable(): boolean {
    return progressSlot.get(this, 'lengthComputable').lengthComputable;
  }

  get loaded(): number {
    return progressSlot.get(this, 'loaded').loaded;
  }

  get total(): number {
    return progressSlot.get(this, 'total').total;
  }
}
defineInterface(ProgressEvent);

export interface MessageEventInit<Data = unknown> extends EventInit {
  data?: Data;
  lastEventId?: string;
  origin?: string;
  ports?: Iterable<MessagePort>;
  source?: MessagePort | null;
}

interface MessageState {
  data: unknown;
  lastEventId: string;
  origin: string;
  ports: MessagePort[] | undefined;
  source: MessagePort | null;
}

const messageSlot = createSlot<MessageState>('MessageEvent');

function toPort(value: unknown, place: string): MessagePort {
  if (!implementsInterface(value, 'MessagePort')) throw wrongType(place, 'an instance of MessagePort', value);
  return value as MessagePort;
}

function toPorts(value: unknown, place: string): MessagePort[] {
  return toSequence(value, toPort, place);
}

function toMessageState(value: unknown): MessageState {
  const init = toDictionary(value, 'MessageEvent(): eventInitDict');
  return {
    data: init.data ?? null,
    lastEventId: toOptional(init.lastEventId, toDOMString, 'MessageEvent(): eventInitDict.lastEventId') ?? '',
    origin: toOptional(init.origin, toUSVString, 'MessageEvent(): eventInitDict.origin') ?? '',
    ports: toOptional(init.ports, toPorts, 'MessageEvent(): eventInitDict.ports'),
    source: toOptional(init.source ?? undefined, toPort, 'MessageEvent(): eventInitDict.source') ?? null,
  };
}

/** For the runtime's own messages: it converts nothing, so it is fast, and `data` may be undefined. */
export function createMessageEvent(data: unknown, origin: string, ports?: MessagePort[]): MessageEvent {
  const event: MessageEvent = initializeEvent(Object.create(MessageEvent.prototype), 'message', false, false, false);
  return messageSlot.set(event, { data, lastEventId: '', origin, ports, source: null });
}

/** A message from a WebSocket, an EventSource or a MessagePort. @global */
export class MessageEvent<Data = unknown> extends Event {
  constructor(type: string, eventInitDict: MessageEventInit<Data> | undefined = undefined) {
    requireArguments(arguments.length, 1, 'MessageEvent()');
    super(type, eventInitDict);
    messageSlot.set(this, toMessageState(eventInitDict));
  }

  get data(): Data {
    return messageSlot.get(this, 'data').data as Data;
  }

  get origin(): string {
    return messageSlot.get(this, 'origin').origin;
  }

  get lastEventId(): string {
    return messageSlot.get(this, 'lastEventId').lastEventId;
  }

  get source(): MessagePort | null {
    return messageSlot.get(this, 'source').source;
  }

  /** The ports that were transferred with the message. */
  get ports(): readonly MessagePort[] {
    const state = messageSlot.get(this, 'ports');
    state.ports ??= [];
    return Object.freeze(state.ports);
  }

  /** A legacy way to set what the constructor sets. */
  initMessageEvent(
    type: string,
    bubbles = false,
    cancelable = false,
    data: Data | null = null,
    origin = '',
    lastEventId = '',
    source: MessagePort | null = null,
    ports: Iterable<MessagePort> = [],
  ): void {
    const state = messageSlot.get(this, 'initMessageEvent');
    requireArguments(arguments.length, 1, 'MessageEvent.initMessageEvent()');
    const newState = toMessageState({ data, origin, lastEventId, source, ports });
    if (reinitializeEvent(this, 'initMessageEvent', type, bubbles, cancelable)) Object.assign(state, newState);
  }
}
defineInterface(MessageEvent);

export interface CloseEventInit extends EventInit {
  code?: number;
  reason?: string;
  wasClean?: boolean;
}

const closeSlot = createSlot<{ code: number; reason: string; wasClean: boolean }>('CloseEvent');

/** How a WebSocket ended. @global */
export class CloseEvent extends Event {
  constructor(type: string, eventInitDict: CloseEventInit | undefined = undefined) {
    requireArguments(arguments.length, 1, 'CloseEvent()');
    super(type, eventInitDict);
    const init = toDictionary(eventInitDict, 'CloseEvent(): eventInitDict');
    closeSlot.set(this, {
      code: toOptional(init.code, toUnsignedShort, 'CloseEvent(): eventInitDict.code') ?? 0,
      reason: toOptional(init.reason, toUSVString, 'CloseEvent(): eventInitDict.reason') ?? '',
      wasClean: !!init.wasClean,
    });
  }

  /** Whether both sides finished the closing handshake. */
  get wasClean(): boolean {
    return closeSlot.get(this, 'wasClean').wasClean;
  }

  get code(): number {
    return closeSlot.get(this, 'code').code;
  }

  get reason(): string {
    return closeSlot.get(this, 'reason').reason;
  }
}
defineInterface(CloseEvent);

export interface ErrorEventInit extends EventInit {
  colno?: number;
  error?: unknown;
  filename?: string;
  lineno?: number;
  message?: string;
}

const errorSlot = createSlot<{ colno: number; error: unknown; filename: string; lineno: number; message: string }>(
  'ErrorEvent',
);

/** An uncaught error. Canceling the event keeps the error from reaching the host. @global */
export class ErrorEvent extends Event {
  constructor(type: string, eventInitDict: ErrorEventInit | undefined = undefined) {
    requireArguments(arguments.length, 1, 'ErrorEvent()');
    super(type, eventInitDict);
    const init = toDictionary(eventInitDict, 'ErrorEvent(): eventInitDict');
    errorSlot.set(this, {
      colno: toOptional(init.colno, toUnsignedLong, 'ErrorEvent(): eventInitDict.colno') ?? 0,
      error: init.error,
      filename: toOptional(init.filename, toUSVString, 'ErrorEvent(): eventInitDict.filename') ?? '',
      lineno: toOptional(init.lineno, toUnsignedLong, 'ErrorEvent(): eventInitDict.lineno') ?? 0,
      message: toOptional(init.message, toDOMString, 'ErrorEvent(): eventInitDict.message') ?? '',
    });
  }

  get message(): string {
    return errorSlot.get(this, 'message').message;
  }

  get filename(): string {
    return errorSlot.get(this, 'filename').filename;
  }

  get lineno(): number {
    return errorSlot.get(this, 'lineno').lineno;
  }

  get colno(): number {
    return errorSlot.get(this, 'colno').colno;
  }

  /** The value that was thrown. */
  get error(): unknown {
    return errorSlot.get(this, 'error').error;
  }
}
defineInterface(ErrorEvent);

export interface PromiseRejectionEventInit extends EventInit {
  promise: Promise<unknown>;
  reason?: unknown;
}

const rejectionSlot = createSlot<{ promise: Promise<unknown>; reason: unknown }>('PromiseRejectionEvent');

/** A rejection that nothing handled. Canceling the event keeps it from reaching the host. @global */
export class PromiseRejectionEvent extends Event {
  constructor(type: string, eventInitDict: PromiseRejectionEventInit) {
    requireArguments(arguments.length, 2, 'PromiseRejectionEvent()');
    super(type, eventInitDict);
    const { promise, reason } = toDictionary(eventInitDict, 'PromiseRejectionEvent(): eventInitDict');
    if (!isObject(promise)) throw wrongType('PromiseRejectionEvent(): eventInitDict.promise', 'an object', promise);
    rejectionSlot.set(this, { promise: promise as Promise<unknown>, reason });
  }

  get promise(): Promise<unknown> {
    return rejectionSlot.get(this, 'promise').promise;
  }

  get reason(): unknown {
    return rejectionSlot.get(this, 'reason').reason;
  }
}
defineInterface(PromiseRejectionEvent);

import { ProgressEvent } from '../event-types.ts';
import {
  createEventTarget,
  defineEventHandlers,
  type EventHandler,
  EventTarget,
  fireEvent,
  hasListeners,
} from '../events/index.ts';
import { defineInterface, illegalConstructor } from '../webidl/index.ts';

/** The progress events of an XMLHttpRequest, and of its upload. @global */
export class XMLHttpRequestEventTarget extends EventTarget {
  declare onloadstart: EventHandler<ProgressEvent>;
  declare onprogress: EventHandler<ProgressEvent>;
  declare onabort: EventHandler<ProgressEvent>;
  declare onerror: EventHandler<ProgressEvent>;
  declare onload: EventHandler<ProgressEvent>;
  declare ontimeout: EventHandler<ProgressEvent>;
  declare onloadend: EventHandler<ProgressEvent>;

  protected constructor() {
    if (new.target === XMLHttpRequestEventTarget) throw illegalConstructor('XMLHttpRequestEventTarget');
    super();
  }
}
defineEventHandlers(XMLHttpRequestEventTarget.prototype, [
  'loadstart',
  'progress',
  'abort',
  'error',
  'load',
  'timeout',
  'loadend',
]);
defineInterface(XMLHttpRequestEventTarget);

/** Tells how far an XMLHttpRequest's body has been sent. @global */
export class XMLHttpRequestUpload extends XMLHttpRequestEventTarget {
  private constructor() {
    super();
    throw illegalConstructor('XMLHttpRequestUpload');
  }
}
defineInterface(XMLHttpRequestUpload);

export function createUpload(): XMLHttpRequestUpload {
  return createEventTarget(Object.create(XMLHttpRequestUpload.prototype));
}

export function fireProgress(target: EventTarget, type: string, loaded: number, total: number): void {
  if (hasListeners(target, type)) {
    fireEvent(target, new ProgressEvent(type, { loaded, total, lengthComputable: total > 0 }));
  }
}

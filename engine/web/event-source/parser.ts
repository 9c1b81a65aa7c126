import { createDecoderState, decodeChunk } from '../encoding/index.ts';

export interface ServerEvent {
  type: string;
  data: string;
  lastEventId: string;
}

/** In characters, of an event's data and the line that is being read. */
const MAX_EVENT_LENGTH = 16 * 1024 * 1024;

/** Reads one connection's text/event-stream. */
export class EventStreamParser {
  /** As of the last complete event. */
  lastEventId: string;
  /** The last `retry` field. */
  retryMs: number | undefined;
  readonly #decoder = createDecoderState('utf-8', undefined, 'EventSource');
  #line = '';
  #endedWithCarriageReturn = false;
  #id: string;
  #type = '';
  #dataLines: string[] = [];
  #dataLength = 0;

  constructor(lastEventId: string) {
    this.lastEventId = lastEventId;
    this.#id = lastEventId;
  }

  /** The events that `bytes` complete. A RangeError once one grows past the limit. */
  push(bytes: Uint8Array): ServerEvent[] {
    const text = decodeChunk(this.#decoder, bytes, false, 'EventSource');
    if (text === '') return [];
    const fresh = this.#endedWithCarriageReturn && text[0] === '\n' ? text.slice(1) : text;
    const lines = fresh.replaceAll('\r\n', '\n').replaceAll('\r', '\n').split('\n');
    this.#endedWithCarriageReturn = text.endsWith('\r');
    lines[0] = this.#line + lines[0];
    this.#line = lines.pop() as string;
    const events: ServerEvent[] = [];
    for (const line of lines) {
      if (line === '') this.#endEvent(events);
      else this.#readField(line);
    }
    if (this.#line.length + this.#dataLength > MAX_EVENT_LENGTH) {
      throw new RangeError(`an event passes the limit of ${MAX_EVENT_LENGTH} characters`);
    }
    return events;
  }

  #readField(line: string): void {
    const colon = line.indexOf(':');
    const name = colon < 0 ? line : line.slice(0, colon);
    const value = colon < 0 ? '' : line.slice(line[colon + 1] === ' ' ? colon + 2 : colon + 1);
    if (name === 'data') this.#addData(value);
    else if (name === 'event') this.#type = value;
    else if (name === 'id' && !value.includes('\0')) this.#id = value;
    else if (name === 'retry' && /^\d+$/.test(value)) this.retryMs = Number(value);
  }

  #addData(line: string): void {
    this.#dataLines.push(line);
    this.#dataLength += line.length + 1;
  }

  #endEvent(events: ServerEvent[]): void {
    this.lastEventId = this.#id;
    if (this.#dataLength > 0) {
      events.push({ type: this.#type || 'message', data: this.#dataLines.join('\n'), lastEventId: this.#id });
    }
    this.#dataLines = [];
    this.#dataLength = 0;
    this.#type = '';
  }
}

import type { HttpConnection } from '../../native/sockets.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';
import {
  Body,
  DEFAULT_SETTINGS,
  HeaderList,
  type Headers,
  type RequestRecord,
  type ResponseRecord,
  responseSlot,
  sourceBytes,
  toChunk,
  wrapRequest,
} from '../../web/fetch/index.ts';
import type { ReadableStream, ReadableStreamDefaultReader } from '../../web/streams.ts';
import { wrongType } from '../../web/webidl/index.ts';
import type { Connection } from './connection.ts';
import { IncomingBody } from './incoming-body.ts';
import { logError } from './log.ts';

const loadEvents = () => require('../../web/events/index.ts') as typeof import('../../web/events/index.ts');
const loadExceptions = () => require('../../web/dom-exception.ts') as typeof import('../../web/dom-exception.ts');

/** A larger body in memory goes out in pieces of this size, rather than be copied whole for each client. */
const SLICE_SIZE = 256 * 1024;

function ignore(): void {}

function abortError(message: string): unknown {
  return new (loadExceptions().DOMException)(message, 'AbortError');
}

/** `fetch()` has decoded the body of a response that is passed on, so its coding and length no longer hold. */
function headersToSend(response: ResponseRecord): string[] {
  if (response.type !== 'basic' || !/\b(?:gzip|deflate|br)$/i.test(response.headers.get('content-encoding') ?? '')) {
    return response.wireHeaders();
  }
  const copy = response.headers.clone();
  copy.delete('content-encoding');
  copy.delete('content-length');
  return copy.toWire();
}

/** One request and its response. As the request's record, it makes headers and a signal only when they are wanted. */
export class Exchange implements RequestRecord {
  declare url: string;
  declare method: string;
  declare body: Body | null;
  declare settings: RequestRecord['settings'];
  declare headersObject?: Headers;
  declare ownSignal?: AbortSignal;
  declare readonly connection: Connection;
  declare readonly incoming?: IncomingBody;
  /** The status and the headers that answer a handshake which could not be accepted. */
  declare refusal?: [status: number, headers: string[]];
  /** Whether a response has begun, or none can. */
  declare isAnswered: boolean;

  #headers: HeaderList | string;
  /** What few exchanges need. */
  #rare:
    | {
        signal?: AbortSignal;
        abortReason?: string;
        reader?: ReadableStreamDefaultReader<Uint8Array>;
        resume?: () => void;
        isStreaming?: boolean;
      }
    | undefined;

  constructor(connection: Connection, method: string, url: string, headerLines: string, hasBody: boolean) {
    this.url = url;
    this.method = method;
    this.body = null;
    this.settings = DEFAULT_SETTINGS;
    this.connection = connection;
    this.isAnswered = false;
    this.#headers = headerLines;
    if (hasBody) {
      this.incoming = new IncomingBody(connection.native, connection.service.settings.maxBodySize);
      if (method !== 'GET' && method !== 'HEAD') this.body = new Body(undefined, this.incoming);
    }
  }

  get headers(): HeaderList {
    if (typeof this.#headers === 'string') this.#headers = HeaderList.from(this.#headers.split('\n').slice(0, -1));
    return this.#headers;
  }

  get signal(): AbortSignal {
    this.#rare ??= {};
    const rare = this.#rare;
    if (!rare.signal) {
      rare.signal = loadEvents().createAbortSignal();
      if (rare.abortReason) loadEvents().signalAbort(rare.signal, abortError(rare.abortReason));
    }
    return rare.signal;
  }

  /** Calls the handler, and answers with what it gives. */
  run(): void {
    const { service, remote } = this.connection;
    const { owner, fetch } = service.settings;
    const context = { server: service.server, remoteAddress: remote.address, remotePort: remote.port };
    try {
      const result: unknown = fetch.call(owner, wrapRequest(this), context);
      const response = responseSlot.find(result);
      if (response) this.#respond(response);
      else this.#respondLater(result);
    } catch (error) {
      this.#fail(error);
    }
  }

  async #respondLater(promise: unknown): Promise<void> {
    try {
      const result = await promise;
      if (result === undefined && this.refusal) return this.#refuse(...this.refusal);
      if (result === undefined && this.isAnswered) return;
      const response = responseSlot.find(result);
      if (!response) throw wrongType("the handler's result", 'a Response', result);
      this.#respond(response);
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    const fault = this.incoming?.fault;
    const isClientsFault = fault
      ? fault.error === error
      : !!this.#rare?.signal?.aborted && error === this.signal.reason;
    this.#refuse(fault && isClientsFault ? fault.status : 500, []);
    if (!isClientsFault) logError(`${this.method} ${this.url}`, error);
  }

  #refuse(status: number, headers: string[]): void {
    if (this.isAnswered) return;
    if (status === 413) this.connection.finish();
    this.connection.native.respond(status, '', headers, false);
    this.isAnswered = true;
    this.incoming?.release();
  }

  #respond(response: ResponseRecord): void {
    const { body, status } = response;
    if (this.isAnswered) {
      if (body && body.source === undefined) body.stream.cancel(abortError('the client is gone')).catch(ignore);
      return;
    }
    if (status === 0) throw new TypeError('the handler gave Response.error()');
    body?.checkUsable("the handler's response");
    const { native } = this.connection;
    const { statusText } = response.head;
    const headers = headersToSend(response);
    if (body && body.source === undefined) {
      const reader = (body.stream as ReadableStream<Uint8Array>).getReader();
      this.#stream(native.respond(status, statusText, headers, true), reader, undefined);
      return;
    }
    const source = body ? (body.readAll() as NonNullable<Body['source']>) : false;
    const content = typeof source === 'object' ? sourceBytes(source) : source;
    if (typeof content === 'object' && content.length > SLICE_SIZE) {
      const withLength = [...headers, 'Content-Length', `${content.length}`];
      this.#stream(native.respond(status, statusText, withLength, true), undefined, content);
      return;
    }
    native.respond(status, statusText, headers, content);
    this.isAnswered = true;
    this.incoming?.release();
  }

  async #stream(
    isWanted: boolean,
    reader: ReadableStreamDefaultReader<Uint8Array> | undefined,
    bytes: Uint8Array | undefined,
  ): Promise<void> {
    const { native } = this.connection;
    this.isAnswered = true;
    this.#rare = Object.assign(this.#rare ?? {}, { reader, isStreaming: isWanted });
    const rare = this.#rare;
    try {
      if (bytes) await this.#write(native, bytes);
      while (reader && rare.isStreaming) {
        const step = await reader.read();
        if (step.done) break;
        await this.#write(native, toChunk(step.value));
      }
      if (rare.isStreaming) native.end();
      else reader?.cancel(abortError('the body is not wanted')).catch(ignore);
      rare.isStreaming = false;
      this.incoming?.release();
    } catch (error) {
      native.abort();
      reader?.cancel(error).catch(ignore);
      this.#fail(error);
    }
  }

  async #write(native: HttpConnection, bytes: Uint8Array): Promise<void> {
    const rare = this.#rare ?? {};
    for (let start = 0; start < bytes.length && rare.isStreaming; start += SLICE_SIZE) {
      if (native.write(bytes.subarray(start, start + SLICE_SIZE)) === 'ready') continue;
      await new Promise<void>((resolve) => {
        rare.resume = resolve;
      });
    }
  }

  /** There is room for more of the response. */
  resume(): void {
    this.#rare?.resume?.();
  }

  signalAbort(reason: string): void {
    if (this.isAnswered && !this.#rare?.isStreaming) return;
    this.#rare ??= {};
    this.#rare.abortReason ??= reason;
    if (this.#rare.signal) loadEvents().signalAbort(this.#rare.signal, abortError(reason));
  }

  /** The connection has ended. */
  abandon(reason: string): void {
    this.incoming?.cut(reason);
    this.signalAbort(reason);
    this.isAnswered = true;
    const rare = this.#rare;
    if (!rare?.isStreaming) return;
    rare.isStreaming = false;
    rare.reader?.cancel(abortError(reason)).catch(ignore);
    rare.resume?.();
  }
}

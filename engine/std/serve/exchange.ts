import type { AbortSignal } from '../../web/events/index.ts';
import {
  Body,
  DEFAULT_SETTINGS,
  HeaderList,
  type Headers,
  makeSparse,
  type RequestRecord,
  type ResponseRecord,
  responseSlot,
  sourceBytes,
  wrapRequest,
} from '../../web/fetch/index.ts';
import { wrongType } from '../../web/webidl/index.ts';
import type { Connection } from './connection.ts';
import { IncomingBody } from './incoming-body.ts';
import { logError } from './log.ts';
import { OutgoingBody, type OutgoingSource, SLICE_SIZE } from './outgoing-body.ts';

const loadEvents = () => require('../../web/events/index.ts') as typeof import('../../web/events/index.ts');
const loadExceptions = () => require('../../web/dom-exception.ts') as typeof import('../../web/dom-exception.ts');

function abortError(message: string): unknown {
  return new (loadExceptions().DOMException)(message, 'AbortError');
}

/** `fetch()` has decoded the body of a response that is passed on, so its coding and length no longer hold. */
function headersToPassOn(response: ResponseRecord): string[] {
  if (!/\b(?:gzip|deflate|br)$/i.test(response.headers.get('content-encoding') ?? '')) {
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
  declare outgoing?: OutgoingBody;
  declare private madeSignal?: AbortSignal;
  declare private abortReason?: string;
  /** The status and the headers that answer a handshake which could not be accepted. */
  declare refusal?: [status: number, headers: string[]];
  /** Whether a response has begun, or none can. */
  declare isAnswered: boolean;
  /** Names and values, each on a line, until something asks for the list. */
  declare private headerList: HeaderList | string;

  constructor(connection: Connection, method: string, url: string, headerLines: string, hasBody: boolean) {
    this.url = url;
    this.method = method;
    this.connection = connection;
    this.headerList = headerLines;
    if (hasBody) {
      this.incoming = new IncomingBody(connection.native, connection.service.settings.maxBodySize);
      if (method !== 'GET' && method !== 'HEAD') this.body = new Body(undefined, this.incoming);
    }
  }

  get headers(): HeaderList {
    if (typeof this.headerList === 'string') this.headerList = HeaderList.fromLines(this.headerList);
    return this.headerList;
  }

  get signal(): AbortSignal {
    if (!this.madeSignal) {
      this.madeSignal = loadEvents().createAbortSignal();
      if (this.abortReason) loadEvents().signalAbort(this.madeSignal, abortError(this.abortReason));
    }
    return this.madeSignal;
  }

  /** Calls the handler, and answers with what it gives. */
  run(): void {
    const { service, remote } = this.connection;
    const { owner, fetch } = service.settings;
    const context = { server: service.server, remoteAddress: remote.address, remotePort: remote.port };
    try {
      const result: unknown = fetch.call(owner, wrapRequest(this), context);
      const response = responseSlot.find(result);
      if (response) this.respond(response);
      else this.respondLater(result);
    } catch (error) {
      this.fail(error);
    }
  }

  private async respondLater(promise: unknown): Promise<void> {
    try {
      const result = await promise;
      if (result === undefined && this.refusal) return this.refuse(...this.refusal);
      if (result === undefined && this.isAnswered) return;
      const response = responseSlot.find(result);
      if (!response) throw wrongType("the handler's result", 'a Response', result);
      this.respond(response);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    const fault = this.incoming?.fault;
    const isBodysFault = !!fault && fault.error === error;
    const isHangUp = !!this.madeSignal?.aborted && error === this.madeSignal.reason;
    this.refuse(isBodysFault ? fault.status : 500, []);
    if (!isBodysFault && !isHangUp) logError(`${this.method} ${this.url}`, error);
  }

  private refuse(status: number, headers: string[]): void {
    if (this.isAnswered) return;
    if (status === 413) this.connection.finish();
    this.sendWhole(status, '', headers, false);
  }

  private sendWhole(status: number, statusText: string, headers: string[], body: string | Uint8Array | false): void {
    this.connection.native.respond(status, statusText, headers, body);
    this.isAnswered = true;
    this.incoming?.release();
  }

  private sendInPieces(response: ResponseRecord, headers: string[], source: OutgoingSource): void {
    const { native } = this.connection;
    const isWanted = !this.isAnswered && native.respond(response.status, response.head.statusText, headers, true);
    this.isAnswered = true;
    this.outgoing = new OutgoingBody(native, source);
    if (!isWanted) this.outgoing.stop(abortError("the response's body is not wanted"));
    this.outgoing.run().then(
      () => this.incoming?.release(),
      (error) => this.fail(error),
    );
  }

  private respond(response: ResponseRecord): void {
    const { body, status } = response;
    if (status === 0) throw new TypeError('the handler gave Response.error()');
    body?.checkUsable("the handler's response");
    const headers = response.type === 'basic' ? headersToPassOn(response) : response.wireHeaders();
    if (body && body.source === undefined) {
      this.sendInPieces(response, headers, body.stream.getReader());
      return;
    }
    const source = body?.take() ?? false;
    const content = typeof source === 'object' ? sourceBytes(source) : source;
    if (typeof content === 'object' && content.length > SLICE_SIZE) {
      this.sendInPieces(response, [...headers, 'Content-Length', `${content.length}`], content);
    } else if (!this.isAnswered) {
      this.sendWhole(status, response.head.statusText, headers, content);
    }
  }

  signalAbort(reason: string): void {
    if (this.isAnswered && !this.outgoing?.isActive) return;
    this.abortReason ??= reason;
    if (this.madeSignal) loadEvents().signalAbort(this.madeSignal, abortError(reason));
  }

  /** The connection has ended. */
  abandon(reason: string): void {
    this.incoming?.cut(reason);
    this.signalAbort(reason);
    this.isAnswered = true;
    if (this.outgoing?.isActive) this.outgoing.stop(abortError(reason));
  }
}
makeSparse(Exchange, { body: null, settings: DEFAULT_SETTINGS, isAnswered: false });

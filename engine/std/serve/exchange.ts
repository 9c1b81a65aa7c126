import * as timers from '../../native/timers.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';
import {
  Body,
  type ContentCoding,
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
import type { ReadableStreamDefaultReader } from '../../web/streams.ts';
import { wrongType } from '../../web/webidl/index.ts';
import type { Connection } from './connection.ts';
import { IncomingBody } from './incoming-body.ts';
import { logError } from './log.ts';
import { OutgoingBody, type OutgoingSource, SLICE_SIZE } from './outgoing-body.ts';
import { dropCoding, mayBePassedOn, type PassedOn, passOn } from './passed-on.ts';
import { isEncoded, sniffStream } from './sniff.ts';

const loadEvents = () => require('../../web/events/index.ts') as typeof import('../../web/events/index.ts');
const loadExceptions = () => require('../../web/dom-exception.ts') as typeof import('../../web/dom-exception.ts');

function abortError(message: string): unknown {
  return new (loadExceptions().DOMException)(message, 'AbortError');
}

/** As long as the connection lets a stream be silent for a client that has hung up. */
const HUNG_UP_SILENCE_MS = 250;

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
  /** The response's stream, while the head waits for its first bytes. */
  declare private sniffed?: ReadableStreamDefaultReader<Uint8Array>;
  declare private hasFailed?: boolean;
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
      else if (!this.isAnswered) this.connection.native.awaitHangUp();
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
    const isUnexpected = !isBodysFault && !isHangUp;
    if (isUnexpected && this.connection.service.settings.onError && !this.isAnswered && !this.hasFailed) {
      this.hasFailed = true;
      this.recover(error);
      return;
    }
    this.refuse(isBodysFault ? fault.status : 500, []);
    if (isUnexpected) logError(`${this.method} ${this.url}`, error);
  }

  /** Answers with what `onError` gives, or else as if there were none. */
  private async recover(error: unknown): Promise<void> {
    const { owner, onError } = this.connection.service.settings;
    try {
      const response = responseSlot.find(await onError?.call(owner, error));
      if (response) return this.respond(response);
    } catch (secondError) {
      if (secondError !== error) logError('onError', secondError);
    }
    this.fail(error);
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

  /** `corrected` stands in for the headers and body of a response that is made of a fetched one. */
  private respond(response: ResponseRecord, corrected?: PassedOn): void {
    const { status } = response;
    const { body } = corrected ?? response;
    if (status === 0) throw new TypeError('the handler gave Response.error()');
    body?.checkUsable("the handler's response");
    if (!corrected && (response.list || response.source) && !this.isAnswered && mayBePassedOn(response)) {
      this.respondWithFetched(response);
      return;
    }
    const headers = corrected ? corrected.headers.toWire() : response.wireHeaders();
    if (body && body.source === undefined) {
      this.sendInPieces(response, headers, body.stream.getReader());
      return;
    }
    const source = body?.take() ?? false;
    const content = typeof source === 'object' ? sourceBytes(source) : source;
    if (typeof content === 'object' && content.length > SLICE_SIZE && this.method !== 'HEAD') {
      this.sendInPieces(response, [...headers, 'Content-Length', `${content.length}`], content);
    } else if (!this.isAnswered) {
      this.sendWhole(status, response.head.statusText, headers, content);
    }
  }

  private respondWithFetched(response: ResponseRecord): void {
    const corrected = passOn(response);
    const { headers, doubtfulCoding, body } = corrected;
    if (doubtfulCoding && body) {
      const { source } = body;
      if (source === undefined) {
        this.sendOnceSniffed(response, headers, doubtfulCoding, body.stream.getReader());
        return;
      }
      if (typeof source === 'string' || !isEncoded(doubtfulCoding, sourceBytes(source), true)) dropCoding(headers);
    }
    this.respond(response, corrected);
  }

  private async sendOnceSniffed(
    response: ResponseRecord,
    headers: HeaderList,
    coding: ContentCoding,
    reader: ReadableStreamDefaultReader<Uint8Array>,
  ): Promise<void> {
    try {
      this.sniffed = reader;
      if (this.abortReason) this.limitSniffing();
      const found = await sniffStream(coding, reader);
      this.sniffed = undefined;
      if (!found.isEncoded) dropCoding(headers);
      this.sendInPieces(response, headers.toWire(), found.reader);
    } catch (error) {
      this.sniffed = undefined;
      reader.cancel(error).catch(() => {});
      this.fail(error);
    }
  }

  /** The connection does not know of the stream yet, so it would not cancel a silent one. */
  private limitSniffing(): void {
    timers.start(() => this.sniffed && this.connection.abort(), HUNG_UP_SILENCE_MS, false, false);
  }

  signalAbort(reason: string): void {
    if (this.isAnswered && !this.outgoing?.isActive) return;
    if (this.sniffed && !this.abortReason) this.limitSniffing();
    this.abortReason ??= reason;
    if (this.madeSignal) loadEvents().signalAbort(this.madeSignal, abortError(reason));
  }

  /** The connection has ended. */
  abandon(reason: string): void {
    this.incoming?.cut(reason);
    this.signalAbort(reason);
    this.isAnswered = true;
    if (this.outgoing?.isActive) this.outgoing.stop(abortError(reason));
    this.sniffed?.cancel(abortError(reason)).catch(() => {});
  }
}
makeSparse(Exchange, { body: null, settings: DEFAULT_SETTINGS, isAnswered: false });

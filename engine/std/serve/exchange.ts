import { type ContentCoding, type RequestHead, ResponseHead } from '../../native/records.idl.ts';
import * as timers from '../../native/timers.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';
import {
  type Body,
  bodyOf,
  DEFAULT_SETTINGS,
  findResponseRecord,
  type MessageBody,
  type RequestRecord,
  type ResponseRecord,
  sourceBytes,
  TAKEN,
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

/** 'recovering' is while `onError` has its turn. 'answered' is once a response has begun, or none can. */
type Phase = 'handling' | 'recovering' | 'answered';

/** What few exchanges come to need. It is apart because each field of an object takes time to make. */
interface Extras {
  /** The request's, once something has asked for it. */
  signal: AbortSignal | undefined;
  /** Why the request was given up. */
  abortReason: string | undefined;
  /** What answers a handshake that could not be accepted. */
  refusal: ResponseHead | undefined;
  /** The response's stream, while the head waits for its first bytes. */
  sniffed: ReadableStreamDefaultReader<Uint8Array> | undefined;
  outgoing: OutgoingBody | undefined;
}

export function createRefusal(status: number): ResponseHead {
  const head = new ResponseHead();
  head.status = status;
  return head;
}

/** One request and its response. As the request's record, it makes a signal only when one is wanted. */
export class Exchange implements RequestRecord {
  readonly connection: Connection;
  readonly head: RequestHead;
  body: MessageBody = null;
  phase: Phase = 'handling';
  readonly incoming: IncomingBody | undefined;
  #extras: Extras | undefined;

  constructor(connection: Connection, head: RequestHead, hasBody: boolean) {
    this.connection = connection;
    this.head = head;
    if (!hasBody) return;
    this.incoming = new IncomingBody(connection.native, connection.service.settings.maxBodySize);
    if (head.allowsBody) this.body = this.incoming;
  }

  get settings(): RequestRecord['settings'] {
    return DEFAULT_SETTINGS;
  }

  /** Makes them if need be. */
  get extras(): Extras {
    this.#extras ??= {
      signal: undefined,
      abortReason: undefined,
      refusal: undefined,
      sniffed: undefined,
      outgoing: undefined,
    };
    return this.#extras;
  }

  get signal(): AbortSignal {
    const { extras } = this;
    if (!extras.signal) {
      extras.signal = loadEvents().createAbortSignal();
      if (extras.abortReason) loadEvents().signalAbort(extras.signal, abortError(extras.abortReason));
      else if (this.phase !== 'answered') this.connection.native.awaitHangUp();
    }
    return extras.signal;
  }

  /** Calls the handler, and answers with what it gives. */
  run(): void {
    const { service, remote } = this.connection;
    const { owner, fetch } = service.settings;
    const context = { server: service.server, remoteAddress: remote.address, remotePort: remote.port };
    try {
      const result: unknown = fetch.call(owner, wrapRequest(this), context);
      const response = findResponseRecord(result);
      if (response) this.respond(response);
      else this.respondLater(result);
    } catch (error) {
      this.fail(error);
    }
  }

  private async respondLater(promise: unknown): Promise<void> {
    try {
      const result = await promise;
      if (result === undefined && this.#extras?.refusal) return this.refuse(this.#extras.refusal);
      if (result === undefined && this.phase === 'answered') return;
      const response = findResponseRecord(result);
      if (!response) throw wrongType("the handler's result", 'a Response', result);
      this.respond(response);
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    const fault = this.incoming?.fault;
    const signal = this.#extras?.signal;
    const isBodysFault = !!fault && fault.error === error;
    const isHangUp = !!signal?.aborted && error === signal.reason;
    const isUnexpected = !isBodysFault && !isHangUp;
    if (isUnexpected && this.connection.service.settings.onError && this.phase === 'handling') {
      this.phase = 'recovering';
      this.recover(error);
      return;
    }
    this.refuse(createRefusal(isBodysFault ? fault.status : 500));
    if (isUnexpected) logError(`${this.head.method} ${this.head.url}`, error);
  }

  /** Answers with what `onError` gives, or else as if there were none. */
  private async recover(error: unknown): Promise<void> {
    const { owner, onError } = this.connection.service.settings;
    try {
      const response = findResponseRecord(await onError?.call(owner, error));
      if (response) return this.respond(response);
    } catch (secondError) {
      if (secondError !== error) logError('onError', secondError);
    }
    this.fail(error);
  }

  private refuse(head: ResponseHead): void {
    if (head.status === 413 && this.phase !== 'answered') this.connection.finish();
    this.sendWhole(head, false);
  }

  private sendWhole(head: ResponseHead, body: string | Uint8Array | false): void {
    if (this.phase === 'answered') return;
    this.connection.native.respond(head, body);
    this.phase = 'answered';
    this.incoming?.release();
  }

  private sendInPieces(head: ResponseHead, source: OutgoingSource): void {
    const { native } = this.connection;
    const isWanted = this.phase !== 'answered' && native.respond(head, true);
    this.phase = 'answered';
    const outgoing = new OutgoingBody(native, source);
    this.extras.outgoing = outgoing;
    if (!isWanted) outgoing.stop(abortError("the response's body is not wanted"));
    outgoing.run().then(
      () => this.incoming?.release(),
      (error) => this.fail(error),
    );
  }

  private respond(response: ResponseRecord): void {
    const { head, body: content } = response;
    if (typeof content === 'string' && !head.mayBeFetched) {
      response.body = TAKEN;
      this.sendWhole(head, content);
      return;
    }
    if (head.status === 0) throw new TypeError('the handler gave Response.error()');
    const body = bodyOf(response);
    body?.checkUsable("the handler's response");
    if (mayBePassedOn(head, body) && this.phase !== 'answered') this.sendFetched(passOn(head, body));
    else this.send(head, body);
  }

  private send(head: ResponseHead, body: Body | null): void {
    if (body && body.source === undefined) {
      this.sendInPieces(head, body.stream.getReader());
      return;
    }
    const source = body?.take() ?? false;
    const content = typeof source === 'object' ? sourceBytes(source) : source;
    if (typeof content === 'object' && content.length > SLICE_SIZE && this.head.method !== 'HEAD') {
      const withLength = head.clone();
      withLength.set('Content-Length', `${content.length}`);
      this.sendInPieces(withLength, content);
    } else {
      this.sendWhole(head, content);
    }
  }

  private sendFetched({ head, doubtfulCoding, body }: PassedOn): void {
    if (doubtfulCoding && body) {
      const { source } = body;
      if (source === undefined) {
        this.sendOnceSniffed(head, doubtfulCoding, body.stream.getReader());
        return;
      }
      if (typeof source === 'string' || !isEncoded(doubtfulCoding, sourceBytes(source), true)) dropCoding(head);
    }
    this.send(head, body);
  }

  private async sendOnceSniffed(
    head: ResponseHead,
    coding: ContentCoding,
    reader: ReadableStreamDefaultReader<Uint8Array>,
  ): Promise<void> {
    try {
      this.extras.sniffed = reader;
      if (this.extras.abortReason) this.limitSniffing();
      const found = await sniffStream(coding, reader);
      this.extras.sniffed = undefined;
      if (!found.isEncoded) dropCoding(head);
      this.sendInPieces(head, found.reader);
    } catch (error) {
      this.extras.sniffed = undefined;
      reader.cancel(error).catch(() => {});
      this.fail(error);
    }
  }

  /** The connection does not know of the stream yet, so it would not cancel a silent one. */
  private limitSniffing(): void {
    timers.start(() => this.extras.sniffed && this.connection.abort(), HUNG_UP_SILENCE_MS, false, false);
  }

  signalAbort(reason: string): void {
    if (this.phase === 'answered' && !this.#extras?.outgoing?.isActive) return;
    const { extras } = this;
    if (extras.sniffed && !extras.abortReason) this.limitSniffing();
    extras.abortReason ??= reason;
    if (extras.signal) loadEvents().signalAbort(extras.signal, abortError(reason));
  }

  /** The connection has ended. */
  abandon(reason: string): void {
    this.incoming?.cut(reason);
    this.signalAbort(reason);
    this.phase = 'answered';
    const { outgoing, sniffed } = this.extras;
    if (outgoing?.isActive) outgoing.stop(abortError(reason));
    sniffed?.cancel(abortError(reason)).catch(() => {});
  }
}

/** One request on the transfer layer: the standard's "HTTP fetch". */
import { type ReadKind, Transfer } from '../../native/http.idl.ts';
import { AbortLink } from './abort-link.ts';
import { Body, type Chunk, type Download, sourceBytes } from './body.ts';
import { networkError } from './network-error.ts';
import { createProgressReporter } from './progress.ts';
import type { RequestRecord } from './request-record.ts';
import { ResponseRecord } from './response-record.ts';
import { makeSparse } from './sparse.ts';
import { isNullBodyStatus } from './syntax.ts';
import { StreamUpload } from './upload.ts';

/** Makes a result of the response, which spares the caller a promise of its own. */
type Finish<Result = unknown> = (response: ResponseRecord) => Result | Promise<Result>;

/** The listener must not capture this: it lives on after the promise has settled, and would keep the value. */
interface Waiter {
  /** First the response, then each read. */
  goal: Finish | ReadKind;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

const NOT_YET = Symbol('not yet');

/**
 * The transfer has a listener only while something waits or the request's body is being sent. At other times nothing
 * but the response holds this, so a response that nobody reads is collected and does not keep the loop alive.
 */
export class Exchange implements Download {
  declare private readonly transfer: Transfer;
  declare private isHead?: boolean;
  declare private waiter?: Waiter;
  declare private isUploading?: boolean;
  declare private isReadBeforeSent?: boolean;
  declare private upload?: StreamUpload;
  declare private reportProgress?: () => void;
  declare private abortLink?: AbortLink;
  declare private abortListener?: (reason: unknown) => void;
  declare private aborted?: { reason: unknown };

  constructor(transfer: Transfer) {
    this.transfer = transfer;
  }

  static send<Result>(request: RequestRecord, finish: Finish<Result>): Promise<Result> {
    const { url, method, headers, body, signal, settings } = request;
    const content = body ? body.source === undefined || sourceBytes(body.source) : false;
    const transfer = new Transfer(url, method, headers.toWire(), content, settings.redirect, settings.route);
    const exchange = new Exchange(transfer);
    if (method === 'HEAD') exchange.isHead = true;
    if (body) exchange.isUploading = true;
    if (signal) exchange.abortLink = new AbortLink(signal, exchange);
    if (settings.onUploadProgress || settings.onDownloadProgress) {
      exchange.reportProgress = createProgressReporter(transfer, settings);
    }
    if (body && content === true) exchange.upload = new StreamUpload(transfer, body.stream);
    const result = exchange.waitFor(finish);
    // Last, since reading the stream runs the script's code, which may abort.
    exchange.upload?.run().catch((cause) => {
      exchange.abort(new TypeError("fetch failed: the request's body could not be read", { cause }));
    });
    return result;
  }

  /** One at a time. */
  waitFor<Result>(goal: Finish<Result> | ReadKind): Promise<Result> {
    return new Promise<unknown>((resolve, reject) => {
      this.waiter = { goal, resolve, reject };
      this.transfer.watch((status) => this.onNews(status));
    }) as Promise<Result>;
  }

  /** Returns true once the listener is not needed. */
  private onNews(status: number): boolean {
    this.reportProgress?.();
    const { waiter } = this;
    if (waiter) {
      const { goal } = waiter;
      this.waiter = undefined;
      try {
        const result = typeof goal === 'string' ? this.tryRead(goal) : this.tryRespond(status, goal);
        if (result === NOT_YET) this.waiter = waiter;
        else waiter.resolve(result);
      } catch (error) {
        waiter.reject(error);
      }
    }
    if (this.isUploading) this.checkUpload();
    return !this.waiter && !this.isUploading;
  }

  private tryRespond(status: number, finish: Finish): unknown {
    if (status === 0) {
      this.throwIfFailed();
      return NOT_YET;
    }
    // 200 comes first to spare it the call.
    const hasBody = !this.isHead && (status === 200 || !isNullBodyStatus(status));
    if (!hasBody) this.endRead();
    return finish(ResponseRecord.received(status, this.transfer, hasBody ? new Body(undefined, this) : null));
  }

  private throwIfFailed(): void {
    const failure = this.transfer.failure();
    if (!failure) return;
    const error = networkError(failure.code, failure.message, failure.isDenied);
    this.abort(error);
    throw error;
  }

  private checkUpload(): void {
    if (this.transfer.uploadState() !== 'closed') {
      this.upload?.resume();
      return;
    }
    this.isUploading = false;
    if (this.isReadBeforeSent) this.abortLink?.remove();
    this.upload?.stop(new TypeError("the request ended before all of its body's stream was sent"));
  }

  private endRead(): void {
    this.abortListener &&= undefined;
    if (this.isUploading) this.isReadBeforeSent = true;
    else this.abortLink?.remove();
  }

  /** Undefined at the end of the chunks. */
  private tryRead(kind: ReadKind): Chunk | string | undefined | typeof NOT_YET {
    if (this.aborted) throw this.aborted.reason;
    const result = this.transfer.read(kind);
    if (result === false) return NOT_YET;
    if (result === true) this.throwIfFailed();
    if (result === true || kind !== 'chunk') this.endRead();
    if (result !== true) return result as Chunk | string;
    return kind === 'chunk' ? undefined : new Uint8Array(0);
  }

  read(): Chunk | undefined | Promise<Chunk | undefined> {
    this.reportProgress?.();
    const ready = this.tryRead('chunk');
    return ready === NOT_YET ? this.waitFor('chunk') : (ready as Chunk | undefined);
  }

  readAll(wantsText: boolean): Chunk | string | Promise<Chunk | string> {
    const kind = wantsText ? 'text' : 'bytes';
    this.reportProgress?.();
    const ready = this.tryRead(kind);
    return ready === NOT_YET ? this.waitFor(kind) : (ready as Chunk | string);
  }

  onAbort(listener: (reason: unknown) => void): void {
    if (this.aborted) listener(this.aborted.reason);
    else this.abortListener = listener;
    this.abortLink?.hold();
  }

  /** Ends the request, and rejects whatever waits for it or will. */
  abort(reason: unknown): void {
    if (this.aborted) return;
    this.aborted = { reason };
    this.isUploading = false;
    this.waiter?.reject(reason);
    this.waiter = undefined;
    this.transfer.watch(undefined);
    this.transfer.cancel();
    this.abortListener?.(reason);
    this.endRead();
    this.upload?.stop(reason);
  }
}
makeSparse(Exchange);

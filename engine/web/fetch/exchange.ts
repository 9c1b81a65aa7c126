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

/** Something that waits for the transfer: first the response, then each read. */
interface Waiter {
  /** Settles its promise and returns true, or returns false to go on waiting. What it throws rejects. */
  poll(status: number): boolean;
  reject(reason: unknown): void;
}

/**
 * The transfer has a listener only while something waits or the request's body is being sent. At other times nothing
 * but the response holds this, so a response that nobody reads is collected and does not keep the loop alive.
 */
export class Exchange implements Download {
  declare private readonly transfer: Transfer;
  declare private readonly isHead?: boolean;
  declare private waiter?: Waiter;
  declare private isWatched?: boolean;
  declare private isUploading?: boolean;
  declare private isReadBeforeSent?: boolean;
  declare private upload?: StreamUpload;
  declare private reportProgress?: () => void;
  declare private abortLink?: AbortLink;
  declare private abortListener?: (reason: unknown) => void;
  declare private aborted?: { reason: unknown };

  constructor(request: RequestRecord) {
    const { method, body, settings } = request;
    const content = body ? body.source === undefined || sourceBytes(body.source) : false;
    this.transfer = new Transfer(
      request.url,
      method,
      request.headers.toWire(),
      content,
      settings.redirect,
      settings.route,
    );
    if (method === 'HEAD') this.isHead = true;
    if (body) this.isUploading = true;
    if (request.signal) this.abortLink = new AbortLink(request.signal, this);
    if (settings.onUploadProgress || settings.onDownloadProgress) {
      this.reportProgress = createProgressReporter(this.transfer, settings);
    }
    if (body && content === true) this.upload = new StreamUpload(this.transfer, body.stream);
  }

  /** Call once. `finish` makes the result, which spares the caller a promise of its own. */
  respond<Result>(finish: (response: ResponseRecord) => Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const poll = (status: number): boolean => {
        if (status === 0) this.throwIfFailed();
        else resolve(finish(this.createResponse(status)));
        return status !== 0;
      };
      this.wait({ poll, reject });
      // Last, since reading the stream runs the script's code, which may abort.
      this.upload?.run().catch((cause) => {
        this.abort(new TypeError("fetch failed: the request's body could not be read", { cause }));
      });
    });
  }

  private createResponse(status: number): ResponseRecord {
    const hasBody = !this.isHead && (status === 200 || !isNullBodyStatus(status));
    if (!hasBody) this.endRead();
    return ResponseRecord.received(status, this.transfer, hasBody ? new Body(undefined, this) : null);
  }

  private throwIfFailed(): void {
    const failure = this.transfer.failure();
    if (!failure) return;
    const error = networkError(failure.code, failure.message, failure.isDenied);
    this.abort(error);
    throw error;
  }

  private wait(waiter: Waiter | undefined): void {
    this.waiter = waiter;
    const isNeeded = !!(waiter || this.isUploading);
    if (isNeeded === !!this.isWatched) return;
    this.transfer.watch(isNeeded ? (status) => this.onNews(status) : undefined);
    this.isWatched = isNeeded;
  }

  private onNews(status: number): void {
    this.reportProgress?.();
    const { waiter } = this;
    this.waiter = undefined;
    try {
      if (waiter && !waiter.poll(status)) this.waiter = waiter;
    } catch (error) {
      waiter?.reject(error);
    }
    if (this.isUploading) this.checkUpload();
    this.wait(this.waiter);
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

  /** What was asked for, undefined at the end of the chunks, or false while there is nothing yet. */
  private tryRead(kind: ReadKind): Chunk | string | undefined | false {
    if (this.aborted) throw this.aborted.reason;
    const result = this.transfer.read(kind);
    if (result === false) return false;
    if (result === true) this.throwIfFailed();
    if (result === true || kind !== 'chunk') this.endRead();
    if (result !== true) return result as Chunk | string;
    return kind === 'chunk' ? undefined : new Uint8Array(0);
  }

  private readLater(kind: ReadKind): Promise<Chunk | string | undefined> {
    return new Promise((resolve, reject) => {
      const poll = (): boolean => {
        const result = this.tryRead(kind);
        if (result !== false) resolve(result);
        return result !== false;
      };
      this.wait({ poll, reject });
    });
  }

  read(): ReturnType<Download['read']> {
    this.reportProgress?.();
    const ready = this.tryRead('chunk');
    return (ready === false ? this.readLater('chunk') : ready) as ReturnType<Download['read']>;
  }

  readAll(wantsText: boolean): ReturnType<Download['readAll']> {
    const kind = wantsText ? 'text' : 'bytes';
    this.reportProgress?.();
    const ready = this.tryRead(kind);
    return (ready === false ? this.readLater(kind) : ready) as ReturnType<Download['readAll']>;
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
    this.wait(undefined);
    this.transfer.cancel();
    this.abortListener?.(reason);
    this.endRead();
    this.upload?.stop(reason);
  }
}
makeSparse(Exchange);

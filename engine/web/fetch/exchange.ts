/** One request on the transfer layer: the standard's "HTTP fetch". */
import { Transfer } from '../../native/http.idl.ts';
import { AbortLink } from './abort-link.ts';
import { Body, type Chunk, type Download, sourceBytes } from './body.ts';
import { networkError } from './network-error.ts';
import { createProgressReporter } from './progress.ts';
import type { RequestRecord } from './request-record.ts';
import { ResponseRecord } from './response-record.ts';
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
  readonly #transfer: Transfer;
  readonly #isHead: boolean;
  #waiter: Waiter | undefined;
  #isWatched = false;
  #isUploading: boolean;
  #isRead = false;
  // Only declared, so that a plain request does not pay for them.
  declare private upload?: StreamUpload;
  declare private reportProgress?: () => void;
  declare private abortLink?: AbortLink;
  declare private abortListener?: (reason: unknown) => void;
  declare private aborted?: { reason: unknown };

  constructor({ url, method, headers, body, signal, settings }: RequestRecord) {
    const content = body?.source === undefined ? !!body : sourceBytes(body.source);
    const transfer = new Transfer(url, method, headers.toWire(), content, settings.redirect, settings.route);
    this.#transfer = transfer;
    this.#isHead = method === 'HEAD';
    this.#isUploading = !!body;
    if (signal) this.abortLink = new AbortLink(signal, this);
    if (settings.onUploadProgress || settings.onDownloadProgress) {
      this.reportProgress = createProgressReporter(transfer, settings);
    }
    if (body && content === true) this.upload = new StreamUpload(transfer, body.stream);
  }

  /** Call once. `finish` makes the result, which spares the caller a promise of its own. */
  respond<Result>(finish: (response: ResponseRecord) => Result | Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const poll = (status: number): boolean => {
        if (status === 0) this.#throwIfFailed();
        else resolve(finish(this.#createResponse(status)));
        return status !== 0;
      };
      this.#wait({ poll, reject });
      // Last, since reading the stream runs the script's code, which may abort.
      this.upload?.run().catch((cause) => {
        this.abort(new TypeError("fetch failed: the request's body could not be read", { cause }));
      });
    });
  }

  #createResponse(status: number): ResponseRecord {
    const hasBody = !this.#isHead && !isNullBodyStatus(status);
    if (!hasBody) this.#endRead();
    return new ResponseRecord('basic', status, this.#transfer, hasBody ? new Body(undefined, this) : null);
  }

  #throwIfFailed(): void {
    const failure = this.#transfer.failure();
    if (!failure) return;
    const error = networkError(failure.code, failure.message, failure.isDenied);
    this.abort(error);
    throw error;
  }

  #wait(waiter: Waiter | undefined): void {
    this.#waiter = waiter;
    const isNeeded = !!waiter || this.#isUploading;
    if (isNeeded !== this.#isWatched) this.#transfer.watch(isNeeded ? (status) => this.#onNews(status) : undefined);
    this.#isWatched = isNeeded;
  }

  #onNews(status: number): void {
    this.reportProgress?.();
    const waiter = this.#waiter;
    this.#waiter = undefined;
    try {
      if (waiter && !waiter.poll(status)) this.#waiter = waiter;
    } catch (error) {
      waiter?.reject(error);
    }
    if (this.#isUploading) this.#checkUpload();
    this.#wait(this.#waiter);
  }

  #checkUpload(): void {
    if (this.#transfer.uploadState() !== 'closed') {
      this.upload?.resume();
      return;
    }
    this.#isUploading = false;
    if (this.#isRead) this.abortLink?.remove();
    this.upload?.stop(new TypeError("the request ended before all of its body's stream was sent"));
  }

  #endRead(): void {
    this.#isRead = true;
    this.abortListener &&= undefined;
    if (!this.#isUploading) this.abortLink?.remove();
  }

  /** The next bytes, undefined at the end, or false while there is nothing yet. */
  #tryRead(isLast: boolean): Chunk | undefined | false {
    if (this.aborted) throw this.aborted.reason;
    const result = this.#transfer.read();
    if (result === false) return false;
    if (result === true) this.#throwIfFailed();
    if (result === true || isLast) this.#endRead();
    return result === true ? undefined : (result as Chunk);
  }

  #read<End>(isLast: boolean, atEnd: () => End): Chunk | End | Promise<Chunk | End> {
    this.reportProgress?.();
    const ready = this.#tryRead(isLast);
    if (ready !== false) return ready ?? atEnd();
    return new Promise((resolve, reject) => {
      const poll = (): boolean => {
        const chunk = this.#tryRead(isLast);
        if (chunk !== false) resolve(chunk ?? atEnd());
        return chunk !== false;
      };
      this.#wait({ poll, reject });
    });
  }

  read(): Chunk | undefined | Promise<Chunk | undefined> {
    return this.#read(false, nothing);
  }

  readAll(): Chunk | Promise<Chunk> {
    this.#transfer.collect();
    return this.#read(true, noBytes);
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
    this.#isUploading = false;
    this.#waiter?.reject(reason);
    this.#wait(undefined);
    this.#transfer.cancel();
    this.abortListener?.(reason);
    this.#endRead();
    this.upload?.stop(reason);
  }
}

function nothing(): undefined {
  return undefined;
}

function noBytes(): Chunk {
  return new Uint8Array(0);
}

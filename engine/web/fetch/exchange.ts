/** One request on the transfer layer: the standard's "HTTP fetch". */
import { type ReadKind, type RequestBody, type ResponseState, Transfer } from '../../native/http.idl.ts';
import { AbortLink } from './abort-link.ts';
import { type Body, bodyOf, type Chunk, type Download, sourceBytes } from './body.ts';
import { networkError } from './network-error.ts';
import { createProgressReporter } from './progress.ts';
import type { RequestRecord } from './request-record.ts';
import type { ResponseRecord } from './response-record.ts';
import { StreamUpload } from './upload.ts';

/** Makes a result of the response, which spares the caller a promise of its own. */
export type Finish<Result = unknown> = (response: ResponseRecord) => Result | Promise<Result>;

/** What only some exchanges have. It is apart because each field of an object takes time to make. */
interface Ties {
  upload: StreamUpload | undefined;
  reportProgress: (() => void) | undefined;
  abortLink: AbortLink | undefined;
  abortListener: ((reason: unknown) => void) | undefined;
}

/** The listener must not capture this: it lives on after the promise has settled, and would keep the value. */
interface Waiter {
  /** First the response, then each read. */
  goal: Finish | ReadKind;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

const NOT_YET = Symbol('not yet');

/** What to send of a body: all of it, or true when it is a stream. */
function contentOf(request: RequestRecord): RequestBody {
  const source = typeof request.body === 'string' ? request.body : bodyOf(request)?.source;
  return typeof source === 'object' ? sourceBytes(source) : (source ?? true);
}

/**
 * The transfer has a listener only while something waits or the request's body is being sent. At other times nothing
 * but the response holds this, so a response that nobody reads is collected and does not keep the loop alive.
 */
export class Exchange implements Download {
  readonly #transfer: Transfer;
  #waiter: Waiter | undefined;
  /** Undefined until the response has been read to its end, or something has aborted it. */
  #outcome: 'read' | { reason: unknown } | undefined;
  #ties: Ties | undefined;

  private constructor(transfer: Transfer) {
    this.#transfer = transfer;
  }

  static send<Result>(request: RequestRecord, finish: Finish<Result>): Promise<Result> {
    const { head, body, signal, settings } = request;
    const content = body === null ? false : contentOf(request);
    const exchange = new Exchange(new Transfer(head, content, settings.redirect, settings.route));
    if (signal || content === true || settings.onUploadProgress || settings.onDownloadProgress) {
      exchange.tieTo(request, content === true);
    }
    const result = exchange.waitFor(finish);
    // Last, since reading the stream runs the script's code, which may abort.
    exchange.#ties?.upload?.run().catch((cause) => {
      exchange.abort(new TypeError("fetch failed: the request's body could not be read", { cause }));
    });
    return result;
  }

  private tieTo(request: RequestRecord, isStreamed: boolean): void {
    const { signal, settings } = request;
    const hasProgress = settings.onUploadProgress || settings.onDownloadProgress;
    this.#ties = {
      abortLink: signal && new AbortLink(signal, this),
      reportProgress: hasProgress && createProgressReporter(this.#transfer, settings),
      upload: isStreamed ? new StreamUpload(this.#transfer, (bodyOf(request) as Body).stream) : undefined,
      abortListener: undefined,
    };
  }

  /** One at a time. */
  private waitFor<Result>(goal: Finish<Result> | ReadKind): Promise<Result> {
    return new Promise<unknown>((resolve, reject) => {
      this.#waiter = { goal, resolve, reject };
      this.#transfer.watch((response, isUploading) => this.onNews(response, isUploading));
    }) as Promise<Result>;
  }

  /** Returns true once the listener is not needed. */
  private onNews(response: ResponseState, isUploading: boolean): boolean {
    this.#ties?.reportProgress?.();
    const waiter = this.#waiter;
    if (waiter) {
      const { goal } = waiter;
      this.#waiter = undefined;
      try {
        const result = typeof goal === 'function' ? this.tryRespond(response, goal) : this.tryRead(goal);
        if (result === NOT_YET) this.#waiter = waiter;
        else waiter.resolve(result);
      } catch (error) {
        waiter.reject(error);
      }
    }
    const ties = this.#ties;
    if (isUploading) ties?.upload?.resume();
    else if (ties) this.endUpload(ties);
    return !isUploading && !this.#waiter;
  }

  private endUpload(ties: Ties): void {
    if (this.#outcome) ties.abortLink?.remove();
    ties.upload?.stop(new TypeError("the request ended before all of its body's stream was sent"));
    ties.upload = undefined;
  }

  private tryRespond(response: ResponseState, finish: Finish): unknown {
    if (response === 'with-body') return finish({ head: this.#transfer, body: this });
    if (response === 'pending') {
      this.throwIfFailed();
      return NOT_YET;
    }
    this.endRead();
    return finish({ head: this.#transfer, body: null });
  }

  private throwIfFailed(): void {
    const failure = this.#transfer.failure();
    if (!failure) return;
    const error = networkError(failure.code, failure.message, failure.isDenied);
    this.abort(error);
    throw error;
  }

  /** The signal is still needed for the rest of an upload. */
  private endRead(): void {
    this.#outcome ??= 'read';
    const ties = this.#ties;
    if (!ties) return;
    ties.abortListener = undefined;
    if (this.#transfer.uploadState() === 'closed') ties.abortLink?.remove();
  }

  /** Undefined at the end of the chunks. */
  private tryRead(kind: ReadKind): Chunk | string | undefined | typeof NOT_YET {
    if (this.#outcome && this.#outcome !== 'read') throw this.#outcome.reason;
    const result = this.#transfer.read(kind);
    if (result === false) return NOT_YET;
    if (result !== true) {
      if (kind !== 'chunk') this.endRead();
      return result as Chunk | string;
    }
    this.throwIfFailed();
    this.endRead();
    return kind === 'chunk' ? undefined : new Uint8Array(0);
  }

  read(): Chunk | undefined | Promise<Chunk | undefined> {
    this.#ties?.reportProgress?.();
    const ready = this.tryRead('chunk');
    return ready === NOT_YET ? this.waitFor('chunk') : (ready as Chunk | undefined);
  }

  readAll(wantsText: boolean): Chunk | string | Promise<Chunk | string> {
    const kind = wantsText ? 'text' : 'bytes';
    this.#ties?.reportProgress?.();
    const ready = this.tryRead(kind);
    return ready === NOT_YET ? this.waitFor(kind) : (ready as Chunk | string);
  }

  onAbort(listener: (reason: unknown) => void): void {
    this.#ties ??= { abortLink: undefined, reportProgress: undefined, upload: undefined, abortListener: undefined };
    if (typeof this.#outcome === 'object') listener(this.#outcome.reason);
    else this.#ties.abortListener = listener;
    this.#ties.abortLink?.hold();
  }

  /** Ends the request, and rejects whatever waits for it or will. */
  abort(reason: unknown): void {
    if (typeof this.#outcome === 'object') return;
    this.#outcome = { reason };
    this.#waiter?.reject(reason);
    this.#waiter = undefined;
    this.#transfer.watch(undefined);
    this.#transfer.cancel();
    this.#ties?.abortListener?.(reason);
    this.endRead();
    this.#ties?.upload?.stop(reason);
  }
}

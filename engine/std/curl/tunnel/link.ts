/** Moves one connection's bytes between libcurl and whatever carries them, no faster than each side takes them. */
import type { Pipe } from '../../../native/curl.idl.ts';
import type { Failure } from '../../../native/http.idl.ts';
import { COULD_NOT_CONNECT, SEND_ERROR, TIMED_OUT } from '../codes.ts';

/** A side is held back while this many bytes wait for the other. */
export const HIGH_WATER: number = 256 * 1024;

/** Waits are counted in ticks, so the time that a busy script takes does not count. */
const TICK_MS = 250;
const CLOSE_TIMEOUT_MS = 10_000;
const IDLE_TIMEOUT_MS = 1000;

/** What libcurl may go on sending after the end, before it is cut off as a real peer would. */
const MAX_DISCARDED_SIZE = 4 * HIGH_WATER;

export interface Carrier {
  readonly isOpen: boolean;
  /** It would keep the loop alive, so it is not left idle for long. */
  readonly closesWhenIdle?: boolean;
  /** After false, it calls `link.pump()` when there is room. */
  requestRoom(): boolean;
  send(bytes: Uint8Array): void;
  /** Whether libcurl has too much to read. */
  setFull(isFull: boolean): void;
  /** Called now and then while it is full, with whether libcurl has read nothing since the last time. */
  onStillFull?(isStalled: boolean): void;
  /** Called once, also after the carrier has ended the link. */
  close(): void;
}

export function tunnelFailure(code: number, problem: string, isDenied = false): Failure {
  return { code, message: `the tunnel failed: ${problem}`, isDenied };
}

export class Link {
  readonly pipe: Pipe;
  /** Undefined once it has ended, while libcurl reads the rest. */
  #carrier: Carrier | undefined;
  #isEnded = false;
  #queuedSize = 0;
  #discardedSize = 0;
  #isFull = false;
  #isBlocked = false;
  #hasDelivered = false;
  #isTicking = false;
  #blockedMs = 0;
  #idleMs = 0;

  constructor(pipe: Pipe) {
    this.pipe = pipe;
  }

  start(connect: (link: Link) => Carrier): void {
    try {
      this.pipe.watch((isAlarm) => this.#onNews(isAlarm));
      this.#carrier = connect(this);
    } catch (error) {
      this.end(tunnelFailure(COULD_NOT_CONNECT, String(error)));
    }
  }

  /** Passes on what libcurl has sent, while the carrier has room. */
  pump(): void {
    for (;;) {
      this.#isBlocked = !!this.#carrier && !this.#carrier.requestRoom();
      const content = this.#isBlocked ? false : this.pipe.read();
      if (content === true) this.#close();
      if (typeof content === 'boolean') break;
      this.#blockedMs = 0;
      this.#idleMs = 0;
      this.#send(content);
    }
    if (this.#isBlocked) this.pipe.stopReading();
    this.#keepTicking();
  }

  /** Gives libcurl what the destination has sent. */
  deliver(bytes: Uint8Array): void {
    if (this.#isEnded) return;
    if (!this.pipe.queue(bytes)) {
      this.#close();
      return;
    }
    this.#queuedSize += bytes.length;
    this.#flush();
  }

  /** The carrier has no more. libcurl still gets what has been delivered. */
  end(failure?: Failure): void {
    if (this.#isEnded) return;
    if (failure) this.pipe.fail(failure);
    this.#dropCarrier();
    this.#flush();
    this.pump();
  }

  #send(bytes: Uint8Array): void {
    if (this.#isEnded) {
      this.#discardedSize += bytes.length;
      if (this.#discardedSize > MAX_DISCARDED_SIZE) this.#close();
      return;
    }
    try {
      this.#carrier?.send(bytes);
    } catch (error) {
      this.end(tunnelFailure(SEND_ERROR, String(error)));
    }
  }

  #dropCarrier(): void {
    const carrier = this.#carrier;
    this.#isEnded = true;
    this.#carrier = undefined;
    carrier?.close();
  }

  #close(): void {
    this.pipe.close();
    this.#dropCarrier();
  }

  #flush(): void {
    const left = this.pipe.flush();
    this.#hasDelivered ||= left < this.#queuedSize;
    this.#queuedSize = left;
    if (this.#isEnded && left === 0) {
      // Closing now could be a reset, which would lose what libcurl has yet to read.
      this.pipe.endOutput();
    } else if (this.#isFull !== left > HIGH_WATER) {
      this.#isFull = !this.#isFull;
      this.#hasDelivered &&= this.#isTicking;
      this.#carrier?.setFull(this.#isFull);
      this.#keepTicking();
    }
  }

  #onNews(isAlarm: boolean): void {
    try {
      this.#flush();
      if (isAlarm) this.#onTick();
      this.pump();
    } catch (error) {
      this.#close();
      throw error;
    }
  }

  #keepTicking(): void {
    const carrier = this.#carrier;
    if (!carrier || this.#isTicking) return;
    this.#isTicking = this.#isBlocked || this.#isFull || (!!carrier.closesWhenIdle && this.pipe.isPooled);
    if (this.#isTicking) this.pipe.setAlarm(TICK_MS);
  }

  #onTick(): void {
    this.#isTicking = false;
    if (this.#isFull) this.#carrier?.onStillFull?.(!this.#hasDelivered);
    this.#hasDelivered = false;
    if (this.#isBlocked) this.#checkBlocked();
    if (this.#carrier?.closesWhenIdle) this.#checkIdle();
  }

  /** Nothing is being read, so libcurl's leaving would go unseen. */
  #checkBlocked(): void {
    this.#blockedMs += TICK_MS;
    const { connectTimeout, isPooled, use } = this.pipe;
    const isOpen = this.#carrier?.isOpen;
    // A socket's last bytes are still owed to its peer, while an abandoned request's are not.
    if (use === 'idle' && (isPooled || !isOpen || this.#blockedMs >= CLOSE_TIMEOUT_MS)) {
      this.#close();
    } else if (!isOpen && this.#blockedMs >= connectTimeout) {
      this.end(tunnelFailure(TIMED_OUT, `it was not ready within the limit of ${connectTimeout} ms`));
    }
  }

  #checkIdle(): void {
    this.#idleMs = this.pipe.isPooled && this.pipe.use === 'idle' ? this.#idleMs + TICK_MS : 0;
    if (this.#idleMs >= IDLE_TIMEOUT_MS) this.#close();
  }
}

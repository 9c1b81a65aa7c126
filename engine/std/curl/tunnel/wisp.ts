/** Many connections on one WebSocket. */
import type { Failure } from '../../../native/http.idl.ts';
import { RECEIVE_ERROR } from '../codes.ts';
import { type Carrier, type Link, tunnelFailure } from './link.ts';
import { Wire } from './wire.ts';
import {
  CLOSE,
  CONTINUE,
  closeFailure,
  closePacket,
  connectPacket,
  DATA,
  dataPacket,
  HEADER_SIZE,
  readU32,
} from './wisp-packets.ts';

const MAX_STREAM_ID = 2 ** 32 - 1;

interface Stream {
  readonly id: number;
  readonly link: Link;
  /** The packets that the server has room for. */
  credit: number;
  hasAnswered: boolean;
  /** It is full, and libcurl has not been reading. */
  isStalled: boolean;
}

class Multiplexer {
  readonly #wire: Wire;
  readonly #streams = new Map<number, Stream>();
  /** For room on the wire, in their turn. */
  readonly #waiting = new Set<Stream>();
  /** Wisp cannot slow one stream down, so these pause them all. */
  readonly #holding = new Set<Stream>();
  /** Undefined until the server's greeting. */
  #initialCredit: number | undefined;
  #lastId = 0;
  #staysOpen: boolean;
  #isClosed = false;

  /** One for pooled connections stays open, in the background. The other kind lasts as long as its streams. */
  constructor(url: string, isPooled: boolean) {
    this.#staysOpen = isPooled;
    this.#wire = new Wire(url, isPooled, {
      onRoom: () => this.#onRoom(),
      onMessage: (bytes) => this.#onPacket(bytes),
      onClosed: (failure) => this.#onClosed(failure),
    });
  }

  get takesStreams(): boolean {
    return !this.#isClosed && this.#lastId < MAX_STREAM_ID && ![...this.#streams.values()].some((s) => s.isStalled);
  }

  connect(link: Link): Carrier {
    const stream: Stream = { id: ++this.#lastId, link, credit: 0, hasAnswered: false, isStalled: false };
    const isReady = () => this.#initialCredit !== undefined;
    const carrier: Carrier = {
      get isOpen() {
        return isReady();
      },
      requestRoom: () => this.#requestRoom(stream),
      send: (bytes) => {
        stream.credit--;
        this.#wire.send(dataPacket(stream.id, bytes));
      },
      setFull: (isFull) => {
        stream.isStalled = false;
        this.#setHolding(stream, isFull);
      },
      onStillFull: (isStalled) => {
        // A response that nobody reads must not keep a script waiting for another, so it is then buffered.
        stream.isStalled = isStalled;
        this.#setHolding(stream, !isStalled || !this.#isAnotherAwaited(stream));
      },
      close: () => this.#remove(stream),
    };
    this.#open(stream);
    this.#streams.set(stream.id, stream);
    return carrier;
  }

  retire(): void {
    this.#staysOpen = false;
    this.#closeIfUnused();
  }

  #open(stream: Stream): void {
    if (this.#initialCredit === undefined) return;
    stream.credit = this.#initialCredit;
    this.#wire.send(connectPacket(stream.id, stream.link.pipe.host, stream.link.pipe.port));
  }

  #remove(stream: Stream): void {
    const isKnownToServer = this.#streams.delete(stream.id) && this.#initialCredit !== undefined;
    this.#waiting.delete(stream);
    this.#setHolding(stream, false);
    if (isKnownToServer) this.#wire.send(closePacket(stream.id));
    this.#closeIfUnused();
  }

  #closeIfUnused(): void {
    if (this.#streams.size > 0 || (this.#staysOpen && this.#initialCredit !== undefined)) return;
    this.#isClosed = true;
    this.#wire.close();
  }

  #isAnotherAwaited(stream: Stream): boolean {
    return [...this.#streams.values()].some((other) => other !== stream && other.link.pipe.use === 'awaited');
  }

  #setHolding(stream: Stream, isHolding: boolean): void {
    if (isHolding) this.#holding.add(stream);
    else this.#holding.delete(stream);
    this.#wire.setPaused(this.#holding.size > 0);
  }

  #requestRoom(stream: Stream): boolean {
    if (stream.credit === 0) return false;
    if (this.#wire.requestRoom()) return true;
    this.#waiting.add(stream);
    return false;
  }

  #onRoom(): void {
    for (const stream of this.#waiting) {
      if (!this.#wire.requestRoom()) return;
      this.#waiting.delete(stream);
      stream.link.pump();
    }
  }

  #onGreeting(bytes: Uint8Array): void {
    if (bytes.length < HEADER_SIZE + 4 || bytes[0] !== CONTINUE || readU32(bytes, 1) !== 0) {
      this.#wire.fail('does not speak version 1 of Wisp');
      return;
    }
    this.#initialCredit = readU32(bytes, HEADER_SIZE);
    for (const stream of this.#streams.values()) this.#open(stream);
    for (const stream of this.#streams.values()) stream.link.pump();
  }

  #onPacket(bytes: Uint8Array): void {
    const type = bytes[0];
    if (this.#initialCredit === undefined) {
      this.#onGreeting(bytes);
    } else if (bytes.length < HEADER_SIZE + (type === CONTINUE ? 4 : type === CLOSE ? 1 : 0)) {
      this.#wire.fail('sent a Wisp packet that is cut short');
    } else {
      // Packets may still come for a stream that we have closed.
      const stream = this.#streams.get(readU32(bytes, 1));
      if (stream) this.#onStreamPacket(stream, type, bytes.subarray(HEADER_SIZE));
    }
  }

  #onStreamPacket(stream: Stream, type: number, payload: Uint8Array): void {
    const { link } = stream;
    if (type === DATA) {
      stream.hasAnswered = true;
      link.deliver(payload);
    } else if (type === CONTINUE) {
      stream.credit = readU32(payload, 0);
      link.pump();
    } else if (type === CLOSE) {
      this.#streams.delete(stream.id);
      link.end(closeFailure(payload[0], `${link.pipe.host}:${link.pipe.port}`, stream.hasAnswered));
    }
  }

  #onClosed(failure: Failure | undefined): void {
    const streams = [...this.#streams.values()];
    this.#isClosed = true;
    this.#streams.clear();
    for (const { link } of streams) link.end(failure ?? tunnelFailure(RECEIVE_ERROR, 'the Wisp server closed it'));
  }
}

/** Requests and sockets get a WebSocket each: sockets must keep the loop alive, and are always waited for. */
export class WispClient {
  readonly #url: string;
  readonly #multiplexers = new Map<boolean, Multiplexer>();
  #isRetired = false;

  constructor(url: string) {
    this.#url = url;
  }

  connect(link: Link): Carrier {
    const { isPooled } = link.pipe;
    let multiplexer = this.#multiplexers.get(isPooled);
    if (!multiplexer?.takesStreams) {
      multiplexer?.retire();
      multiplexer = new Multiplexer(this.#url, isPooled);
      this.#multiplexers.set(isPooled, multiplexer);
    }
    const carrier = multiplexer.connect(link);
    if (this.#isRetired) multiplexer.retire();
    return carrier;
  }

  /** Its WebSockets close as soon as they carry nothing. */
  retire(): void {
    this.#isRetired = true;
    for (const multiplexer of this.#multiplexers.values()) multiplexer.retire();
  }
}

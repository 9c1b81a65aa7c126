import { type Endpoint, type Failure, Socket } from '../../native/sockets.idl.ts';
import * as timers from '../../native/timers.idl.ts';
import { findRequestRecord, type Request, toHeaderList } from '../../web/fetch/index.ts';
import { type Dictionary, toDictionary, toEnforcedUnsigned, wrongType } from '../../web/webidl/index.ts';
import { Connection } from './connection.ts';
import { Exchange } from './exchange.ts';
import { refuseForeignOptions, UPGRADE_RULES } from './foreign-options.ts';
import { logError } from './log.ts';
import { type FetchHandler, type ServeOptions, type Settings, toSettings } from './options.ts';
import { type UpgradeOptions, upgrade } from './websocket.ts';

/** It keeps the event loop alive until it is closed. */
export interface Server<Data = unknown> {
  /** The port that it listens on. */
  readonly port: number;
  /**
   * Accepts a WebSocket handshake, and hands the connection to the `websocket` handlers. False when the request is no
   * such handshake, or its client has left.
   */
  upgrade(request: Request, options?: UpgradeOptions<Data>): boolean;
  /**
   * Stops listening, and closes WebSockets with 1001. Responses that are under way get `timeout` milliseconds
   * (default: 1,000) before their connections are cut. Resolves once every connection has ended.
   */
  close(options?: { timeout?: number }): Promise<void>;
}

/** A connection, before or after its upgrade. */
export interface Member {
  /** Closes once it can do so without a loss. */
  finish(): void;
  abort(): void;
}

const GRACE_MS = 1000;
const MAX_TIMEOUT = 2 ** 31 - 1;

/** Nothing else would notice that the client of a quiet WebSocket has vanished. */
const KEEP_ALIVE_MS = 60_000;

function toError({ message, codeName, isDenied }: Failure): Error {
  const error = Object.assign(new Error(`tjs.serve(): ${message}`), { code: codeName });
  if (isDenied) Object.defineProperty(error, 'name', { value: 'NotAllowedError', writable: true, configurable: true });
  return error;
}

/** Takes Deno's `protocol` for the header that it stands for. */
function toUpgradeOptions(value: unknown): Dictionary {
  const place = 'server.upgrade(): options';
  const options = toDictionary(value, place);
  refuseForeignOptions(options, UPGRADE_RULES, place);
  const { protocol } = options;
  if (typeof protocol !== 'string' || !protocol) return options;
  const given = toHeaderList(options.headers ?? [], 'server.upgrade()');
  const added = given.has('sec-websocket-protocol') ? [] : [['sec-websocket-protocol', protocol]];
  return { data: options.data, headers: [...given.sorted(), ...added] };
}

/** The inside of a server. */
export class Service {
  readonly settings: Settings;
  readonly server: Server;
  readonly #listener: Socket;
  readonly #members = new Set<Member>();
  #closed: PromiseWithResolvers<void> | undefined;
  /** One for each timeout that `close()` was given, of which the first to end counts. */
  readonly #graceTimers: number[] = [];
  readonly #onAbort = (): unknown => this.#close(undefined);

  constructor(settings: Settings) {
    const { backlog, ipv6Only, listenIp, onListen, owner, port, signal } = settings;
    const listener = Socket.bind(listenIp, port, { backlog, ipv6Only, noDelay: true, keepAliveDelay: KEEP_ALIVE_MS });
    const failure = listener.failure();
    if (failure) {
      listener.close(false);
      throw toError(failure);
    }
    this.settings = settings;
    this.#listener = listener;
    this.server = Object.freeze({
      port: (listener.localEndpoint() as Endpoint).port,
      upgrade: (request: Request, options?: UpgradeOptions) => this.#upgrade(request, options),
      close: (options?: unknown) => this.#close(options),
    });
    listener.watch(() => this.#accept());
    if (signal?.aborted) this.#onAbort();
    else signal?.addEventListener('abort', this.#onAbort);
    if (onListen && !this.#closed) {
      Promise.resolve().then(() => onListen.call(owner, { hostname: listenIp, port: this.server.port }));
    }
  }

  #accept(): void {
    try {
      const socket = this.#listener.accept();
      if (socket) this.add(new Connection(this, socket));
    } catch (error) {
      logError('cannot accept a connection', error);
    }
  }

  add(member: Member): void {
    this.#members.add(member);
    if (this.#closed) member.finish();
  }

  remove(member: Member): void {
    this.#members.delete(member);
    this.#settleIfClosed();
  }

  #upgrade(request: Request, options: UpgradeOptions | undefined): boolean {
    const record = findRequestRecord(request);
    if (!record) throw wrongType('server.upgrade(): request', 'an instance of Request', request);
    if (!(record instanceof Exchange)) throw new TypeError('server.upgrade(): request is not one that a handler got');
    return upgrade(this, record, toUpgradeOptions(options));
  }

  #close(options: unknown): Promise<void> {
    const { timeout } = toDictionary(options, 'server.close(): options');
    const place = 'server.close(): options.timeout';
    const graceMs = timeout === undefined ? GRACE_MS : toEnforcedUnsigned(timeout, MAX_TIMEOUT, place);
    if (!this.#closed || timeout !== undefined) {
      this.#graceTimers.push(timers.start(() => this.#tellMembers('abort'), graceMs, false, true));
    }
    if (!this.#closed) {
      this.#closed = Promise.withResolvers();
      this.#listener.close(false);
      this.settings.signal?.removeEventListener('abort', this.#onAbort);
      this.#tellMembers('finish');
    }
    this.#settleIfClosed();
    return this.#closed.promise;
  }

  #tellMembers(action: keyof Member): void {
    for (const member of this.#members) member[action]();
  }

  #settleIfClosed(): void {
    if (!this.#closed || this.#members.size > 0) return;
    for (const timer of this.#graceTimers.splice(0)) timers.cancel(timer);
    this.#closed.resolve();
  }
}

export function serve<Data = unknown>(options: FetchHandler<Data> | ServeOptions<Data>): Server<Data> {
  return new Service(toSettings(options)).server;
}

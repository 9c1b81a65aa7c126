import { abortGroup, type CookieJar, Session } from '../../native/curl.idl.ts';
import { printTrace } from './output.ts';
import { currentTunnel, type Tunnel } from './tunnel/index.ts';

export type Limits = [total: number, idle: number, perHost: number];

let groupCount = 0;

/** Keeps a native session for the tunnel that is set, so that no connection is reused after that has changed. */
export class Connector {
  readonly #group = ++groupCount;
  readonly #jar: CookieJar | undefined;
  #limits: Limits;
  #tunnel: Tunnel | undefined;
  #session: Session | undefined;

  constructor(limits: Limits, jar?: CookieJar) {
    this.#limits = limits;
    this.#jar = jar;
  }

  /** Use it at once. */
  get session(): Session {
    const tunnel = currentTunnel();
    if (tunnel !== this.#tunnel) this.#release();
    if (!this.#session) {
      this.#session = new Session(this.#group, printTrace, this.#jar, tunnel?.carry);
      this.#session.setLimits(...this.#limits);
      this.#tunnel = tunnel;
    }
    return this.#session;
  }

  setLimits(limits: Limits): void {
    this.#limits = limits;
    this.#session?.setLimits(...limits);
  }

  close(): void {
    abortGroup(this.#group);
    this.#release();
  }

  #release(): void {
    const session = this.#session;
    this.#session = undefined;
    session?.release();
  }
}

/** For `libcurl.fetch()` and for sockets. */
export const sharedConnector: Connector = new Connector([50, 50, 0]);

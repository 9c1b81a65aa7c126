import { CookieJar } from '../../native/curl.idl.ts';
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import type { Route } from '../../native/http.idl.ts';
import { type RequestInfo, type RouteOptions, toRoute } from '../../web/fetch/index.ts';
import type { URL } from '../../web/url/index.ts';
import { toEnforcedUnsigned, wrongType } from '../../web/webidl/index.ts';
import { toOptions } from '../arguments.ts';
import { Connector, type Limits } from './connector.ts';
import { formatCookieFile, parseCookieFile } from './cookie-file.ts';
import { type CurlRequestInit, type CurlResponse, curlFetch } from './fetch.ts';

/** The options that `fetch()` has too are for the requests that do not set them. */
export interface HTTPSessionOptions extends RouteOptions {
  /** Keeps the cookies that servers set, and sends them back. Default: whether there is a `cookie_jar`. */
  enable_cookies?: boolean;
  /** The cookies to start with: the text of a Netscape cookie file, such as `export_cookies()` gives. */
  cookie_jar?: string | null;
}

const DEFAULT_LIMITS: Limits = [60, 50, 6];
const MAX_LIMIT = 2 ** 31 - 1;

function createJar({ enable_cookies, cookie_jar }: HTTPSessionOptions): CookieJar | undefined {
  const place = 'HTTPSession(): options.cookie_jar';
  const text = cookie_jar ?? undefined;
  if (text !== undefined && typeof text !== 'string') throw wrongType(place, 'a string', text);
  return (enable_cookies ?? text !== undefined) ? new CookieJar(parseCookieFile(text ?? '', place)) : undefined;
}

/** Requests with connections of their own, and cookies if asked for. */
export class HTTPSession {
  /** What relative URLs are resolved against. Without it they are refused. */
  base_url: string | URL | null | undefined = undefined;
  readonly #route: Route | undefined;
  readonly #jar: CookieJar | undefined;
  #connector: Connector | undefined;

  constructor(options: HTTPSessionOptions | undefined = undefined) {
    const given = toOptions(options, 'HTTPSession()');
    const { httpVersion, proxy, stallTimeout, tls, unixSocket } = given;
    const members = { httpVersion, proxy, stallTimeout, tls, unixSocket: unixSocket ?? undefined };
    this.#route = toRoute(members, undefined, 'HTTPSession()');
    this.#jar = createJar(given);
    this.#connector = new Connector(DEFAULT_LIMITS, this.#jar);
  }

  /** As `libcurl.fetch()`. With `credentials: 'omit'`, the session's cookies are neither sent nor changed. */
  fetch(input: RequestInfo, init: CurlRequestInit | undefined = undefined): Promise<CurlResponse> {
    const operation = 'HTTPSession.fetch()';
    const connector = () => this.#requireOpen(operation);
    return curlFetch(input, init, { connector, operation, baseUrl: this.base_url, route: this.#route });
  }

  /**
   * Limits the connections that are open, that are kept for reuse, and that go to one host, from the next request on.
   * Further requests wait. 0 is no limit but the host's.
   */
  set_connections(
    total: number = DEFAULT_LIMITS[0],
    cached: number = DEFAULT_LIMITS[1],
    perHost: number = DEFAULT_LIMITS[2],
  ): void {
    const operation = 'HTTPSession.set_connections()';
    const toLimit = (value: number, name: string) => toEnforcedUnsigned(value, MAX_LIMIT, `${operation}: ${name}`);
    const limits: Limits = [toLimit(total, 'total'), toLimit(cached, 'cached'), toLimit(perHost, 'perHost')];
    this.#requireOpen(operation).setLimits(limits);
  }

  /** The text of a Netscape cookie file; empty when there are no cookies. It still works after `close()`. */
  export_cookies(): string {
    return this.#jar ? formatCookieFile(decodeUtf8(this.#jar.list(), false)) : '';
  }

  /** Closes its connections, which fails the requests that are running. */
  close(): void {
    this.#connector?.close();
    this.#connector = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #requireOpen(operation: string): Connector {
    if (!this.#connector) throw new TypeError(`${operation}: the session is closed`);
    return this.#connector;
  }
}

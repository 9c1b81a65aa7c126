/** Which tunnel, if any, new connections go through. */
import type { Pipe } from '../../../native/curl.idl.ts';
import { parseUrl } from '../../../native/url.idl.ts';
import { toUSVString } from '../../../web/webidl/index.ts';
import { typeName } from '../../arguments.ts';
import { CustomCarrier, type TransportSocket } from './custom.ts';
import { type Carrier, Link } from './link.ts';
import { WispClient } from './wisp.ts';
import { WsproxyCarrier } from './wsproxy.ts';

/** A class is made for each connection, with the proxy's URL and `HOST:PORT` after it. */
export type Transport = 'wisp' | 'wsproxy' | (new (url: string) => TransportSocket);

export interface Tunnel {
  readonly carry: (pipe: Pipe) => void;
  /** No new request will use it. */
  retire(): void;
}

let proxyUrl: string | undefined;
let transport: Transport = 'wisp';
let tunnel: Tunnel | undefined;

function createTunnel(url: string, kind: Transport): Tunnel {
  const wisp = kind === 'wisp' ? new WispClient(url) : undefined;
  const connect = (link: Link): Carrier => {
    if (wisp) return wisp.connect(link);
    const target = `${url}${link.pipe.host}:${link.pipe.port}`;
    return typeof kind === 'function' ? new CustomCarrier(link, kind, target) : new WsproxyCarrier(link, target);
  };
  return { carry: (pipe) => new Link(pipe).start(connect), retire: () => wisp?.retire() };
}

function change(url: string | undefined, kind: Transport): void {
  if (url === proxyUrl && kind === transport) return;
  const previous = tunnel;
  tunnel = url === undefined ? undefined : createTunnel(url, kind);
  proxyUrl = url;
  transport = kind;
  previous?.retire();
}

function toProxyUrl(value: unknown): string {
  const place = 'libcurl.set_websocket(): url';
  // Not repeated in errors, since its path is often a password.
  const url = parseUrl(toUSVString(value, place))?.replace(/^http(?=s?:)/, 'ws');
  if (url === undefined || !/^wss?:/.test(url)) throw new TypeError(`${place} must be an absolute ws: or wss: URL`);
  if (!url.endsWith('/') || url.includes('#')) throw new TypeError(`${place} must end with a slash`);
  return url;
}

export function setTunnelUrl(value: unknown): void {
  change(value === null ? undefined : toProxyUrl(value), transport);
}

export function setTransport(value: Transport): void {
  if (value !== 'wisp' && value !== 'wsproxy' && typeof value !== 'function') {
    const given = typeof value === 'string' ? JSON.stringify(value) : typeName(value);
    throw new TypeError(`libcurl.transport must be 'wisp', 'wsproxy' or a class, got ${given}`);
  }
  change(proxyUrl, value);
}

export function currentTransport(): Transport {
  return transport;
}

export function currentTunnel(): Tunnel | undefined {
  return tunnel;
}

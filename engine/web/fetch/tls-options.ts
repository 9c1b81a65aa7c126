/** The `tls` option of `fetch()` and of sockets. */
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import type { Route } from '../../native/http.idl.ts';
import { splitUrl } from '../../native/url.idl.ts';
import {
  type BufferSource,
  type Dictionary,
  isBufferSource,
  toBytes,
  toDictionary,
  toOptional,
  toUSVString,
} from '../webidl/index.ts';

/** PEM, as text or bytes, or several pieces of it. */
export type Pem = string | BufferSource | readonly (string | BufferSource)[];

/** Certificates and keys are PEM. The files need the host's permission to read. */
export interface FetchTlsOptions {
  /** The authorities to trust, in place of the default ones. */
  ca?: Pem;
  caFile?: string;
  /** The client's certificate. */
  cert?: Pem;
  certFile?: string;
  /** Its private key. */
  key?: Pem;
  keyFile?: string;
  /** For a key that is encrypted. */
  passphrase?: string;
  /** `false` accepts any certificate, if the host allows that. */
  rejectUnauthorized?: boolean;
}

export interface ConvertedTls {
  route: Route;
  /** The name that the script wants sent and verified, if it gave one. */
  serverName: string | undefined;
}

/**
 * Options of Node, Deno and Bun that change whom a connection trusts or how it is secured. None can be honoured, so each
 * is refused unless its value is listed here as asking for what happens anyway.
 */
const FOREIGN_OPTIONS: [name: string, ...harmless: unknown[]][] = [
  ['ALPNProtocols'],
  ['alpnProtocols'],
  ['caCerts'],
  ['checkServerIdentity'],
  ['ciphers'],
  ['crl'],
  ['ecdhCurve', 'auto'],
  ['maxVersion', 'TLSv1.3'],
  ['minVersion', 'TLSv1', 'TLSv1.1', 'TLSv1.2'],
  ['pfx'],
  ['pskCallback'],
  ['secureContext'],
  ['secureOptions', 0],
  ['secureProtocol', 'TLS_method', 'TLS_client_method'],
  ['sigalgs'],
];

function refuseForeignOptions(options: Dictionary, place: string): void {
  for (const [name, ...harmless] of FOREIGN_OPTIONS) {
    const value = options[name] ?? undefined;
    if (value !== undefined && !harmless.includes(value)) throw new TypeError(`${place}.${name} is not supported`);
  }
}

/** C would stop reading at a NUL. */
export function toCString(value: unknown, place: string): string {
  const text = toUSVString(value, place);
  if (text.includes('\0')) throw new TypeError(`${place} holds a NUL`);
  return text;
}

function toPem(value: unknown, place: string): string {
  const pieces: unknown[] = Array.isArray(value) ? value : [value];
  return pieces
    .map((piece) => toCString(isBufferSource(piece) ? decodeUtf8(toBytes(piece, place), true) : piece, place))
    .join('\n');
}

export function toTls(value: unknown, place: string): ConvertedTls {
  const options = toDictionary(value, place);
  refuseForeignOptions(options, place);
  const tls: Route = {};
  for (const name of ['ca', 'cert', 'key'] as const) {
    const pem = toOptional(options[name], toPem, `${place}.${name}`);
    const file = toOptional(options[`${name}File`], toCString, `${place}.${name}File`);
    if (pem !== undefined && file !== undefined) throw new TypeError(`${place} has both ${name} and ${name}File`);
    if (pem !== undefined && !pem.includes('-----BEGIN ')) {
      throw new TypeError(`${place}.${name} must be PEM text; a path goes in ${name}File`);
    }
    tls[name] = pem;
    tls[`${name}File`] = file;
  }
  tls.passphrase = toOptional(options.passphrase, toCString, `${place}.passphrase`);
  tls.isInsecure = options.rejectUnauthorized === false;
  const serverName = options.servername ?? options.serverName ?? undefined;
  return { route: tls, serverName: toOptional(serverName, toUSVString, `${place}.servername`) };
}

/** The name in the handshake is always the URL's host, so asking for another is refused. */
export function checkServerName({ serverName }: ConvertedTls, url: string | undefined, operation: string): void {
  if (serverName === undefined || (url && serverName.toLowerCase() === splitUrl(url).hostname)) return;
  throw new TypeError(`${operation}: tls.servername is not supported; the URL's host is what is sent and verified`);
}

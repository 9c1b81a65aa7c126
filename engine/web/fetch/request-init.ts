/** RequestInit: its members, and their conversion. */
import type { AbortSignal } from '../events/index.ts';
import {
  type Dictionary,
  isObject,
  toCallback,
  toDictionary,
  toDOMString,
  toEnforcedUnsigned,
  toEnum,
  toUSVString,
} from '../webidl/index.ts';
import { type BodyInit, toBodyInit } from './body-init.ts';
import { type HeadersInit, toHeaderPairs } from './headers.ts';
import { loadEvents } from './lazy.ts';
import { toByteString } from './syntax.ts';
import { type ConvertedTls, type FetchTlsOptions, toCString, toTls } from './tls-options.ts';

const CACHE_MODES = ['default', 'no-store', 'reload', 'no-cache', 'force-cache', 'only-if-cached'] as const;
const CREDENTIALS_MODES = ['omit', 'same-origin', 'include'] as const;
const MODES = ['navigate', 'same-origin', 'no-cors', 'cors'] as const;
const REDIRECT_MODES = ['follow', 'error', 'manual'] as const;
const REFERRER_POLICIES = [
  '',
  'no-referrer',
  'no-referrer-when-downgrade',
  'same-origin',
  'origin',
  'strict-origin',
  'origin-when-cross-origin',
  'strict-origin-when-cross-origin',
  'unsafe-url',
] as const;

export const NO_TIMEOUT = 2 ** 32 - 1;

export type RequestCache = (typeof CACHE_MODES)[number];
export type RequestCredentials = (typeof CREDENTIALS_MODES)[number];
export type RequestMode = (typeof MODES)[number];
export type RequestRedirect = (typeof REDIRECT_MODES)[number];
export type ReferrerPolicy = (typeof REFERRER_POLICIES)[number];

/** Bytes of a body as they cross the network, so before decompression. */
export interface FetchProgress {
  loaded: number;
  /** 0 unless `lengthComputable`. */
  total: number;
  lengthComputable: boolean;
}

export interface RequestInit {
  /** A stream needs `duplex`. */
  body?: BodyInit | null;
  /** There is no cache; this only sets the Cache-Control and Pragma headers. */
  cache?: RequestCache;
  /** Has no effect, as no cookies are kept. */
  credentials?: RequestCredentials;
  /** Required with a stream as the body. The response can still be read while the stream is being sent. */
  duplex?: 'half';
  headers?: HeadersInit;
  /** Hashes such as `sha256-BASE64`, one of which the response's body must have. */
  integrity?: string;
  /** Has no effect on how the request is sent. */
  keepalive?: boolean;
  method?: string;
  /** There is no CORS. `'no-cors'` still restricts the method and the headers. */
  mode?: RequestMode;
  /** A hint, which has no effect. */
  priority?: 'high' | 'low' | 'auto';
  /** With `'manual'` the redirect is the response, and its status and headers can be read. */
  redirect?: RequestRedirect;
  /** A URL for the Referer header. */
  referrer?: string;
  referrerPolicy?: ReferrerPolicy;
  signal?: AbortSignal | null;
  window?: null;

  /** Extension. Default: HTTP/2 where TLS negotiates it. `'2'` also speaks it without TLS. */
  httpVersion?: '1.1' | '2';
  /** Extension. Called as the response's body arrives, while it is being read. */
  onDownloadProgress?: (progress: FetchProgress) => void;
  /** Extension. Called as the request's body is sent. */
  onUploadProgress?: (progress: FetchProgress) => void;
  /** Extension. An http, https, socks4, socks4a, socks5 or socks5h URL; `null` for none. Default: the environment's. */
  proxy?: string | null;
  /** Extension. How many milliseconds the server may stay silent; 0 for ever. Default: the host's limit. */
  stallTimeout?: number;
  /** Extension. */
  tls?: FetchTlsOptions;
  /** Extension. The path of a socket to connect to, in place of the URL's host. */
  unixSocket?: string;
}

/** A RequestInit once converted. It inherits nothing, and has only the members that were given. */
export interface ConvertedInit extends Omit<RequestInit, 'headers' | 'tls' | 'proxy' | 'window'> {
  headers?: string[][];
  proxy?: string;
  tls?: ConvertedTls;
  window?: unknown;
  /** Whether it has a member that is not in MESSAGE_MEMBERS. */
  hasSettings?: true;
}

type Converter = (value: unknown, place: string) => unknown;

function oneOf(allowed: readonly string[]): Converter {
  return (value, place) => toEnum(value, allowed, place);
}

/** The standard's members, in the order in which Web IDL reads them. */
const STANDARD_MEMBERS: [keyof ConvertedInit, Converter][] = [
  ['body', (value, place) => (value === null ? null : toBodyInit(value, place))],
  ['cache', oneOf(CACHE_MODES)],
  ['credentials', oneOf(CREDENTIALS_MODES)],
  ['duplex', oneOf(['half'])],
  ['headers', toHeaderPairs],
  ['integrity', toDOMString],
  ['keepalive', Boolean],
  ['method', toByteString],
  ['mode', oneOf(MODES)],
  ['priority', oneOf(['high', 'low', 'auto'])],
  ['redirect', oneOf(REDIRECT_MODES)],
  ['referrer', toUSVString],
  ['referrerPolicy', oneOf(REFERRER_POLICIES)],
  ['signal', (value, place) => (value === null ? null : loadEvents().toAbortSignal(value, place))],
  ['window', (value) => value],
];

const EXTENSION_MEMBERS: [keyof ConvertedInit, Converter][] = [
  ['httpVersion', oneOf(['1.1', '2'])],
  ['onDownloadProgress', toCallback],
  ['onUploadProgress', toCallback],
  ['proxy', (value, place) => (value === null ? '' : toCString(value, place))],
  ['stallTimeout', (value, place) => toEnforcedUnsigned(value, NO_TIMEOUT, place) || NO_TIMEOUT],
  ['tls', toTls],
  ['unixSocket', toCString],
];

const MEMBERS = [...STANDARD_MEMBERS, ...EXTENSION_MEMBERS];
const MEMBER_NAMES = MEMBERS.map(([name]) => name);

/** Those that say what to send rather than how. Most requests have no others. */
const MESSAGE_MEMBERS: (keyof ConvertedInit)[] = ['headers', 'method', 'body', 'signal', 'duplex'];

/** Undefined when it has no members. */
export function toRequestInit(value: unknown, operation: string): ConvertedInit | undefined {
  if (value === undefined) return undefined;
  const init = isObject(value) ? (value as Dictionary) : toDictionary(value, `${operation}: init`);
  const count = MEMBER_NAMES.length;
  let converted: Record<string, unknown> | undefined;
  for (let index = 0; index < count; index++) {
    const member = init[MEMBER_NAMES[index]];
    if (member === undefined) continue;
    const name = MEMBER_NAMES[index];
    converted ??= Object.create(null) as Record<string, unknown>;
    converted[name] = MEMBERS[index][1](member, `${operation}: init.${name}`);
    if (!MESSAGE_MEMBERS.includes(name)) converted.hasSettings = true;
  }
  return converted;
}

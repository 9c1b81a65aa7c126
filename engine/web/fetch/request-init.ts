/** RequestInit: its members, and the conversion of those that are settings. */
import type { AbortSignal } from '../events/index.ts';
import { toCallback, toDOMString, toEnforcedUnsigned, toEnum, toUSVString } from '../webidl/index.ts';
import type { BodyInit } from './body-init.ts';
import type { HeadersInit } from './headers-init.ts';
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

/** The members that say how to send a request rather than what to send. */
type SettingName = Exclude<keyof RequestInit, 'body' | 'duplex' | 'headers' | 'method' | 'signal'>;

/** Those members once converted. It inherits nothing, and has only the ones that were given. */
export interface SettingsInit extends Pick<RequestInit, Exclude<SettingName, 'tls' | 'proxy' | 'window'>> {
  proxy?: string;
  tls?: ConvertedTls;
  window?: unknown;
}

type Converter = (value: unknown, place: string) => unknown;

function oneOf(allowed: readonly string[]): Converter {
  return (value, place) => toEnum(value, allowed, place);
}

const CONVERTERS: Record<SettingName, Converter> = {
  cache: oneOf(CACHE_MODES),
  credentials: oneOf(CREDENTIALS_MODES),
  httpVersion: oneOf(['1.1', '2']),
  integrity: toDOMString,
  keepalive: Boolean,
  mode: oneOf(MODES),
  onDownloadProgress: toCallback,
  onUploadProgress: toCallback,
  priority: oneOf(['high', 'low', 'auto']),
  proxy: (value, place) => (value === null ? '' : toCString(value, place)),
  redirect: oneOf(REDIRECT_MODES),
  referrer: toUSVString,
  referrerPolicy: oneOf(REFERRER_POLICIES),
  stallTimeout: (value, place) => toEnforcedUnsigned(value, NO_TIMEOUT, place) || NO_TIMEOUT,
  tls: toTls,
  unixSocket: toCString,
  window: (value) => value,
};

/** Converts a member that was given, and returns `settings` with it. Most requests have none, and so make no object. */
export function withSetting(
  settings: SettingsInit | undefined,
  name: SettingName,
  value: unknown,
  operation: string,
): SettingsInit {
  const all: Partial<Record<SettingName, unknown>> = settings ?? Object.create(null);
  all[name] = CONVERTERS[name](value, `${operation}: init.${name}`);
  return all as SettingsInit;
}

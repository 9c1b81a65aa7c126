/** How a request is sent: all that its init says but the method, the headers, the body and the signal. */
import type { Route } from '../../native/http.idl.ts';
import { parseUrl } from '../../native/url.idl.ts';
import {
  type ReferrerPolicy,
  type RequestCache,
  type RequestCredentials,
  type RequestInit,
  type RequestMode,
  type RequestRedirect,
  type SettingsInit,
  withSetting,
} from './request-init.ts';
import { checkServerName } from './tls-options.ts';

/** Never changed, so requests share it. */
export interface RequestSettings {
  readonly cache: RequestCache;
  readonly credentials: RequestCredentials;
  readonly integrity: string;
  readonly keepalive: boolean;
  readonly mode: RequestMode;
  readonly redirect: RequestRedirect;
  /** A URL, `about:client`, or empty for none. */
  readonly referrer: string;
  readonly referrerPolicy: ReferrerPolicy;
  readonly route: Route | undefined;
  readonly onUploadProgress: RequestInit['onUploadProgress'];
  readonly onDownloadProgress: RequestInit['onDownloadProgress'];
}

export const NO_REFERRER_GIVEN = 'about:client';

export const DEFAULT_SETTINGS: RequestSettings = {
  cache: 'default',
  credentials: 'same-origin',
  integrity: '',
  keepalive: false,
  mode: 'cors',
  redirect: 'follow',
  referrer: NO_REFERRER_GIVEN,
  referrerPolicy: '',
  route: undefined,
  onUploadProgress: undefined,
  onDownloadProgress: undefined,
};

const ROUTE_MEMBERS = ['httpVersion', 'proxy', 'stallTimeout', 'tls', 'unixSocket'] as const;
const MAX_SHOWN_LENGTH = 200;

export function invalidUrlError(text: string, place: string): TypeError {
  return new TypeError(`${place} is not a valid absolute URL: ${JSON.stringify(text.slice(0, MAX_SHOWN_LENGTH))}`);
}

export function toAbsoluteUrl(text: string, place: string): string {
  const url = parseUrl(text);
  if (url === null) throw invalidUrlError(text, place);
  return url;
}

function mergeRoute(
  route: Route | undefined,
  init: SettingsInit,
  url: string | undefined,
  operation: string,
): Route | undefined {
  const { httpVersion, proxy, stallTimeout, tls, unixSocket } = init;
  if ((httpVersion ?? proxy ?? stallTimeout ?? tls ?? unixSocket) === undefined) return route;
  if (tls) checkServerName(tls, url, operation);
  return {
    ...route,
    ...tls?.route,
    httpVersion: httpVersion ?? route?.httpVersion,
    proxy: proxy ?? route?.proxy,
    stallTimeout: stallTimeout ?? route?.stallTimeout,
    unixSocket: unixSocket ?? route?.unixSocket,
  };
}

export type RouteOptions = Pick<RequestInit, 'httpVersion' | 'proxy' | 'stallTimeout' | 'tls' | 'unixSocket'>;

/** For other APIs that take these options as `fetch()` does. `url` is valid, or undefined if they are for many. */
export function toRoute(
  members: { [Name in keyof RouteOptions]?: unknown },
  url: string | undefined,
  operation: string,
): Route | undefined {
  let init: SettingsInit | undefined;
  for (const name of ROUTE_MEMBERS) {
    const value = members[name];
    if (value !== undefined) init = withSetting(init, name, value, operation);
  }
  return init && mergeRoute(undefined, init, url, operation);
}

export function mergeSettings(
  base: RequestSettings,
  init: SettingsInit,
  url: string,
  operation: string,
): RequestSettings {
  const { referrer = NO_REFERRER_GIVEN, mode = base.mode, cache = base.cache } = init;
  if (init.window !== undefined && init.window !== null) throw new TypeError(`${operation}: init.window must be null`);
  if (mode === 'navigate') throw new TypeError(`${operation}: init.mode cannot be 'navigate'`);
  if (cache === 'only-if-cached' && mode !== 'same-origin') {
    throw new TypeError(`${operation}: the cache mode 'only-if-cached' needs the mode 'same-origin'`);
  }
  const isUrl = referrer !== '' && referrer !== NO_REFERRER_GIVEN;
  return {
    cache,
    credentials: init.credentials ?? base.credentials,
    integrity: init.integrity ?? base.integrity,
    keepalive: init.keepalive ?? base.keepalive,
    mode,
    redirect: init.redirect ?? base.redirect,
    referrer: isUrl ? toAbsoluteUrl(referrer, `${operation}: init.referrer`) : referrer,
    referrerPolicy: init.referrerPolicy ?? '',
    route: mergeRoute(base.route, init, url, operation),
    onUploadProgress: init.onUploadProgress ?? base.onUploadProgress,
    onDownloadProgress: init.onDownloadProgress ?? base.onDownloadProgress,
  };
}

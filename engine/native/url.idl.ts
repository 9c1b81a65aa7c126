/** @module tjs:native/url */

/** In the order of TJSUrlPart. */
export type UrlPart =
  'href' | 'protocol' | 'username' | 'password' | 'host' | 'hostname' | 'port' | 'pathname' | 'search' | 'hash';

export interface UrlParts {
  href: string;
  origin: string;
  protocol: string;
  username: string;
  password: string;
  host: string;
  hostname: string;
  port: string;
  pathname: string;
  search: string;
  hash: string;
}

export type FormPair = [name: string, value: string];
export type FormInput = string | Uint8Array;

/** The serialized URL, or null when `input` or `base` is invalid. */
export declare function parseUrl(input: string, base?: string): string | null;

/** The serialized URL, or null when `input` is invalid or has a user name or a password. */
export declare function parseUrlWithoutCredentials(input: string): string | null;

/** Takes apart a result of `parseUrl`. */
export declare function splitUrl(href: string): UrlParts;

/** Does what the URL class's setter of that name does. `part` is not `'href'`. */
export declare function setUrlPart(href: string, part: UrlPart, value: string): UrlParts;

/** Parses application/x-www-form-urlencoded. */
export declare function parseForm(input: FormInput): FormPair[];

export declare function serializeForm(pairs: FormPair[]): string;

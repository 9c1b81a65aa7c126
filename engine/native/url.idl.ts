/** @module tjs:native/url */
import type { u32 } from 'libtxiki/idl';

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

export interface ParsedUrl {
  href: string;
  /** Where each part but the first starts and ends in `href`, in the order of `UrlPart`. */
  bounds: u32[];
}

export type FormPair = [name: string, value: string];
export type FormInput = string | Uint8Array;

/** The serialized URL, or null when `input` or `base` is invalid. */
export declare function parseUrl(input: string, base?: string): string | null;

/** The same, with the places of its parts. */
export declare function parseUrlWithBounds(input: string, base?: string): ParsedUrl | null;

/** The serialized URL, or null when `input` is invalid or has a user name or a password. */
export declare function parseUrlWithoutCredentials(input: string): string | null;

/** Takes apart a result of `parseUrl`. */
export declare function splitUrl(href: string): UrlParts;

/** The serialized origin of a result of `parseUrl`. */
export declare function originOf(href: string): string;

/** Does what the URL class's setter of that name does. `part` is not `'href'`. */
export declare function setUrlPart(href: string, part: UrlPart, value: string): ParsedUrl;

/** Parses application/x-www-form-urlencoded. */
export declare function parseForm(input: FormInput): FormPair[];

export declare function serializeForm(pairs: FormPair[]): string;

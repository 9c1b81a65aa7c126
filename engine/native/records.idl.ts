/** @module tjs:native/records */
// The records behind Headers, Request and Response. Names, values and status texts are bytes, one to a character.
import type { u16 } from 'libtxiki/idl';

/** The content codings that `fetch()` undoes. */
export type ContentCoding = 'br' | 'deflate' | 'gzip';

/** A name that is no token; a value that holds CR, LF or NUL; or a value with a character above U+00FF. */
export type HeaderFault = 'name' | 'value' | 'not-bytes';

/** What was wrong in a record. `text` is the name, but for 'not-bytes', where it is the name or the value at fault. */
export interface RecordFault {
  kind: HeaderFault | 'symbol';
  text: string;
}

export type HeaderPair = [name: string, value: string];

/** The standard's header list. Names are matched in any case, and an invalid one matches nothing. */
export declare class HeaderList {
  constructor();

  /** The values of that name joined with `, `. */
  get(name: string): string | null;
  getAll(name: string): string[];
  has(name: string): boolean;

  /** These two trim the value. After a fault the list is unchanged. */
  append(name: string, value: string): HeaderFault | undefined;
  set(name: string, value: string): HeaderFault | undefined;
  /** Appends a valid header, unless there is one of that name. */
  setDefault(name: string, value: string): void;
  /**
   * Converts an object as Web IDL's `record<ByteString, ByteString>`, and appends its entries. 'symbol' and 'not-bytes'
   * end the conversion; otherwise the fault is the first.
   */
  appendRecord(record: unknown): RecordFault | undefined;
  delete(name: string): void;
  clear(): void;

  /** One for each header that was added, in their order and case. */
  entries(): HeaderPair[];
  /** As they go on the wire: in their order and case, with one for each name but Set-Cookie. */
  combined(): HeaderPair[];
  /** The standard's "sort and combine". */
  sorted(): HeaderPair[];

  /**
   * The headers of the fetched response that these are, or began as a copy of. `fetch()` decodes a body but shows the
   * Content-Encoding and Content-Length that it arrived with, so a server that is handed them must know their origin.
   */
  origin(): ResponseHead | undefined;
  inheritOrigin(other: HeaderList): void;
  /** Whether it has an origin, or a Content-Encoding that a script may have copied from one. */
  readonly mayBeFetched: boolean;
}

export type MethodFault = 'invalid' | 'forbidden';
export type UrlFault = 'invalid' | 'has-credentials';

/** A request's method, URL and headers. It ignores a header that would smuggle in a method that no request may have. */
export declare class RequestHead extends HeaderList {
  /** A GET, with an empty URL. */
  constructor();

  readonly method: string;
  /** Whether the method is neither GET nor HEAD. */
  readonly allowsBody: boolean;
  /** Puts the usual methods in upper case. After a fault the method is unchanged. */
  setMethod(text: string): MethodFault | undefined;

  readonly url: string;
  /** Whether the scheme is http: or https:. */
  readonly isHttp: boolean;
  /** Parses an absolute URL. One that has credentials is set all the same. */
  setUrl(text: string): UrlFault | undefined;

  /** Takes the other's method and URL, and adds its headers if asked to. */
  copyFrom(other: RequestHead, withHeaders: boolean): void;
}

export type HeadType = 'basic' | 'default' | 'error';

/** All of a response but its body. */
export declare class ResponseHead extends HeaderList {
  /** A 200 of the type 'default'. */
  constructor();
  static error(): ResponseHead;

  status: u16;
  /** Must be a valid reason phrase. */
  statusText: string;
  /** 'basic' for one that was fetched. */
  readonly type: HeadType;
  readonly url: string;
  readonly isRedirected: boolean;

  /** Whether scripts are refused changes to its headers. The runtime's own code may still make them. */
  isImmutable: boolean;
  /** Makes it the immutable result of fetching `url`. */
  markFetched(url: string): void;

  clone(): ResponseHead;
  /** Of an immutable head: one with only its headers, not to be changed. Holding a Transfer holds its connection. */
  copyImmutableHeaders(): ResponseHead;
}

/** The outermost coding of a Content-Encoding, if `fetch()` undoes it. It undoes none when one of them is unknown. */
export declare function decodedCoding(contentEncoding: string): ContentCoding | undefined;

/** Whether scripts have read that coding from fetched headers, and so may have copied it where no origin follows. */
export declare function wasCodingShown(coding: ContentCoding): boolean;

export declare function isToken(text: string): boolean;

/** Whether a header could have this value, once it is trimmed. */
export declare function isHeaderValue(text: string): boolean;

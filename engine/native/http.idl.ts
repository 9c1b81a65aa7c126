/** @module tjs:native/http */
// The transfer layer. Header names, values and status texts are bytes, one to a character.
import type { i32, u16, u32 } from 'libtxiki/idl';

export type RedirectMode = 'follow' | 'manual' | 'error';
export type UploadState = 'ready' | 'full' | 'ending' | 'closed';
export type HttpVersion = '1.1' | '2';

export type Content = Uint8Array | boolean;

/** What has come so far; or all the rest, as it is or decoded as UTF-8 without its byte order mark. */
export type ReadKind = 'chunk' | 'bytes' | 'text';
export type ReadResult = Uint8Array | string | boolean;

/** The base of tjs:curl's sessions, which a build may lack. */
export declare abstract class Gateway {}

export interface Route {
  proxy?: string;
  unixSocket?: string;
  ca?: string;
  caFile?: string;
  cert?: string;
  certFile?: string;
  key?: string;
  keyFile?: string;
  passphrase?: string;
  isInsecure?: boolean;
  httpVersion?: HttpVersion;
  stallTimeout?: u32;
  /** The limits on a body that is read whole hold even though it is read in pieces. */
  isKeptWhole?: boolean;
  session?: Gateway;
  /** These two need a session. */
  isVerbose?: boolean;
  omitsCookies?: boolean;
}

export interface Head {
  url: string;
  statusText: string;
  isRedirected: boolean;
  /** A line for each name and each value. */
  headerLines: string;
}

export interface Failure {
  code: i32;
  message: string;
  isDenied: boolean;
}

/** A total is -1 when unknown. */
export interface Progress {
  sent: number;
  sendTotal: number;
  received: number;
  receiveTotal: number;
}

/** `status` is 0 until the response is in. Returns true to hear no more. */
export type Listener = (status: u16) => boolean;

/** One request. Collecting it cancels it. */
export declare class Transfer {
  /** `body` is bytes, which are copied, or whether a stream will be written. `headers` are names and values by turns. */
  constructor(url: string, method: string, headers: string[], body: Content, redirect: RedirectMode, route?: Route);

  /** A GET with no options. Null unless `url` is a valid http: or https: URL without credentials. */
  static get(url: string): Transfer | null;

  /** While there is a listener, it hears all news, it is safe from the collector and the loop stays alive. */
  watch(listener?: Listener): void;

  head(): Head;
  failure(): Failure | undefined;
  progress(): Progress;

  /** More of the body; else true when no more will come, because of its end or a failure. */
  read(kind: ReadKind): ReadResult;

  uploadState(): UploadState;
  write(bytes: Uint8Array): void;
  endUpload(): void;

  cancel(): void;
}

/** Throws unless the bytes match Subresource Integrity metadata. */
export declare function checkIntegrity(bytes: Uint8Array, metadata: string): void;

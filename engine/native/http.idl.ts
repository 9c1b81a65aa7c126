/** @module tjs:native/http */
// The transfer layer.
import type { i32, u32 } from 'libtxiki/idl';
import { type RequestHead, ResponseHead } from './records.idl.ts';

export type RedirectMode = 'follow' | 'manual' | 'error';
export type UploadState = 'ready' | 'full' | 'ending' | 'closed';
export type HttpVersion = '1.1' | '2';

export type Content = Uint8Array | boolean;

/** A whole body, or whether one will be written. */
export type RequestBody = string | Uint8Array | boolean;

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

/** Whether the response is in, and if so whether its status and the request's method let it have a body. */
export type ResponseState = 'pending' | 'with-body' | 'without-body';

/** Returns true to hear no more. */
export type Listener = (response: ResponseState, isUploading: boolean) => boolean;

/** One request, and the head of its response once a listener has heard of that. Collecting it cancels it. */
export declare class Transfer extends ResponseHead {
  /** Copies the head and the body. */
  constructor(head: RequestHead, body: RequestBody, redirect: RedirectMode, route?: Route);

  /** While there is a listener, it hears all news, it is safe from the collector and the loop stays alive. */
  watch(listener?: Listener): void;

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

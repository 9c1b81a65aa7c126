/** @module tjs:native/curl */
// What tjs:curl adds to the transfer layer and to the sockets that libcurl connects.
import type { i32, u16, u32 } from 'libtxiki/idl';
import { type Content, type Failure, Gateway } from './http.idl.ts';

/** A string is empty for a library that libcurl lacks. */
export interface Versions {
  lib: string;
  curl: string;
  ssl: string;
  zlib: string;
  brotli: string;
  nghttp2: string;
}

export declare function versions(): Versions;
export declare function errorText(code: i32): string;

/** As PEM. */
export declare function defaultAuthorities(): string;

export declare class CookieJar {
  /** Each is a line of a cookie file or a Set-Cookie header. libcurl silently drops one that it does not like. */
  constructor(lines: string[]);
  /** The lines of a cookie file, expired ones included. */
  list(): Uint8Array;
}

export type PipeUse = 'idle' | 'unawaited' | 'awaited';
export type PipeListener = (isAlarm: boolean) => void;

/** The far side of a connection that libcurl made, for a tunnel to carry. A closed one acts as one that has ended. */
export declare class Pipe {
  private constructor();
  /** As in a URL. */
  readonly host: string;
  readonly port: u16;
  /** It serves HTTP requests, and does not keep the loop alive. */
  readonly isPooled: boolean;
  /** The host's limit, in milliseconds. */
  readonly connectTimeout: u32;
  /** `'idle'` also once libcurl has closed its end. */
  readonly use: PipeUse;

  /** Call once, at once. The listener is kept until it has closed. Should it throw, the pipe closes. */
  watch(listener: PipeListener): void;
  setAlarm(milliseconds: u32): void;

  /** What libcurl has sent; else true when no more will come, or false until the listener hears of more. */
  read(): Content;
  stopReading(): void;
  /** Copies the bytes, for flush() to send. False when it has failed for want of room. */
  queue(bytes: Uint8Array): boolean;
  /** The bytes that are left. The listener hears when more can go. */
  flush(): number;
  endOutput(): void;

  /** What its users will report when it closes. */
  fail(failure: Failure): void;
  close(): void;
}

export type TraceListener = (lines: Uint8Array) => void;
export type PipeTaker = (pipe: Pipe) => void;

/** Lives on, listeners and all, while requests or sockets use it. */
export declare class Session extends Gateway {
  /** With `onPipe`, its connections are tunnelled. */
  constructor(group: u32, onTrace: TraceListener, jar?: CookieJar, onPipe?: PipeTaker);
  /** 0 is no limit. */
  setLimits(total: u32, idle: u32, perHost: u32): void;
  /** Lets go of it. Its connections close once nothing is running. */
  release(): void;
}

/** Fails the running requests of the sessions that were made with that number, released or not. */
export declare function abortGroup(group: u32): void;

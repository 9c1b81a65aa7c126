/** @module tjs:native/sockets */
// Sockets, WebSockets and HTTP connections. Collecting one closes it, but one that has listeners is not collected.
import type { i32, u16, u32 } from 'libtxiki/idl';
import type { Route } from './http.idl.ts';
import type { HeaderList, RequestHead, ResponseHead } from './records.idl.ts';

export type Family = 'ipv4' | 'ipv6';

export interface SocketOptions {
  isDatagram?: boolean;
  noDelay?: boolean;
  ipv6Only?: boolean;
  dnsQueryType?: Family;
  keepAliveDelay?: u32;
  sendBufferSize?: u32;
  receiveBufferSize?: u32;
  backlog?: u32;
}

export interface Endpoint {
  address: string;
  port: u16;
}

export interface Destination {
  host: string;
  port: u16;
  dnsQueryType?: Family;
}

export interface Datagram {
  data: Uint8Array;
  remoteAddress: string;
  remotePort: u16;
}

export interface Failure {
  /** A CURLcode, or libuv's error when negative. */
  code: i32;
  /** Such as ECONNREFUSED, for one of libuv's errors. */
  codeName: string;
  message: string;
  isDenied: boolean;
}

export type Outcome = 'done' | 'again' | 'failed';
export type Content = Uint8Array | boolean;
export type Received = Datagram | boolean;
export type Listener = () => void;

export declare function isIpAddress(text: string): boolean;

/** Nothing here blocks. After 'again', false or undefined, the listener hears when to try again. */
export declare class Socket {
  private constructor();
  static connect(host: string, port: u16, options: SocketOptions): Socket;
  static bind(address: string, port: u16, options: SocketOptions): Socket;
  /** TLS to the host and port of an https: URL, connected by libcurl. A `connectTimeout` of 0 is the host's. */
  static connectWithCurl(url: string, route: Route, connectTimeout: u32): Socket;

  /** A new listener is called once soon, as soon as the socket is open or has failed. */
  watch(listener?: Listener): void;

  failure(): Failure | undefined;
  localEndpoint(): Endpoint | undefined;
  remoteEndpoint(): Endpoint | undefined;

  /** Bytes; else true when no more will come, because of the end or a failure. */
  read(limit: u32): Content;
  stopReading(): void;
  /** Copies the bytes, for flush() to send. */
  queue(bytes: Uint8Array): void;
  flush(): Outcome;
  endOutput(): void;

  accept(): Socket | undefined;
  /** As read(). */
  receive(): Received;
  send(bytes: Uint8Array, destination?: Destination): Outcome;

  /** With `lingers`, what has been sent is given time to arrive. */
  close(lingers: boolean): void;
}

export interface WebSocketLimits {
  maxMessageSize: u32;
  closeTimeout: u32;
}

export type FrameChoice = 'auto' | 'curl' | 'builtin';

export interface WebSocketRequest {
  url: string;
  /** Separated by ", ". */
  protocols: string;
  headers?: HeaderList;
  route?: Route;
  /** 0 for the host's. */
  connectTimeout: u32;
  frames: FrameChoice;
  limits: WebSocketLimits;
}

export type Message = string | ArrayBuffer;
export type MessageListener = (message: Message) => void;

export interface WebSocketNews {
  /** 'closing' says that the peer has begun to close. */
  kind: 'open' | 'drained' | 'closing' | 'closed';
  /** The subprotocol, or the reason for closing. */
  text: string;
  closeCode: u16;
  /** Unless it was closed cleanly. */
  failure?: Failure;
}

export type WebSocketListener = (news: WebSocketNews) => void;

export declare class WebSocket {
  constructor(request: WebSocketRequest);
  /** Call once, at once. The listeners are kept until it has closed. */
  watch(onMessage: MessageListener, onNews: WebSocketListener): void;
  sendText(text: string): void;
  sendBinary(bytes: Uint8Array): void;
  readonly bufferedAmount: number;
  /** Asks for one 'drained', when all messages have been sent. */
  awaitDrain(): void;
  setPaused(isPaused: boolean): void;
  /**
   * It then outlives a snippet that a limit ends, and is cut if a message's listener throws. In the background it does
   * not keep the loop alive.
   */
  becomeTunnel(isInBackground: boolean): void;
  /** The code 0 sends none. */
  close(code: u16, reason: string): void;
  /** Cuts the connection. */
  abort(): void;
}

export type RequestListener = (head: RequestHead, hasBody: boolean) => void;
export type BodyListener = (bytes: Uint8Array, hasMore: boolean) => void;
export type ConnectionNews = 'drained' | 'hang-up' | 'closed';
export type ConnectionListener = (news: ConnectionNews, reason: string) => void;

/** A whole body, or whether one will be written. */
export type ResponseBody = string | Uint8Array | boolean;
export type WriteResult = 'ready' | 'full' | 'over';

/** Serves one request at a time. */
export declare class HttpConnection {
  /** Takes over an accepted socket. An `idleTimeout` of 0 is none. */
  constructor(socket: Socket, maxHeaderSize: u32, idleTimeout: u32);
  /** Call once, at once. The listeners are kept until it has closed or been upgraded. */
  watch(onRequest: RequestListener, onBody: BodyListener, onNews: ConnectionListener): void;

  /** Tells a client that waits for leave to send the body. */
  askForBody(): void;
  setPaused(isPaused: boolean): void;
  /** Asks for a 'hang-up' even when the client's end is stuck behind input that is held back. */
  awaitHangUp(): void;

  /** True when it waits for the body to be written. */
  respond(head: ResponseHead, body: ResponseBody): boolean;
  write(bytes: Uint8Array): WriteResult;
  end(): void;

  /** `key` is a valid Sec-WebSocket-Key. Undefined when the request cannot be upgraded. */
  upgrade(key: string, headers: HeaderList, limits: WebSocketLimits): WebSocket | undefined;

  /** Closes once no response is due. */
  finish(): void;
  abort(): void;
}

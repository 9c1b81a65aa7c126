/** What CurlWebSocket and TLSSocket share. */
import type { Route } from '../../native/http.idl.ts';
import type { Failure } from '../../native/sockets.idl.ts';
import { type FetchTlsOptions, toRoute } from '../../web/fetch/index.ts';
import type { Dictionary } from '../../web/webidl/index.ts';
import { toCause } from '../../web/websocket/index.ts';
import { toCurlCode } from './codes.ts';
import { sharedConnector } from './connector.ts';
import { logFailure } from './output.ts';

export interface CurlSocketOptions {
  /** Sends what `curl -v` would print to `libcurl.stderr`. */
  verbose?: boolean | number;
  /** As for `fetch()`. */
  proxy?: string | null;
  tls?: FetchTlsOptions;
  unixSocket?: string;
}

/** Use it at once. */
export function toSocketRoute({ proxy, tls, unixSocket, verbose }: Dictionary, url: string, operation: string): Route {
  const route = toRoute({ proxy, tls, unixSocket }, url, operation);
  return { ...route, isVerbose: !!verbose, session: sharedConnector.session };
}

/** It ends with one call of `onclose` or of `onerror`, and keeps the event loop alive until then. */
export abstract class CallbackSocket<Message> {
  onopen: (() => void) | null = null;
  onmessage: ((data: Message) => void) | null = null;
  onclose: (() => void) | null = null;
  /** `code` is one of libcurl's. Extension: `cause` has a message that says more. */
  onerror: ((code: number, cause: Error) => void) | null = null;
  /** Extension. Called when `bufferedAmount` has fallen to 0. */
  ondrain: (() => void) | null = null;
}

export function reportEnd<Message>(socket: CallbackSocket<Message>, subject: string, failure?: Failure): void {
  if (!failure) {
    socket.onclose?.();
    return;
  }
  const code = toCurlCode(failure);
  logFailure(subject, code, failure.message);
  socket.onerror?.(code, toCause({ ...failure, code }));
}

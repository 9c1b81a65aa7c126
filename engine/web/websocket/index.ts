/** WebSocket clients. What is not a global here is for the server and tjs:curl. */
export { checkCloseReason, toLimits, toPositive, type WebSocketLimitOptions } from './closing.ts';
export {
  ROUTE,
  refuseSecondOptions,
  toCause,
  toRequest,
  toSignal,
  type WebSocketOptions,
  watchSignal,
} from './connect.ts';
export { type WebSocketCloseInfo, WebSocketError } from './error.ts';
export { type WebSocketOpenInfo, WebSocketStream, type WebSocketStreamOptions } from './stream.ts';
export { type BinaryType, WebSocket } from './websocket.ts';

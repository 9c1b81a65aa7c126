/** `tjs.serve()`: an HTTP/1.1 and WebSocket server. */
export type { FetchHandler, RequestContext, ServeOptions } from './options.ts';
export { type Server, serve } from './server.ts';
export type { ServerWebSocket, UpgradeOptions, WebSocketHandlers } from './websocket.ts';

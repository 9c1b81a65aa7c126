/** The WICG's Direct Sockets. */
export type { SocketDnsQueryType } from './options.ts';
export { TCPSocket, type TCPSocketOpenInfo, type TCPSocketOptions } from './tcp.ts';
export { TCPServerSocket, type TCPServerSocketOpenInfo, type TCPServerSocketOptions } from './tcp-server.ts';
export { type UDPMessage, UDPSocket, type UDPSocketOpenInfo, type UDPSocketOptions } from './udp.ts';

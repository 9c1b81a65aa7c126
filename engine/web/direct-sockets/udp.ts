import { type Destination, type Endpoint, Socket, type SocketOptions } from '../../native/sockets.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { ReadableStream, type WritableStream } from '../streams.ts';
import {
  type BufferSource,
  createSlot,
  type Dictionary,
  defineInterface,
  toBytes,
  toDictionary,
  toDOMString,
  toOptional,
} from '../webidl/index.ts';
import {
  checkIpv6Only,
  MAX_PORT,
  type SocketBufferOptions,
  type SocketDnsQueryType,
  toBufferSizes,
  toIpAddress,
  toQueryType,
  toRanged,
} from './options.ts';
import { Session } from './session.ts';

/** With `remoteAddress` and `remotePort` the socket is connected to one peer; with `localAddress` it is bound. */
export interface UDPSocketOptions extends SocketBufferOptions {
  dnsQueryType?: SocketDnsQueryType;
  /** Refuses IPv4 on the address `::`. */
  ipv6Only?: boolean;
  /** An IP address. */
  localAddress?: string;
  /** Not 0. Default: any free one. */
  localPort?: number;
  /** An IP address or a name. */
  remoteAddress?: string;
  remotePort?: number;
}

/** It has an address and a port exactly when the socket is bound. */
export interface UDPMessage<Data = BufferSource> {
  data: Data;
  dnsQueryType?: SocketDnsQueryType;
  remoteAddress?: string;
  remotePort?: number;
}

export interface UDPSocketOpenInfo {
  readable: ReadableStream<UDPMessage<Uint8Array>>;
  writable: WritableStream<UDPMessage>;
  /** Of a connected socket. */
  remoteAddress?: string;
  remotePort?: number;
  localAddress: string;
  localPort: number;
}

const slot = createSlot<Session<UDPSocketOpenInfo>>('UDPSocket');

function toDestination(given: Dictionary, place: string): Destination | undefined {
  const dnsQueryType = toQueryType(given.dnsQueryType, place);
  const host = toOptional(given.remoteAddress, toDOMString, `${place}.remoteAddress`);
  const port = toRanged(given.remotePort, 0, MAX_PORT, `${place}.remotePort`);
  if (host !== undefined && port !== undefined) return { host, port, dnsQueryType };
  if (host === undefined && port === undefined && dnsQueryType === undefined) return undefined;
  throw new TypeError(`${place} needs both remoteAddress and remotePort, or neither and no dnsQueryType`);
}

function createReadable(session: Session<UDPSocketOpenInfo>, isBound: boolean): UDPSocketOpenInfo['readable'] {
  return new ReadableStream<UDPMessage<Uint8Array>>(
    {
      pull: (controller) =>
        session.wait('readable', () => {
          const datagram = session.socket.receive();
          if (datagram === true) session.throwIfFailed();
          if (typeof datagram === 'object') controller.enqueue(isBound ? datagram : { data: datagram.data });
          return datagram !== false;
        }),
      cancel: () => session.end('readable'),
    },
    { highWaterMark: 0 },
  );
}

function createInfo(session: Session<UDPSocketOpenInfo>): UDPSocketOpenInfo {
  const { socket } = session;
  const local = socket.localEndpoint() as Endpoint;
  const remote = socket.remoteEndpoint();
  const writable = session.createWritable((chunk: UDPMessage) => {
    const place = 'UDPSocket: the message';
    const message = toDictionary(chunk, place);
    const bytes = toBytes(message.data, `${place}.data`).slice();
    const destination = toDestination(message, place);
    if (remote && destination) throw new TypeError(`${place} cannot name a peer, as the socket is connected`);
    if (!remote && !destination) throw new TypeError(`${place} needs remoteAddress and remotePort`);
    return () => socket.send(bytes, destination);
  });
  return {
    localAddress: local.address,
    localPort: local.port,
    readable: createReadable(session, !remote),
    ...(remote && { remoteAddress: remote.address, remotePort: remote.port }),
    writable,
  };
}

/** Later drafts have these. Only the values that a socket has anyway can be honoured. */
function refuseMulticast(given: Dictionary, place: string): void {
  const defaults = { multicastAllowAddressSharing: false, multicastLoopback: true, multicastTimeToLive: 1 };
  for (const [name, usual] of Object.entries(defaults)) {
    const value = given[name];
    if (value === undefined || (typeof usual === 'boolean' ? !!value : Number(value)) === usual) continue;
    throw new DOMException(`${place}.${name} is not supported, and can only be ${usual}`, 'NotSupportedError');
  }
}

function openSocket(given: Dictionary, place: string): Socket {
  refuseMulticast(given, place);
  const { ipv6Only } = given;
  const address = toOptional(given.localAddress, toIpAddress, `${place}.localAddress`);
  const port = toRanged(given.localPort, 1, MAX_PORT, `${place}.localPort`);
  const destination = toDestination(given, place);
  const options: SocketOptions = { isDatagram: true, ...toBufferSizes(given, place) };
  if (destination && address === undefined && port === undefined && ipv6Only === undefined) {
    return Socket.connect(destination.host, destination.port, { ...options, dnsQueryType: destination.dnsQueryType });
  }
  if (destination || address === undefined) {
    throw new TypeError(`${place} needs either remoteAddress and remotePort, or localAddress and its own options`);
  }
  if (ipv6Only !== undefined) checkIpv6Only(address, place);
  return Socket.bind(address, port ?? 0, { ...options, ipv6Only: !!ipv6Only });
}

/** Sends and receives datagrams. It keeps the event loop alive while a read waits for one. @global */
export class UDPSocket {
  /** Throws a NotAllowedError if the host refuses the address. */
  constructor(options: UDPSocketOptions | undefined = undefined) {
    const place = 'UDPSocket(): options';
    slot.set(this, new Session(openSocket(toDictionary(options, place), place), false, createInfo));
  }

  /** Rejects with a NetworkError when the name or the port cannot be had. */
  get opened(): Promise<UDPSocketOpenInfo> {
    return slot.get(this, 'opened').opened.promise;
  }

  /** Settles once both streams have ended, and rejects if either failed. */
  get closed(): Promise<undefined> {
    return slot.get(this, 'closed').closed.promise;
  }

  /** Cancels and aborts the streams, which must not be locked. */
  async close(): Promise<undefined> {
    return slot.get(this, 'close').close('UDPSocket.close()');
  }
}
defineInterface(UDPSocket);

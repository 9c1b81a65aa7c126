import { type Endpoint, Socket } from '../../native/sockets.idl.ts';
import { ReadableStream, type WritableStream } from '../streams.ts';
import {
  type BufferSource,
  createSlot,
  defineInterface,
  requireArguments,
  toBytes,
  toDictionary,
  toDOMString,
  toUnsignedShort,
} from '../webidl/index.ts';
import {
  MAX_UNSIGNED_LONG,
  type SocketBufferOptions,
  type SocketDnsQueryType,
  toBufferSizes,
  toQueryType,
  toRanged,
} from './options.ts';
import { Session } from './session.ts';

export interface TCPSocketOptions extends SocketBufferOptions {
  /** Which addresses of a name to try. Default: all, in the system's order. */
  dnsQueryType?: SocketDnsQueryType;
  /** Turns on TCP's keep-alive, after that many milliseconds of silence; at least 1,000. */
  keepAliveDelay?: number;
  /** Turns off Nagle's algorithm. */
  noDelay?: boolean;
}

export interface TCPSocketOpenInfo {
  /** A byte stream. It closes when the peer ends its side. */
  readable: ReadableStream<Uint8Array>;
  /** Closing it ends only our side, so reading can go on. */
  writable: WritableStream<BufferSource>;
  remoteAddress: string;
  remotePort: number;
  localAddress: string;
  localPort: number;
}

const READ_SIZE = 64 * 1024;

const slot = createSlot<Session<TCPSocketOpenInfo>>('TCPSocket');

function createReadable(session: Session<TCPSocketOpenInfo>): ReadableStream<Uint8Array> {
  return new ReadableStream(
    {
      type: 'bytes',
      pull: (controller) =>
        session.wait('readable', () => {
          const chunk = session.socket.read(READ_SIZE);
          if (typeof chunk !== 'boolean') {
            controller.enqueue(chunk as Uint8Array<ArrayBuffer>);
          } else if (chunk) {
            session.throwIfFailed();
            controller.close();
            controller.byobRequest?.respond(0);
            session.end('readable');
          }
          return chunk !== false;
        }),
      cancel: () => session.end('readable'),
    },
    // Reads one chunk ahead: that notices the end, and a failure discards no bytes that came before it.
    { highWaterMark: 1 },
  );
}

function createInfo(session: Session<TCPSocketOpenInfo>): TCPSocketOpenInfo {
  const { socket } = session;
  const local = socket.localEndpoint() as Endpoint;
  const remote = socket.remoteEndpoint() as Endpoint;
  return {
    localAddress: local.address,
    localPort: local.port,
    readable: createReadable(session),
    remoteAddress: remote.address,
    remotePort: remote.port,
    writable: session.createWritable((chunk: BufferSource) => {
      socket.queue(toBytes(chunk, 'TCPSocket: the chunk'));
      return () => socket.flush();
    }),
  };
}

export function wrapAccepted(socket: Socket): TCPSocket {
  return slot.set(Object.create(TCPSocket.prototype), new Session(socket, true, createInfo));
}

/** A TCP connection. @global */
export class TCPSocket {
  /** `remoteAddress` is an IP address or a name. Throws a NotAllowedError if the host refuses it. */
  constructor(remoteAddress: string, remotePort: number, options: TCPSocketOptions | undefined = undefined) {
    requireArguments(arguments.length, 2, 'TCPSocket()');
    const host = toDOMString(remoteAddress, 'TCPSocket(): remoteAddress');
    const port = toUnsignedShort(remotePort, 'TCPSocket(): remotePort');
    const place = 'TCPSocket(): options';
    const given = toDictionary(options, place);
    const socket = Socket.connect(host, port, {
      dnsQueryType: toQueryType(given.dnsQueryType, place),
      keepAliveDelay: toRanged(given.keepAliveDelay, 1000, MAX_UNSIGNED_LONG, `${place}.keepAliveDelay`),
      noDelay: !!given.noDelay,
      ...toBufferSizes(given, place),
    });
    slot.set(this, new Session(socket, true, createInfo));
  }

  /** Rejects with a NetworkError when there is no connection to be had. */
  get opened(): Promise<TCPSocketOpenInfo> {
    return slot.get(this, 'opened').opened.promise;
  }

  /** Settles once both streams have ended, and rejects if either failed. */
  get closed(): Promise<undefined> {
    return slot.get(this, 'closed').closed.promise;
  }

  /** Cancels and aborts the streams, which must not be locked. To send all first, close the writable one. */
  async close(): Promise<undefined> {
    return slot.get(this, 'close').close('TCPSocket.close()');
  }
}
defineInterface(TCPSocket);

import { type Endpoint, Socket } from '../../native/sockets.idl.ts';
import { ReadableStream } from '../streams.ts';
import { createSlot, defineInterface, requireArguments, toDictionary } from '../webidl/index.ts';
import { checkIpv6Only, MAX_PORT, MAX_UNSIGNED_LONG, toIpAddress, toRanged } from './options.ts';
import { Session } from './session.ts';
import { type TCPSocket, wrapAccepted } from './tcp.ts';

export interface TCPServerSocketOptions {
  /** How many connections may wait to be read. */
  backlog?: number;
  /** Refuses IPv4 on the address `::`. */
  ipv6Only?: boolean;
  /** Not 0. Default: any free one. */
  localPort?: number;
}

export interface TCPServerSocketOpenInfo {
  /** Each read accepts one connection. */
  readable: ReadableStream<TCPSocket>;
  localAddress: string;
  localPort: number;
}

const slot = createSlot<Session<TCPServerSocketOpenInfo>>('TCPServerSocket');

function createInfo(session: Session<TCPServerSocketOpenInfo>): TCPServerSocketOpenInfo {
  const local = session.socket.localEndpoint() as Endpoint;
  const readable = new ReadableStream<TCPSocket>(
    {
      pull: (controller) =>
        session.wait('readable', () => {
          const accepted = session.socket.accept();
          if (accepted) controller.enqueue(wrapAccepted(accepted));
          return !!accepted;
        }),
      cancel: () => session.end('readable'),
    },
    { highWaterMark: 0 },
  );
  return { localAddress: local.address, localPort: local.port, readable };
}

/** Listens for TCP connections. It keeps the event loop alive while a read waits for one. @global */
export class TCPServerSocket {
  /** `localAddress` is an IP address. Throws a NotAllowedError if the host refuses it. */
  constructor(localAddress: string, options: TCPServerSocketOptions | undefined = undefined) {
    requireArguments(arguments.length, 1, 'TCPServerSocket()');
    const address = toIpAddress(localAddress, 'TCPServerSocket(): localAddress');
    const place = 'TCPServerSocket(): options';
    const given = toDictionary(options, place);
    const backlog = toRanged(given.backlog, 1, MAX_UNSIGNED_LONG, `${place}.backlog`);
    const ipv6Only = !!given.ipv6Only;
    const port = toRanged(given.localPort, 1, MAX_PORT, `${place}.localPort`) ?? 0;
    if (ipv6Only) checkIpv6Only(address, place);
    slot.set(this, new Session(Socket.bind(address, port, { backlog, ipv6Only }), false, createInfo));
  }

  /** Rejects with a NetworkError when the port cannot be had. */
  get opened(): Promise<TCPServerSocketOpenInfo> {
    return slot.get(this, 'opened').opened.promise;
  }

  get closed(): Promise<undefined> {
    return slot.get(this, 'closed').closed.promise;
  }

  /** Stops listening. The stream must not be locked. Connections that were accepted stay open. */
  async close(): Promise<undefined> {
    return slot.get(this, 'close').close('TCPServerSocket.close()');
  }
}
defineInterface(TCPServerSocket);

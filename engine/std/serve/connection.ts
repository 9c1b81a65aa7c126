import { type ConnectionNews, type Endpoint, HttpConnection, type Socket } from '../../native/sockets.idl.ts';
import { Exchange } from './exchange.ts';
import type { Member, Service } from './server.ts';

/** One client's connection, which carries one exchange after another. */
export class Connection implements Member {
  readonly service: Service;
  readonly remote: Endpoint;
  readonly native: HttpConnection;
  #exchange: Exchange | undefined;

  constructor(service: Service, socket: Socket) {
    this.service = service;
    this.remote = socket.remoteEndpoint() as Endpoint;
    this.native = new HttpConnection(socket, service.settings.maxHeaderSize, service.settings.idleTimeout);
    this.native.watch(
      (head, hasBody) => {
        this.#exchange = new Exchange(this, head, hasBody);
        this.#exchange.run();
      },
      (bytes, hasMore) => this.#exchange?.incoming?.push(bytes, hasMore),
      (news, reason) => this.#onNews(news, reason),
    );
  }

  #onNews(news: ConnectionNews, reason: string): void {
    if (news === 'drained') this.#exchange?.extras.outgoing?.resume();
    else if (news === 'hang-up') this.#exchange?.signalAbort('the client closed the connection');
    else {
      this.service.remove(this);
      this.#exchange?.abandon(reason);
    }
  }

  finish(): void {
    this.native.finish();
  }

  abort(): void {
    this.native.abort();
  }
}

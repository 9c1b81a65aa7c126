import type { Carrier, Link } from './link.ts';
import { Wire } from './wire.ts';

/** wsproxy: a WebSocket for each connection, whose URL names the destination and whose messages are the bytes. */
export class WsproxyCarrier extends Wire implements Carrier {
  constructor(link: Link, url: string) {
    super(url, link.pipe.isPooled, {
      onRoom: () => link.pump(),
      onMessage: (bytes) => link.deliver(bytes),
      onClosed: (failure) => link.end(failure),
    });
  }

  setFull(isFull: boolean): void {
    this.setPaused(isFull);
  }
}

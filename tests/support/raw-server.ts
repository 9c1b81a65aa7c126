// A server that says exactly what the request's path tells it to, for the responses that no real one would give.
import { createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/** Bytes to send, milliseconds to wait, or something to do. The connection then stays open. */
export type RawStep = string | number | { repeat: string } | { end: 'close' | 'reset' };

async function repeat(socket: Socket, text: string): Promise<void> {
  const block = text.repeat(Math.ceil(16384 / text.length));
  while (!socket.destroyed) await new Promise((resolve) => socket.write(block, 'latin1', resolve));
}

async function play(socket: Socket, steps: RawStep[]): Promise<void> {
  for (const step of steps) {
    if (typeof step === 'string') await new Promise((resolve) => socket.write(step, 'latin1', resolve));
    else if (typeof step === 'number') await sleep(step);
    else if ('repeat' in step) await repeat(socket, step.repeat);
    else if (step.end === 'close') socket.end();
    else socket.resetAndDestroy();
  }
}

/** The path is `/` and the steps, as JSON through `encodeURIComponent`. */
export function createRawServer(): Server {
  return createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.on('data', (chunk) => {
      const path = /^[A-Z]+ \/(%5B\S*) HTTP/.exec(chunk.toString('latin1'))?.[1];
      if (path) play(socket, JSON.parse(decodeURIComponent(path)));
    });
  });
}

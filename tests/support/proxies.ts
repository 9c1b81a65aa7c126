// Proxies on loopback: tinyproxy and microsocks, and a SOCKS4a one of our own, which neither speaks.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { after } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { findFreePort, listen } from './http-servers.ts';

export const PROXY_CREDENTIALS = 'user:secret';

/** Why a test of that program must be skipped, or false. */
export function missing(program: 'tinyproxy' | 'microsocks'): string | false {
  return !!spawnSync(program, ['-h']).error && `${program} is not installed`;
}

async function startProgram(program: string, args: string[], port: number): Promise<void> {
  const child = spawn(program, args, { stdio: 'ignore' });
  after(() => void child.kill('SIGKILL'));
  while (child.exitCode === null) {
    const probe = connect(port, '127.0.0.1');
    const isUp = await once(probe, 'connect').then(Boolean, () => false);
    probe.destroy();
    if (isUp) return;
    await sleep(10);
  }
  throw new Error(`${program} ended with ${child.exitCode}`);
}

/** Needs PROXY_CREDENTIALS, and adds a Via header to plain requests. Returns its port. */
export async function startHttpProxy(folder: string): Promise<number> {
  const port = await findFreePort();
  const file = join(folder, `tinyproxy-${port}.conf`);
  const user = PROXY_CREDENTIALS.replace(':', ' ');
  writeFileSync(file, `Port ${port}\nListen 127.0.0.1\nTimeout 60\nLogLevel Critical\nBasicAuth ${user}\n`);
  await startProgram('tinyproxy', ['-d', '-c', file], port);
  return port;
}

/** Needs PROXY_CREDENTIALS. Returns its port. */
export async function startSocks5Proxy(): Promise<number> {
  const port = await findFreePort();
  const [user, password] = PROXY_CREDENTIALS.split(':');
  await startProgram('microsocks', ['-i', '127.0.0.1', '-p', String(port), '-u', user, '-P', password], port);
  return port;
}

/** Connects to 127.0.0.1 whatever the name, and keeps the names that it was asked for. */
export async function startSocks4aProxy(): Promise<{ port: number; names: string[] }> {
  const names: string[] = [];
  const server = createServer((client) => {
    client.on('error', () => client.destroy());
    client.once('data', (request: Buffer) => {
      names.push(request.subarray(8).toString().split('\0')[1]);
      const target = connect(request.readUInt16BE(2), '127.0.0.1', () => {
        client.write(Buffer.from([0, 0x5a, 0, 0, 0, 0, 0, 0]));
        client.pipe(target).pipe(client);
      });
      target.on('error', () => client.destroy());
      client.on('close', () => target.destroy());
    });
  });
  return { port: await listen(server), names };
}

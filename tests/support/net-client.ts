// Runs scripts and host programs against the servers of http-servers.ts.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Servers } from './http-servers.ts';

export interface ClientOptions {
  /** Added to an environment with no proxy settings, and with the test's authority in SSL_CERT_FILE. */
  env?: Record<string, string | undefined>;
  /** For `tjs run`. */
  flags?: string[];
}

const TIME_LIMIT_MS = 150_000;
let scriptCount = 0;

export function spawnClient(servers: Servers, program: string, args: string[], { env }: ClientOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/_proxy$|^SSL_CERT_/i.test(name));
  return spawn(program, args, {
    env: { ...Object.fromEntries(inherited), SSL_CERT_FILE: servers.certificates.ca.file, ...env },
    timeout: TIME_LIMIT_MS,
    killSignal: 'SIGKILL',
  });
}

/** Runs a module's source, in which `servers` is a global. */
export function spawnScript(servers: Servers, source: string, options: ClientOptions = {}) {
  const file = join(servers.folder, `script-${scriptCount++}.js`);
  writeFileSync(file, `globalThis.servers = ${JSON.stringify(servers)};\n${source}`);
  return spawnClient(servers, process.env.TJS ?? 'build/tjs', ['run', ...(options.flags ?? []), file], options);
}

/** What the process printed. It must end by itself, with 0. */
export async function outputOf(child: ReturnType<typeof spawnClient>): Promise<string> {
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (chunk) => {
      output += chunk;
    });
  }
  const [code, signal] = await once(child, 'close');
  assert.equal(signal ?? code, 0, output);
  return output.trimEnd();
}

export function runScript(servers: Servers, source: string, options: ClientOptions = {}): Promise<string> {
  return outputOf(spawnScript(servers, source, options));
}

/** Runs a file of tests on harness.js, all of which must pass. */
export async function runSuite(servers: Servers, file: URL, options: ClientOptions = {}): Promise<void> {
  const output = await runScript(servers, `await import(${JSON.stringify(file.href)});`, options);
  assert.match(output, /^[1-9]\d* passed, 0 failed$/);
}

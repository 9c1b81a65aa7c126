// Running the benchmark's programs.
import assert from 'node:assert/strict';
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { BUILD_DIR, scratchFolder } from '../support/project.ts';

export type Command = string[];
export type Figures = Record<string, number>;

const TIME_LIMIT_MS = 60_000;

const env = {
  ...process.env,
  no_proxy: '*',
  NO_PROXY: '*',
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: scratchFolder(),
  TJS_HOME: scratchFolder(),
  LC_ALL: 'C.UTF-8',
};

const children: ChildProcess[] = [];
process.on('exit', () => {
  for (const child of children) child.kill();
});

export const TJS: Command = [join(BUILD_DIR, 'tjs'), 'run'];
export const script = (name: string): string => join(import.meta.dirname, 'scripts', name);
export const program = (name: string): string => join(BUILD_DIR, 'tests/bench', `bench_${name}`);
export const isBuilt = (name: string): boolean => existsSync(program(name));

/** The output of a command that must succeed. */
export async function run([file, ...args]: Command): Promise<string> {
  return (await promisify(execFile)(file, args, { env, timeout: TIME_LIMIT_MS })).stdout;
}

export const figuresOf = async (command: Command): Promise<Figures> => JSON.parse(await run(command));

/** The `seconds` and peak `bytes` of a whole process, whose output must match `expected`. */
export async function launch(command: Command, expected: string | RegExp): Promise<Figures> {
  const lines = (await run([program('launch'), ...command])).trimEnd().split('\n');
  const output = lines.slice(0, -1).join('\n');
  if (typeof expected === 'string') assert.equal(output, expected);
  else assert.match(output, expected);
  return JSON.parse(lines.at(-1) ?? '');
}

const clients: ChildProcess[] = [];

export function endClients(): void {
  for (const child of clients.splice(0)) child.kill();
}

/**
 * For a client that measures a round for each line of its input, and prints the figures as a line. It lasts until
 * `endClients()`, so that a compiler has to warm up only once.
 */
export function residentClient([file, ...args]: Command): () => Promise<Figures> {
  const child = spawn(file, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
  children.push(child);
  clients.push(child);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async () => {
    const limit = setTimeout(() => child.kill(), TIME_LIMIT_MS);
    child.stdin.write('\n');
    const line = await lines.next().finally(() => clearTimeout(limit));
    assert.ok(!line.done, `${file} ended without its figures`);
    return JSON.parse(line.value);
  };
}

const servers = new Map<string, Promise<string>>();

async function startServer([file, ...args]: Command): Promise<string> {
  const child = spawn(file, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  children.push(child);
  const [port] = await once(child.stdout, 'data', { signal: AbortSignal.timeout(TIME_LIMIT_MS) });
  assert.match(String(port), /^[1-9]\d*\n?$/, `${file} printed no port`);
  return `http://127.0.0.1:${Number(port)}`;
}

/** The origin of a server that prints its port. It starts on first use, and lasts until this process exits. */
export function serverOrigin(command: Command = [program('server')]): Promise<string> {
  const key = command.join(' ');
  const origin = servers.get(key) ?? startServer(command);
  servers.set(key, origin);
  return origin;
}

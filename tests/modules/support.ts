// Folders, servers and processes for the tests of modules and of the command line.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { after } from 'node:test';
import { BUILD_DIR, scratchFolder } from '../support/project.ts';

export const TJS = join(BUILD_DIR, 'tjs');
export const C_HOST = join(BUILD_DIR, 'tests/modules/modules_host');

const scratch = realpathSync(scratchFolder());
const closers: (() => void)[] = [];
after(() => {
  for (const close of closers) close();
});

export type Files = Record<string, string | Uint8Array>;
export type Result = { code: number | null; stdout: string; stderr: string };
type RunOptions = { program?: string; input?: string | Uint8Array; env?: Record<string, string> };

/** A fresh folder of files, in which programs run with a cache of their own. */
export class Project {
  readonly path = mkdtempSync(join(scratch, 'project-'));
  readonly home = `${this.path}-home`;

  constructor(files: Files = {}) {
    this.write(files);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      writeFileSync(join(this.path, name), content);
    }
  }

  run(args: string[], { program = TJS, input = '', env = {} }: RunOptions = {}): Promise<Result> {
    const environment = { ...process.env, no_proxy: '*', TJS_HOME: this.home, ...env };
    const child = spawn(program, args, { cwd: this.path, env: environment, timeout: 60_000 });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const) {
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
      });
    }
    child.stdin.on('error', () => {}).end(input);
    return new Promise((done, fail) => child.on('error', fail).on('close', (code) => done({ code, ...output })));
  }

  /** The standard output of a run that must succeed. */
  async output(args = ['run', 'main.js'], options: RunOptions = {}) {
    const { code, stdout, stderr } = await this.run(args, options);
    assert.deepEqual({ code, stderr }, { code: 0, stderr: '' });
    return stdout.replace(/\n$/, '');
  }

  /** The standard error of a run that must exit with 1. */
  async failure(args = ['run', 'main.js'], options: RunOptions = {}) {
    const { code, stderr } = await this.run(args, options);
    assert.equal(code, 1, stderr);
    return stderr;
  }
}

export function assertIncludes(text: string, ...parts: string[]) {
  for (const part of parts) assert.ok(text.includes(part), `expected ${JSON.stringify(part)} in:\n${text}`);
}

export type Reply = { status?: number; headers?: Record<string, string>; body?: string | Uint8Array };
export type Route = string | Reply | ((request: IncomingMessage, response: ServerResponse) => Reply | undefined);

/** A loopback server. A function that returns nothing answers by itself, or never. */
export async function serve(routes: Record<string, Route>, tls?: { key: Buffer; cert: Buffer }) {
  const requests: string[] = [];
  const handle = (request: IncomingMessage, response: ServerResponse) => {
    requests.push(request.url ?? '');
    const route = routes[request.url ?? ''] ?? { status: 404 };
    const reply = typeof route === 'function' ? route(request, response) : route;
    if (reply === undefined) return;
    const { status = 200, headers, body }: Reply = typeof reply === 'string' ? { body: reply } : reply;
    response.writeHead(status, { 'content-type': 'text/javascript', ...headers }).end(body);
  };
  const server = tls ? createSecureServer(tls, handle) : createServer(handle);
  await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
  const close = () => server.close().closeAllConnections();
  closers.push(close);
  return { url: `http${tls ? 's' : ''}://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, close };
}

export function redirect(location: string, headers: Record<string, string> = {}): Reply {
  return { status: 302, headers: { location, ...headers } };
}

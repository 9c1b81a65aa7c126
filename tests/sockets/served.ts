// Runs a server in the tjs command, and talks to it byte by byte.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';

export const CHUNKED = 'Transfer-Encoding: chunked';

export const head = (line: string, ...headers: string[]) =>
  [`${line} HTTP/1.1`, 'Host: h', ...headers, '', ''].join('\r\n');
export const last = (line: string, ...headers: string[]) => head(line, ...headers, 'Connection: close');
export const bodyOf = (response: string) => response.slice(response.indexOf('\r\n\r\n') + 4);
export const statusesOf = (text: string) => [...text.matchAll(/HTTP\/1\.1 (\d+)/g)].map(([, status]) => Number(status));

/** Text as it arrives. `waitFor` gives the first match, and rejects if the source ends without one. */
function collect(source, streams) {
  const seen = { text: '', hasEnded: false };
  source.setMaxListeners(0);
  const change = () => source.emit('change');
  for (const stream of streams) {
    stream.setEncoding('latin1').on('data', (text: string) => {
      seen.text += text;
      change();
    });
  }
  const ended = new Promise((resolve) => source.on('close', resolve)).then(() => {
    seen.hasEnded = true;
    change();
    return seen.text;
  });
  const waitFor = async (pattern: RegExp) => {
    while (!pattern.test(seen.text)) {
      if (seen.hasEnded) throw new Error(`no ${pattern} in: ${seen.text}`);
      await new Promise((resolve) => source.once('change', resolve));
    }
    return pattern.exec(seen.text);
  };
  return { seen, ended, waitFor };
}

/** Waits until it prints its URL. It is ended with this process, which it does not keep alive. */
export async function startTjs(args: string[]) {
  const child = spawn(process.env.TJS, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  process.on('exit', () => child.kill('SIGKILL'));
  const { seen, waitFor } = collect(child, [child.stdout, child.stderr]);
  const [url, port] = await waitFor(/http:\/\/\S+:(\d+)\//);
  const handles = [child, child.stdout, child.stderr];
  const hold = (method: 'ref' | 'unref') => handles.map((handle) => handle[method]());
  hold('unref');
  let waitingCount = 0;
  return {
    url,
    port: Number(port),
    seen,
    waitFor(pattern: RegExp) {
      if (waitingCount++ === 0) hold('ref');
      return waitFor(pattern).finally(() => --waitingCount === 0 && hold('unref'));
    },
  };
}

export async function connectRaw(port: number) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  await once(socket, 'connect');
  socket.on('error', () => socket.destroy());
  return { socket, ...collect(socket, [socket]) };
}

/** All that the server says to `request` until it closes the connection, without the Date headers. */
export async function exchange(port: number, request: string): Promise<string> {
  const { socket, ended } = await connectRaw(port);
  socket.write(request, 'latin1');
  return (await ended).replaceAll(/^Date: .*\r\n/gm, '');
}

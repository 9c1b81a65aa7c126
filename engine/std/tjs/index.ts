import * as process from '../../native/process.idl.ts';
import { typeName } from '../arguments.ts';
import type * as Files from '../files/index.ts';
import type * as Serve from '../serve/index.ts';
import type * as Stdio from '../stdio.ts';
import { createEnvironment } from './environment.ts';

export type {
  DirEnt,
  DirHandle,
  Path,
  ReadFileOptions,
  RemoveOptions,
  StatResult,
  WriteFileOptions,
} from '../files/index.ts';
export type {
  FetchHandler,
  RequestContext,
  ServeOptions,
  Server,
  ServerWebSocket,
  UpgradeOptions,
  WebSocketHandlers,
} from '../serve/index.ts';
export type { StdioInputStream, StdioOutputStream } from '../stdio.ts';

export interface Tjs {
  /** The command line, as the host gave it. In the `tjs` command it starts with the program's name. */
  readonly args: readonly string[];
  /** The environment variables. Changes are seen by this runtime only. */
  readonly env: Record<string, string | undefined>;
  /** The current folder. */
  readonly cwd: string;
  /** The version of libtxiki. */
  readonly version: string;
  readonly stdin: Stdio.StdioInputStream;
  readonly stdout: Stdio.StdioOutputStream;
  readonly stderr: Stdio.StdioOutputStream;
  /** Ends the run at once, and hands `code` (default: 0) to the host. No `catch` or `finally` runs. */
  exit(code?: number): never;
  /** Reads a whole regular file. */
  readFile(path: Files.Path, options?: Files.ReadFileOptions): Promise<Uint8Array<ArrayBuffer>>;
  /** Makes or replaces a file. Text is written as UTF-8. */
  writeFile(
    path: Files.Path,
    data: string | ArrayBufferView | ArrayBuffer,
    options?: Files.WriteFileOptions,
  ): Promise<void>;
  /** Describes a file, following symbolic links. */
  stat(path: Files.Path): Promise<Files.StatResult>;
  /** Lists a folder, for `for await`. */
  readDir(path: Files.Path): Promise<Files.DirHandle>;
  /** Makes a folder. With `recursive` it makes missing parents too, and accepts a folder that exists. */
  makeDir(path: Files.Path, options?: { mode?: number; recursive?: boolean }): Promise<void>;
  /** Makes a private folder, named as `template` with random characters for its final `XXXXXX`. Returns its path. */
  makeTempDir(template: Files.Path): Promise<string>;
  /** Moves a file or a folder, replacing a file at `newPath`. */
  rename(path: Files.Path, newPath: Files.Path): Promise<void>;
  /** Removes a file, or a folder with all in it, as `rm -rf` does. It can retry when the folder is busy or refills. */
  remove(path: Files.Path, options?: Files.RemoveOptions): Promise<void>;
  /** Starts an HTTP/1.1 and WebSocket server, on the loopback address unless told otherwise. */
  serve<Data = unknown>(options: Serve.FetchHandler<Data> | Serve.ServeOptions<Data>): Serve.Server<Data>;
}

const files = (): typeof Files => require('../files/index.ts') as typeof Files;
const stdio = (): typeof Stdio => require('../stdio.ts') as typeof Stdio;

let args: readonly string[] = Object.freeze([]);

/** The host may set them again, but while they are the same, so is the array. */
function currentArgs(): readonly string[] {
  const latest = process.args();
  if (latest.length !== args.length || latest.some((arg, index) => arg !== args[index])) args = Object.freeze(latest);
  return args;
}

function exit(code = 0): never {
  if (typeof code !== 'number' || (code | 0) !== code) {
    throw new TypeError(`tjs.exit(): code must be an integer, got ${typeof code === 'number' ? code : typeName(code)}`);
  }
  return process.exit(code) as never;
}

/** The process, its standard streams and its files, as far as the host allows. @global */
export const tjs: Tjs = {
  get args() {
    return currentArgs();
  },
  env: createEnvironment(),
  get cwd() {
    return process.currentFolder();
  },
  version: process.version,
  get stdin() {
    return stdio().currentStdin();
  },
  get stdout() {
    return stdio().stdout;
  },
  get stderr() {
    return stdio().stderr;
  },
  exit,
  readFile: (path, options = undefined) => files().readFile(path, options),
  writeFile: (path, data, options) => files().writeFile(path, data, options),
  stat: (path, options = undefined) => files().stat(path, options),
  readDir: (path, options = undefined) => files().readDir(path, options),
  makeDir: (path, options) => files().makeDir(path, options),
  makeTempDir: (template) => files().makeTempDir(template),
  rename: (path, newPath, options = undefined) => files().rename(path, newPath, options),
  remove: (path, options) => files().remove(path, options),
  serve: (options, ...rest: unknown[]) => {
    if (rest.some((extra) => Object(extra) === extra)) {
      throw new TypeError('tjs.serve() takes one argument: put the handler among the options, as fetch');
    }
    return (require('../serve/index.ts') as typeof Serve).serve(options);
  },
};

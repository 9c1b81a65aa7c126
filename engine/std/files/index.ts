/** The file operations of the `tjs` global. */
import { encodeUtf8 } from '../../native/encoding.idl.ts';
import * as native from '../../native/files.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';
import { asBytes, checkEncoding, toOptions, toPath, typeName } from '../arguments.ts';
import { DirHandle, StatResult } from './entries.ts';
import { codeOf, naming } from './errors.ts';
import { checkOptions, toSignal, toWriteMethod } from './options.ts';
import { makeFolders, removePath, withoutFinalSlashes } from './trees.ts';

export type { DirEnt, DirHandle, StatResult } from './entries.ts';

/** A path, or a `file:` URL object. */
export type Path = string | { readonly href: string };

export interface ReadFileOptions {
  /** An abort rejects with its reason, once the read that is running has ended. */
  signal?: AbortSignal;
}

export interface WriteFileOptions {
  /** Adds to the end of the file, rather than replace its content. */
  append?: boolean;
  /** `false` makes a missing file an error. */
  create?: boolean;
  /** Makes an existing file an error. */
  createNew?: boolean;
  /** Waits until the data is on the disk. */
  flush?: boolean;
  /** For a new file. Default: 0o666. */
  mode?: number;
  /** If it has aborted, the file is left alone. A write that has begun is finished. */
  signal?: AbortSignal;
}

export interface RemoveOptions {
  /** `false` makes a missing path an error. */
  force?: boolean;
  /** How often to try again when a folder is busy or refills. Default: 0. */
  maxRetries?: number;
  /** `false` removes a folder only if it is empty. */
  recursive?: boolean;
  /** Milliseconds before the first retry. Each further one waits that much longer. Default: 100. */
  retryDelay?: number;
}

const LARGEST_MODE = 0o7777;
const LONGEST_DELAY_MS = 2 ** 31 - 1;
const PASSING_ERRORS = ['EBUSY', 'EMFILE', 'ENFILE', 'ENOTEMPTY', 'EPERM'];

function toCount(value: unknown, largest: number, place: string): number {
  if (typeof value !== 'number') throw new TypeError(`${place} must be a number, got ${typeName(value)}`);
  if (Number.isInteger(value) && value >= 0 && value <= largest) return value;
  throw new RangeError(`${place} must be an integer from 0 to ${largest}, got ${value}`);
}

async function readWhole(permit: native.Permit): Promise<Uint8Array<ArrayBuffer>> {
  // The buffer is made here and not on the thread pool, so that the memory limit applies before anything is read.
  for (let size = 0; ; ) {
    const bytes = new Uint8Array(size);
    size = await native.readInto(permit, bytes);
    if (size === bytes.length) return bytes;
    if (size < bytes.length) return new Uint8Array(bytes.buffer.transfer(size));
  }
}

export async function readFile(file: Path, options?: ReadFileOptions): Promise<Uint8Array<ArrayBuffer>> {
  const path = toPath(file, 'tjs.readFile(): path');
  const signal = toSignal(checkOptions(options, 'tjs.readFile()'), 'tjs.readFile()');
  signal?.throwIfAborted();
  const bytes = await naming(path, readWhole(new native.Permit('read', path, false)));
  signal?.throwIfAborted();
  return bytes;
}

export async function writeFile(file: Path, data: unknown, options?: WriteFileOptions): Promise<void> {
  const path = toPath(file, 'tjs.writeFile(): path');
  const bytes = typeof data === 'string' ? encodeUtf8(data) : asBytes(data);
  if (!bytes) throw new TypeError(`tjs.writeFile(): data must be a string or bytes, got ${typeName(data)}`);
  const given = checkOptions(toOptions(options, 'tjs.writeFile()'), 'tjs.writeFile()');
  checkEncoding(data, given.encoding, 'tjs.writeFile()');
  const mode = toCount(given.mode ?? 0o666, LARGEST_MODE, 'tjs.writeFile(): mode');
  toSignal(given, 'tjs.writeFile()')?.throwIfAborted();
  return naming(path, native.write(new native.Permit('write', path, false), bytes, toWriteMethod(given, mode)));
}

export async function stat(file: Path, options?: unknown): Promise<StatResult> {
  const path = toPath(file, 'tjs.stat(): path');
  checkOptions(options, 'tjs.stat()');
  return new StatResult(await naming(path, native.status(new native.Permit('read', path, false), true)));
}

export async function readDir(folder: Path, options?: unknown): Promise<DirHandle> {
  const path = toPath(folder, 'tjs.readDir(): path');
  checkOptions(options, 'tjs.readDir()');
  return new DirHandle(path, await naming(path, native.list(new native.Permit('read', path, false))));
}

export async function makeDir(folder: Path, options?: { mode?: number; recursive?: boolean }): Promise<void> {
  const path = toPath(folder, 'tjs.makeDir(): path');
  const { mode: givenMode, recursive } = toOptions(options, 'tjs.makeDir()');
  const mode = toCount(givenMode ?? 0o777, LARGEST_MODE, 'tjs.makeDir(): mode');
  if (recursive) return naming(path, makeFolders(path, mode));
  return naming(path, native.makeFolder(new native.Permit('write', path, false), mode));
}

export async function makeTempDir(template: Path): Promise<string> {
  const path = toPath(template, 'tjs.makeTempDir(): template');
  if (!path.endsWith('XXXXXX')) throw new TypeError(`tjs.makeTempDir(): template must end in XXXXXX, got '${path}'`);
  return naming(path, native.makeTemporaryFolder(new native.Permit('write', path, true)));
}

export async function rename(from: Path, to: Path, options?: unknown): Promise<void> {
  const path = toPath(from, 'tjs.rename(): path');
  const newPath = toPath(to, 'tjs.rename(): newPath');
  checkOptions(options, 'tjs.rename()');
  // Without leave to read it, a file could be moved to where reading is allowed.
  return naming(path, native.move(new native.Permit('move', path, true), new native.Permit('write', newPath, true)));
}

function sleep(delayMs: number): Promise<void> {
  const { start } = require('../../native/timers.idl.ts') as typeof import('../../native/timers.idl.ts');
  return new Promise((resolve) => start(resolve, Math.min(delayMs, LONGEST_DELAY_MS), false, true));
}

export async function remove(file: Path, options?: RemoveOptions): Promise<void> {
  // With a final slash, a link to a folder would be followed.
  const path = withoutFinalSlashes(toPath(file, 'tjs.remove(): path'));
  const given = toOptions(options, 'tjs.remove()');
  const maxRetries = toCount(given.maxRetries ?? 0, Number.MAX_SAFE_INTEGER, 'tjs.remove(): maxRetries');
  const retryDelay = toCount(given.retryDelay ?? 100, LONGEST_DELAY_MS, 'tjs.remove(): retryDelay');
  if (/(^|\/)\.{0,2}$/.test(path)) {
    throw Object.assign(new Error(`EINVAL: refusing to remove '${path}'`), { code: 'EINVAL', path });
  }
  const isRecursive = given.recursive ?? true;
  const mayBeMissing = given.force ?? true;
  for (let retries = 1; ; retries++) {
    try {
      return await naming(path, removePath(path, { isRecursive, mayBeMissing }));
    } catch (error) {
      if (retries > maxRetries || !PASSING_ERRORS.includes(codeOf(error))) throw error;
    }
    await sleep(retries * retryDelay);
  }
}

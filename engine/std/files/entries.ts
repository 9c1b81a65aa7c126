/** What `tjs.stat` and `tjs.readDir` give. */
import type { Entry, Status } from '../../native/files.idl.ts';

const TYPE_BITS = 0o170000;
const FOLDER = 0o040000;

export function isFolderMode(mode: number): boolean {
  return (mode & TYPE_BITS) === FOLDER;
}

/** Exactly one of these is true. */
export class FileType {
  readonly isFile: boolean;
  readonly isDirectory: boolean;
  readonly isSymbolicLink: boolean;
  readonly isFIFO: boolean;
  readonly isSocket: boolean;
  readonly isCharacterDevice: boolean;
  readonly isBlockDevice: boolean;

  /** @internal */
  constructor(mode: number) {
    const type = mode & TYPE_BITS;
    this.isFile = type === 0o100000;
    this.isDirectory = type === FOLDER;
    this.isSymbolicLink = type === 0o120000;
    this.isFIFO = type === 0o010000;
    this.isSocket = type === 0o140000;
    this.isCharacterDevice = type === 0o020000;
    this.isBlockDevice = type === 0o060000;
  }
}

/** The fields of stat(2). */
export class StatResult extends FileType {
  declare readonly dev: number;
  /** The type and the permission bits. */
  declare readonly mode: number;
  declare readonly nlink: number;
  declare readonly uid: number;
  declare readonly gid: number;
  declare readonly rdev: number;
  declare readonly ino: number;
  /** In bytes. */
  declare readonly size: number;
  declare readonly blksize: number;
  declare readonly blocks: number;
  declare readonly flags: number;
  /** When it was last read. */
  declare readonly atim: Date;
  /** When its contents last changed. */
  declare readonly mtim: Date;
  /** When its contents or metadata last changed. */
  declare readonly ctim: Date;
  /** When it was made, where the file system records that. */
  declare readonly birthtim: Date;

  /** @internal */
  constructor(status: Status) {
    super(status.mode);
    Object.assign(this, status, {
      atim: new Date(status.atim),
      mtim: new Date(status.mtim),
      ctim: new Date(status.ctim),
      birthtim: new Date(status.birthtim),
    });
  }
}

/** One entry of a folder. A symbolic link is not followed. */
export class DirEnt extends FileType {
  readonly name: string;

  /** @internal */
  constructor({ name, type }: Entry) {
    super(type);
    this.name = name;
  }
}

/** The entries that a folder had when it was read, sorted by name. It holds no descriptor, so closing is optional. */
export class DirHandle implements AsyncIterableIterator<DirEnt> {
  readonly path: string;
  /** The next one is last. */
  readonly #remaining: Entry[];

  /** @internal */
  constructor(path: string, entries: Entry[]) {
    this.path = path;
    this.#remaining = entries.reverse();
  }

  async next(): Promise<IteratorResult<DirEnt, undefined>> {
    const entry = this.#remaining.pop();
    return entry ? { done: false, value: new DirEnt(entry) } : { done: true, value: undefined };
  }

  /** Drops the entries that are left. */
  async close(): Promise<void> {
    this.#remaining.length = 0;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

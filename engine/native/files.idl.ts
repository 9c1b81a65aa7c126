/** @module tjs:native/files */
import type { u32 } from 'libtxiki/idl';

export type Access = 'read' | 'write';

export interface Status {
  dev: number;
  mode: u32;
  nlink: number;
  uid: number;
  gid: number;
  rdev: number;
  ino: number;
  size: number;
  blksize: number;
  blocks: number;
  flags: number;
  /** Milliseconds since 1970, as are the other times. */
  atim: number;
  mtim: number;
  ctim: number;
  birthtim: number;
}

export interface Entry {
  name: string;
  /** The type bits of a mode. */
  type: u32;
}

/**
 * The host's permission check, which cannot run on the thread pool. Call it before each function below.
 *
 * `isLinkItself` is for operations that do not follow a final symbolic link: its folder is then checked in its place.
 */
export declare function check(access: Access, path: string, isLinkItself: boolean): void;

/** Returns the file's length if it fits `buffer`, and otherwise a larger size to try. @worker */
export declare function readInto(path: string, buffer: Uint8Array): Promise<number>;

/** @worker */
export declare function write(path: string, bytes: Uint8Array, mode: u32): Promise<void>;

/** @worker */
export declare function status(path: string, followsLinks: boolean): Promise<Status>;

/** @worker */
export declare function list(path: string): Promise<Entry[]>;

/** @worker */
export declare function makeFolder(path: string, mode: u32): Promise<void>;

/** @worker */
export declare function makeTemporaryFolder(pattern: string): Promise<string>;

/** @worker */
export declare function move(path: string, newPath: string): Promise<void>;

/** A folder must be empty. @worker */
export declare function removeEntry(path: string, isFolder: boolean): Promise<void>;

/** @module tjs:native/files */
import type { u32 } from 'libtxiki/idl';

/** `'move'` is both of the others. */
export type Access = 'read' | 'write' | 'move';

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

export interface WriteMethod {
  /** For a new file. */
  mode: u32;
  mayCreate: boolean;
  mayExist: boolean;
  appends: boolean;
  flushes: boolean;
}

/**
 * A path that has passed the host's permission check, which cannot run on the thread pool. The functions below take
 * nothing else, so that a script which has replaced built-ins cannot lead them past the check.
 */
export declare class Permit {
  /** `isLinkItself` is for operations that do not follow a final symbolic link: its folder is checked in its place. */
  constructor(access: Access, path: string, isLinkItself: boolean);
}

/** Returns the file's length if it fits `buffer`, and otherwise a larger size to try. @worker */
export declare function readInto(permit: Permit, buffer: Uint8Array): Promise<number>;

/** @worker */
export declare function write(permit: Permit, bytes: Uint8Array, method: WriteMethod): Promise<void>;

/** @worker */
export declare function status(permit: Permit, followsLinks: boolean): Promise<Status>;

/** @worker */
export declare function list(permit: Permit): Promise<Entry[]>;

/** @worker */
export declare function makeFolder(permit: Permit, mode: u32): Promise<void>;

/** @worker */
export declare function makeTemporaryFolder(pattern: Permit): Promise<string>;

/** @worker */
export declare function move(permit: Permit, destination: Permit): Promise<void>;

/** A folder must be empty. @worker */
export declare function removeEntry(permit: Permit, isFolder: boolean): Promise<void>;

/** @module tjs:native/process */
import type { i32 } from 'libtxiki/idl';

export declare const version: string;

export declare function args(): string[];

/** Throws what scripts cannot catch. */
export declare function exit(code: i32): void;

/** Needs permission to read the folder. */
export declare function currentFolder(): string;

/** Needs permission for the variable. */
export declare function readVariable(name: string): string | undefined;

/** Leaves out those that the host does not allow. */
export declare function variableNames(): string[];

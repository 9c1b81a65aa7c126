/** @module tjs:path */
import { posixFlavour } from './posix.ts';
import type { PathApi } from './types.ts';
import { win32Flavour } from './win32.ts';

export type { ParsedPath, PathApi } from './types.ts';

/** For paths such as `/home/user/notes.txt`. */
export const posix: PathApi = posixFlavour as PathApi;

/** For paths such as `C:\Users\user\notes.txt` and `\\server\share\notes.txt`. */
export const win32: PathApi = win32Flavour as PathApi;

for (const flavour of [posix, win32]) Object.assign(flavour, { posix, win32 });

export const sep: PathApi['sep'] = posix.sep;
export const delimiter: PathApi['delimiter'] = posix.delimiter;
export const resolve: PathApi['resolve'] = posix.resolve;
export const normalize: PathApi['normalize'] = posix.normalize;
export const isAbsolute: PathApi['isAbsolute'] = posix.isAbsolute;
export const join: PathApi['join'] = posix.join;
export const relative: PathApi['relative'] = posix.relative;
export const dirname: PathApi['dirname'] = posix.dirname;
export const basename: PathApi['basename'] = posix.basename;
export const extname: PathApi['extname'] = posix.extname;
export const parse: PathApi['parse'] = posix.parse;
export const format: PathApi['format'] = posix.format;
export const matchesGlob: PathApi['matchesGlob'] = posix.matchesGlob;
export const toNamespacedPath: PathApi['toNamespacedPath'] = posix.toNamespacedPath;

export default posix;

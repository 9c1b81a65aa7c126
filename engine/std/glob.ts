/** A unit of its own, so that tjs:path loads quickly for those who match no globs. */
import { minimatch } from 'minimatch';

/** With the options that Node gives the same library. */
export function matchesGlob(path: string, pattern: string, platform: 'linux' | 'win32'): boolean {
  const options = { platform, windowsPathsNoEscape: true, nonegate: true, nocomment: true, optimizationLevel: 2 };
  return minimatch(path, pattern, options);
}

/** Operations on many levels of folders. The host is asked about each path that they touch. */
import * as native from '../../native/files.idl.ts';
import { isFolderMode } from './entries.ts';
import { codeOf } from './errors.ts';

/** Enough to keep the thread pool busy. */
const REMOVALS_AT_ONCE = 16;

export function withoutFinalSlashes(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === '/') end--;
  return path.slice(0, end);
}

async function ensureFolder(path: string, mode: number): Promise<void> {
  const permit = new native.Permit('write', path, false);
  try {
    await native.makeFolder(permit, mode);
  } catch (error) {
    const existing = await native.status(permit, true).catch(() => undefined);
    if (!existing || !isFolderMode(existing.mode)) throw error;
  }
}

export async function makeFolders(path: string, mode: number): Promise<void> {
  try {
    await ensureFolder(path, mode);
  } catch (error) {
    const slash = withoutFinalSlashes(path).lastIndexOf('/');
    if (codeOf(error) !== 'ENOENT' || slash <= 0) throw error;
    await makeFolders(path.slice(0, slash), mode);
    await ensureFolder(path, mode);
  }
}

async function removeContents(folder: string, permit: native.Permit): Promise<void> {
  const removeEntry = (name: string, type: number) => removePath(`${folder}/${name}`, WHOLE_TREE, type);
  const entries = await native.list(permit);
  const files = entries.filter(({ type }) => !isFolderMode(type));
  for (let start = 0; start < files.length; start += REMOVALS_AT_ONCE) {
    const batch = files.slice(start, start + REMOVALS_AT_ONCE);
    // All of them, so that nothing is still being removed when a failure is reported.
    const outcomes = await Promise.allSettled(batch.map(({ name, type }) => removeEntry(name, type)));
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }
  for (const { name, type } of entries) if (isFolderMode(type)) await removeEntry(name, type);
}

interface Removal {
  isRecursive: boolean;
  mayBeMissing: boolean;
}

const WHOLE_TREE: Removal = { isRecursive: true, mayBeMissing: true };

/** `type` saves a look at the entry, where it is known. */
export async function removePath(path: string, { isRecursive, mayBeMissing }: Removal, type?: number): Promise<void> {
  const permit = new native.Permit('write', path, true);
  try {
    const isFolder = isFolderMode(type ?? (await native.status(permit, false)).mode);
    if (isFolder && isRecursive) await removeContents(path, permit);
    await native.removeEntry(permit, isFolder);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || !mayBeMissing) throw error;
  }
}

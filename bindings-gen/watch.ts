// --watch
import { existsSync, type FSWatcher, watch } from 'node:fs';
import path from 'node:path';

const QUIET_MS = 50;

/**
 * Calls `run` now and whenever a TypeScript file changes beside the files that it last returned. Folders are watched
 * because editors save by replacing a file, and because a missing import may appear.
 */
export function watchAndRun(run: () => string[], isOutput: (file: string) => boolean): void {
  const watchers = new Map<string, FSWatcher>();
  let timer: NodeJS.Timeout | undefined;

  const onChange = (folder: string, name: string | null): void => {
    if (name !== null && (!/\.[cm]?ts$/.test(name) || isOutput(path.join(folder, name)))) return;
    clearTimeout(timer);
    timer = setTimeout(runAndWatch, QUIET_MS);
  };

  const runAndWatch = (): void => {
    for (const folder of run().map((file) => path.dirname(path.resolve(file)))) {
      if (watchers.has(folder) || !existsSync(folder)) continue;
      const watcher = watch(folder, (_event, name) => onChange(folder, name));
      watchers.set(folder, watcher);
      watcher.on('error', () => watchers.delete(folder));
    }
    console.log('Watching for changes.');
  };

  runAndWatch();
}

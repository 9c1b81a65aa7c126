import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/project.ts';

/** A source tree of quickjs-ng 0.16.2, which the repository does not hold. */
export const OTHER_ENGINE = process.env.QUICKJS_NG_DIR ?? '';
export const NEEDS_OTHER_ENGINE = { skip: !OTHER_ENGINE && 'QUICKJS_NG_DIR names no source tree of quickjs-ng 0.16.2' };

/** Runs `npm run patches`, which may fail. */
export function runPatches(...args: string[]) {
  const command = ['--import', 'tsx', 'scripts/patches/main.ts', ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: ROOT, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

/** The text of each file below `folder`, by its path from there. */
export function readTree(folder: string, pattern = /./): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  const files = paths.filter((path) => pattern.test(path) && statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), 'latin1')]));
}

/** The files of an engine small enough to read, whose two functions end alike. */
export function toyEngine(version = '1.2.3'): Record<string, string> {
  const [major, minor, patch] = version.split('.');
  const body = ['a();', 'b();', 'c();', 'return 0;', 'd();', 'e();', 'f();'].map((line) => `    ${line}\n`).join('');
  return {
    'quickjs.h': `#define QJS_VERSION_MAJOR ${major}\n#define QJS_VERSION_MINOR ${minor}\n#define QJS_VERSION_PATCH ${patch}\n`,
    'quickjs.c': `int first(void)\n{\n${body}}\n\nint second(void)\n{\n${body}}\n\n/* 1 */\n/* 2 */\n/* 3 */\n`,
    'libregexp.c': '',
    'libunicode.c': '',
    'dtoa.c': '',
  };
}

/** A patch that makes the toy's `second` return `to` in place of `from`. Its line numbers are wrong. */
export function toyPatch(from: number, to: number): string {
  return `Return ${to}.

--- a/quickjs.c
+++ b/quickjs.c
@@ -90,11 +90,11 @@
 int second(void)
 {
     a();
     b();
     c();
-    return ${from};
+    return ${to};
     d();
     e();
     f();
 }
 
`;
}

// Puts a run's figures into docs/performance.md.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { BUILD_DIR, ROOT, succeed } from '../support/project.ts';

const PAGE = join(ROOT, 'docs/performance.md');

export const cmakeSetting = (name: string): string =>
  new RegExp(`^${name}:\\w+=(.*)$`, 'm').exec(readFileSync(join(BUILD_DIR, 'CMakeCache.txt'), 'utf8'))?.[1] ?? '';

export function describeMachine(peerVersions: string[]): string {
  const system = /^PRETTY_NAME="(.*)"$/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1] ?? process.platform;
  const compiler = succeed(cmakeSetting('CMAKE_C_COMPILER'), ['--version']).split('\n')[0];
  const libcurl = `libcurl ${succeed('pkg-config', ['--modversion', 'libcurl']).trim()}`;
  const hardware = `${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `Measured on ${hardware}, ${system}.\nWith ${[compiler, libcurl, ...peerVersions].join(', ')}.`;
}

/** Replaces what stands between `<!-- NAME -->` and `<!-- end of NAME -->`, for each of `sections`. */
export function writePage(sections: Record<string, string>): void {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of Object.entries(sections)) {
    const [opening, closing] = [`<!-- ${name} -->`, `<!-- end of ${name} -->`];
    assert.ok(page.includes(opening) && page.includes(closing), `${PAGE} lacks ${opening} or ${closing}`);
    page = `${page.slice(0, page.indexOf(opening))}${opening}\n\n${text}\n\n${page.slice(page.indexOf(closing))}`;
  }
  writeFileSync(PAGE, page);
}

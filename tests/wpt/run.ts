// Runs one file of the Web Platform Tests in wpt_host.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BUILD_DIR, scratchFolder } from '../support/project.ts';

export const HOST = join(BUILD_DIR, 'tests/wpt/wpt_host');

const ORIGIN = 'http://localhost';
const RECORD_SEPARATOR = '\u001e';

// The limits that WPT's own runner has.
const TIME_LIMIT_MS = 10_000;
const LONG_TIME_LIMIT_MS = 60_000;

/** In place of support scripts that need what is not under test. WPT's gets its shared buffers from WebAssembly. */
const STAND_INS = new Map([
  ['/common/sab.js', 'function createBuffer(type, length, options) { return new globalThis[type](length, options); }'],
]);

export interface FileResult {
  test: string;
  passed: number;
  total: number;
  /** A line for each subtest that failed, and for whatever else went wrong. */
  failures: string[];
}

function readMetadata(source: string, key: string): string[] {
  const entries = source.matchAll(/^\/\/ *META: *(\w+)=(.*)$/gm);
  return [...entries].filter((entry) => entry[1] === key).map((entry) => entry[2].trim());
}

function listScripts(folder: string, url: URL, source: string): string[] {
  const support = readMetadata(source, 'script').map((address) => new URL(address, url).pathname);
  const endsItself = /\b(?:explicit_done|single_test) *:/.test(source);
  const glue = scratchFolder({
    'before.js': `var wptPage = ${JSON.stringify({ url: url.href, folder })};`,
    'listen.js': 'wptListen(); setup({ explicit_done: true });',
    'after.js': endsItself ? '' : 'done();',
    ...Object.fromEntries(STAND_INS),
  });
  return [
    join(glue, 'before.js'),
    join(import.meta.dirname, 'page.js'),
    join(folder, 'resources/testharness.js'),
    join(glue, 'listen.js'),
    ...support.map((path) => join(STAND_INS.has(path) ? glue : folder, path)),
    join(folder, url.pathname),
    join(glue, 'after.js'),
  ];
}

export function hasTest(folder: string, test: string): boolean {
  return existsSync(join(folder, new URL(test, ORIGIN).pathname));
}

/** Of the `expected` subtests, one that is never reported counts as failed. So does a problem outside any subtest. */
export async function runTest(folder: string, test: string, expected: number): Promise<FileResult> {
  const url = new URL(test, ORIGIN);
  const source = readFileSync(join(folder, url.pathname), 'utf8');
  const timeout = readMetadata(source, 'timeout').includes('long') ? LONG_TIME_LIMIT_MS : TIME_LIMIT_MS;
  const child = spawn(HOST, listScripts(folder, url, source), { timeout, stdio: ['ignore', 'pipe', 'ignore'] });
  const [chunks, [code, signal]] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);

  // What follows the last line break may have been cut short.
  const lines = Buffer.concat(chunks).toString().split('\n').slice(0, -1);
  const records = lines.filter((line) => line.startsWith(RECORD_SEPARATOR)).map((line) => JSON.parse(line.slice(1)));
  const subtests = records.filter((record) => 'hasPassed' in record);
  const failed = subtests.filter(({ hasPassed }) => !hasPassed).map(({ name, message }) => `${name}: ${message}`);
  const problems = records.filter((record) => 'problem' in record).map(({ problem }) => String(problem));
  if (!records.some(({ isComplete }) => isComplete)) problems.push(`it never finished (${signal ?? code})`);

  const passed = subtests.length - failed.length;
  const total = Math.max(expected, subtests.length, problems.length > 0 ? passed + 1 : 0);
  return { test, passed, total, failures: [...problems, ...failed] };
}

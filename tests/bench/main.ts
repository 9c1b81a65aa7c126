// npm run bench: builds the benchmark's programs, runs each row beside its baseline and peers, and prints the tables.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { BUILD_DIR, ROOT } from '../support/project.ts';
import { type Benchmark, measure } from './benchmark.ts';
import { markdownTable, SPEED_HEADINGS } from './cells.ts';
import { cmakeSetting, describeMachine, writePage } from './page.ts';
import { findPeers, peerVersions } from './peers.ts';
import { endClients } from './processes.ts';
import { embedding } from './rows/embedding.ts';
import { generation } from './rows/generation.ts';
import { GROWTH_HEADINGS, growth } from './rows/growth.ts';
import { remoteModules } from './rows/modules.ts';
import { network } from './rows/network.ts';
import { values } from './rows/values.ts';

const BENCHMARKS = [...embedding, ...values, ...network, generation, remoteModules, ...growth];

const USAGE = `Usage: npm run bench -- [--write] [--rounds N] [--no-install] [NAME...]

  NAME          Runs only the benchmarks whose names start so
  --write       Puts the figures of a whole run into docs/performance.md
  --rounds N    How many times each contender runs
  --no-install  Installs no peer; one that is missing is shown as absent

TJS_RELEASE in the environment names the tjs of release 0.1.0, which the values rows are then compared with.

Benchmarks: ${BENCHMARKS.map(({ name }) => name).join(' ')}`;

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function readArguments() {
  const flag = { type: 'boolean' } as const;
  try {
    const options = { write: flag, rounds: { type: 'string' }, 'no-install': flag } as const;
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return fail(`${(error as Error).message}\n\n${USAGE}`);
  }
}

function pick(prefixes: string[]): Benchmark[] {
  const unknown = prefixes.find((prefix) => !BENCHMARKS.some(({ name }) => name.startsWith(prefix)));
  if (unknown !== undefined) fail(`No benchmark's name starts with '${unknown}'.\n\n${USAGE}`);
  return BENCHMARKS.filter(({ name }) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)));
}

function cmake(...args: string[]): void {
  if (spawnSync('cmake', args, { stdio: ['ignore', 2, 2] }).status !== 0) fail(`cmake ${args.join(' ')} failed`);
}

function build(): void {
  const options = ['TXIKI_BUILD_TESTS', 'TXIKI_DEEP_TESTS'];
  if (!existsSync(join(BUILD_DIR, 'CMakeCache.txt')) || options.some((name) => cmakeSetting(name) !== 'ON')) {
    cmake('-S', ROOT, '-B', BUILD_DIR, ...options.map((name) => `-D${name}=ON`));
  }
  if (cmakeSetting('CMAKE_BUILD_TYPE') !== 'Release' || cmakeSetting('TXIKI_SANITIZE')) {
    fail(`${BUILD_DIR} is not a plain Release build. TXIKI_BUILD_DIR names another folder.`);
  }
  cmake('--build', BUILD_DIR, '--parallel', '2', '--target', 'bench_programs');
}

const { values: options, positionals } = readArguments();
const chosen = pick(positionals);
if (process.env.TJS_RELEASE && spawnSync(process.env.TJS_RELEASE, ['--version']).status !== 0) {
  fail(`TJS_RELEASE is ${process.env.TJS_RELEASE}, which does not run. Give the absolute path of a tjs.`);
}
const rounds = options.rounds === undefined ? undefined : Number(options.rounds);
if (rounds !== undefined && !(Number.isInteger(rounds) && rounds > 0)) fail('--rounds takes a whole number from 1.');
if (options.write && chosen.length < BENCHMARKS.length) fail('--write needs a whole run, so it takes no names.');

// Leaving through exit() ends the servers and removes the scratch folders.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

build();
const peers = findPeers(!options['no-install']);
const rows: Record<Benchmark['table'], string[][]> = { speed: [], growth: [] };
let hasFailed = false;
for (const benchmark of chosen) {
  const start = performance.now();
  try {
    rows[benchmark.table].push(...benchmark.rows(await measure(benchmark, peers, rounds)));
    console.error(`${benchmark.name}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
  } catch (error) {
    hasFailed = true;
    rows[benchmark.table].push([benchmark.name, '**failed**']);
    console.error(`${benchmark.name} failed:`, error);
  }
  endClients();
}

const sections = {
  machine: describeMachine(peerVersions(peers)),
  ...(rows.speed.length > 0 && { speed: markdownTable(SPEED_HEADINGS, rows.speed) }),
  ...(rows.growth.length > 0 && { growth: markdownTable(GROWTH_HEADINGS, rows.growth) }),
};
console.log(Object.values(sections).join('\n\n'));
if (options.write) writePage(sections);
process.exit(hasFailed ? 1 : 0);

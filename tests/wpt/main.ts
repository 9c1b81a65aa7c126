// npm run wpt -- FOLDER [AREA...] [--failures]: prints the table of docs/web-platform.md for a copy of the suite.
import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type FileResult, HOST, hasTest, runTest } from './run.ts';

const USAGE = 'usage: npm run wpt -- FOLDER [AREA...] [--failures]';

/** For each area, its files and how many subtests each has. */
const selection: Record<string, Record<string, number>> = JSON.parse(
  readFileSync(join(import.meta.dirname, 'selection.json'), 'utf8'),
);

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function findArea(name: string): string {
  const areas = Object.keys(selection);
  const area = areas.find((candidate) => candidate.toLowerCase().startsWith(name.toLowerCase()));
  return area ?? fail(`No area starts with "${name}". There are: ${areas.join('; ')}`);
}

async function runArea(folder: string, area: string): Promise<FileResult[]> {
  const tests = Object.keys(selection[area]).filter((test) => hasTest(folder, test));
  const results: FileResult[] = [];
  const work = async () => {
    for (let test = tests.shift(); test; test = tests.shift()) {
      results.push(await runTest(folder, test, selection[area][test]));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results.sort((a, b) => a.test.localeCompare(b.test));
}

function formatRow(name: string, results: FileResult[]): string {
  const add = (value: (result: FileResult) => number) => results.reduce((sum, result) => sum + value(result), 0);
  const counts = [add(({ passed }) => passed), add(({ total }) => total)].map((count) => count.toLocaleString('en'));
  const score = (100 * add(({ passed, total }) => passed / total)) / results.length;
  return `| ${name} | ${results.length} | ${counts.join(' of ')} | ${score.toFixed(1)}% |`;
}

const { positionals, values } = parseArgs({ allowPositionals: true, options: { failures: { type: 'boolean' } } });
if (positionals.length === 0) fail(USAGE);
const folder = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
if (!existsSync(join(folder, 'resources/testharness.js'))) fail(`${folder} has no resources/testharness.js\n${USAGE}`);
if (!existsSync(HOST)) fail(`There is no ${HOST}. Run npm test once, which builds it.`);
const areas = positionals.length > 1 ? positionals.slice(1).map(findArea) : Object.keys(selection);

const all: FileResult[] = [];
console.log('| Area | Files | Subtests passed | Score |\n|---|--:|--:|--:|');
for (const area of areas) {
  const results = await runArea(folder, area);
  if (results.length > 0) console.log(formatRow(area, results));
  all.push(...results);
}
if (all.length > 0) console.log(formatRow('All', all));

const absent = areas.flatMap((area) => Object.keys(selection[area])).filter((test) => !hasTest(folder, test));
if (absent.length > 0) console.log(`\nSkipped, since the folder lacks them: ${absent.length} files`);
if (values.failures) {
  for (const test of absent) console.log(`  ${test}`);
  for (const { test, passed, total, failures } of all.filter((result) => result.passed < result.total)) {
    console.log([`\n${test}: ${passed} of ${total}`, ...failures].join('\n  '));
  }
}

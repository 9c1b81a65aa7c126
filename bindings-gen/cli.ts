#!/usr/bin/env node
// txiki-bindgen. It exits with 1 for problems in its input or output, and with 2 for a wrong command line.
import path from 'node:path';
import { parseArgs } from 'node:util';
import manifest from '../package.json' with { type: 'json' };
import { generate } from './generate.ts';
import { scaffold } from './init/scaffold.ts';
import { formatProblems, UsageError } from './problems.ts';
import { moduleNameOf } from './read/syntax.ts';
import { watchAndRun } from './watch.ts';
import { depfileChanges, findChanges, writeChanges } from './write.ts';

const USAGE = `Usage: txiki-bindgen NAME.idl.ts... --out DIR [options]
       txiki-bindgen init [DIR]

Writes NAME.h, NAME.c and NAME.d.ts for each interface file; or, with init, a small host project to start from.

  --out DIR        where to write them; a file that has not changed is left alone
  --stubs          also write a compiling NAME_impl.c, if there is none
  --check          write nothing, and fail if a file is missing or out of date
  --watch          generate again whenever a source changes
  --depfile FILE   write a Make rule that lists every source that was read
  --prefix TEXT    put TEXT before every C name
  --version, --help`;

interface Options {
  files: string[];
  out: string;
  prefix: string;
  depfile: string | undefined;
  stubs: boolean;
  check: boolean;
  watch: boolean;
}

/** The options, the folder for init, or the text to print in place of a run. */
function parseOptions(): Options | { initFolder: string } | string {
  const flag = { type: 'boolean', default: false } as const;
  const text = { type: 'string' } as const;
  const { values, positionals: files } = parseArgs({
    allowPositionals: true,
    options: {
      out: text,
      prefix: text,
      depfile: text,
      stubs: flag,
      check: flag,
      watch: flag,
      version: flag,
      help: { ...flag, short: 'h' },
    },
  });
  const { out, prefix = '', depfile, stubs, check, watch } = values;
  if (values.help) return USAGE;
  if (values.version) return manifest.version;
  if (files[0] === 'init') {
    const hasOption = Object.values(values).some((value) => value !== false);
    if (files.length > 2 || hasOption) throw new UsageError('init takes one folder, and no options');
    return { initFolder: files[1] ?? '.' };
  }
  if (files.length === 0) throw new UsageError('no interface file was given');
  if (!out) throw new UsageError('--out DIR is required');
  if (!/^([A-Za-z_]\w*)?$/.test(prefix)) throw new UsageError(`--prefix "${prefix}" cannot start a C name`);
  if (check && watch) throw new UsageError('--check and --watch cannot be combined');
  return { files, out, prefix, depfile, stubs, check, watch };
}

function runOnce(options: Options): { isSuccess: boolean; inputs: string[] } {
  const { files, problems, inputs } = generate(options.files, options.prefix);
  if (problems.length > 0) {
    console.error(formatProblems(problems));
    return { isSuccess: false, inputs };
  }
  const wanted = files.filter((file) => options.stubs || !file.isStub);
  const changes = findChanges(wanted, options.out);
  if (options.check) {
    for (const change of changes) console.error(`${change.path} is missing or out of date`);
    return { isSuccess: changes.length === 0, inputs };
  }
  const target = path.join(options.out, files[0]?.name ?? '');
  writeChanges([...changes, ...(options.depfile ? depfileChanges(options.depfile, target, inputs) : [])]);
  if (options.watch) for (const change of changes) console.log(`Wrote ${change.path}`);
  return { isSuccess: true, inputs };
}

/** Errors of the file system name their cause and their path; anything else is a bug, and keeps its stack. */
function report(error: unknown): void {
  const isTooDeep = error instanceof RangeError && error.message.includes('call stack');
  if (!(isTooDeep || error instanceof UsageError || (error instanceof Error && 'syscall' in error))) throw error;
  const reason = isTooDeep ? 'the types refer to each other in a chain of many hundreds: shorten it' : error.message;
  console.error(`txiki-bindgen: ${reason}`);
}

function runAndReport(options: Options): { isSuccess: boolean; inputs: string[] } {
  try {
    return runOnce(options);
  } catch (error) {
    report(error);
    return { isSuccess: false, inputs: options.files };
  }
}

function init(folder: string): number {
  try {
    console.log(scaffold(folder));
    return 0;
  } catch (error) {
    report(error);
    return 1;
  }
}

function main(): number {
  let options: ReturnType<typeof parseOptions>;
  try {
    options = parseOptions();
  } catch (error) {
    console.error(`txiki-bindgen: ${(error as Error).message}\n\n${USAGE}`);
    return 2;
  }
  if (typeof options === 'string') {
    console.log(options);
    return 0;
  }
  if ('initFolder' in options) return init(options.initFolder);
  if (!options.watch) return runAndReport(options).isSuccess ? 0 : 1;
  const { files, out } = options;
  const typings = files.map((file) => path.resolve(out, `${moduleNameOf(file)}.d.ts`));
  watchAndRun(
    () => runAndReport(options).inputs,
    (file) => typings.includes(file),
  );
  return 0;
}

process.exitCode = main();

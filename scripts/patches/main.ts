// `npm run patches`: edits and refreshes the engine's patches. engine/patches/README.md shows how it is used.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { PINNED, readEngineVersion, type Series } from './series.ts';
import { resume, save, unpack } from './workspace.ts';

const ROOT = resolve(import.meta.dirname, '../..');

const USAGE = `Usage: npm run patches -- COMMAND

  refresh          Rewrite the patches with exact offsets. This is the default
  unpack FOLDER    Make FOLDER a git repository of the engine, with a commit for each patch
  continue FOLDER  Go on unpacking, once the hunks that failed have been applied by hand
  save FOLDER      Rewrite the patches from the commits in FOLDER

Options of refresh and unpack:
  --engine TREE    Work on the series for this quickjs-ng source tree, and not the pinned one
  --pinned TREE    Take this tree for the pinned engine, to try the series on it
  --patches FOLDER Take the patches from here, and not from engine/patches`;

interface Options {
  engine?: string | undefined;
  pinned?: string | undefined;
  patches?: string | undefined;
}

/** npm runs a script in the package's root, but the user's paths start where the command was typed. */
function fromUser(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

function chooseSeries(options: Options): { engine: string; series: Series } {
  if (options.engine && options.pinned) throw new Error('give --engine or --pinned, but not both');
  const tree = options.engine ?? options.pinned;
  const engine = tree ? fromUser(tree) : join(ROOT, 'node_modules/@scriptc/runtime/vendor/quickjs-ng');
  const version = readEngineVersion(engine);
  const folder = options.patches ? fromUser(options.patches) : join(ROOT, 'engine/patches');
  if (!existsSync(folder)) throw new Error(`${folder} does not exist`);
  const variant = options.engine ? version : PINNED;
  if (options.engine && !existsSync(join(folder, variant))) {
    throw new Error(
      `there is no series for quickjs-ng ${version}. To start one, make the folder ${join(folder, variant)}`,
    );
  }
  return { engine, series: { folder, variant } };
}

function saveAndReport(workspace: string): void {
  const changed = save(workspace);
  console.log(changed.length > 0 ? changed.map((name) => `Changed ${name}`).join('\n') : 'No patch changed.');
}

function refresh(options: Options): void {
  const { engine, series } = chooseSeries(options);
  // It stays when a patch fails, so that the maintainer can finish the patch there.
  const workspace = mkdtempSync(join(tmpdir(), 'txiki-patches-'));
  unpack(workspace, engine, series);
  saveAndReport(workspace);
  rmSync(workspace, { recursive: true });
}

function run(): void {
  const text = { type: 'string' } as const;
  const { values, positionals } = parseArgs({
    options: { engine: text, pinned: text, patches: text, help: { type: 'boolean', short: 'h' } },
    allowPositionals: true,
  });
  const [command = 'refresh', folder, ...extra] = positionals;
  const workspace = folder && extra.length === 0 ? fromUser(folder) : undefined;
  const hasOptions = Object.keys(values).length > 0;
  if (values.help) {
    console.log(USAGE);
  } else if (command === 'refresh' && !folder) {
    refresh(values);
  } else if (command === 'unpack' && workspace) {
    const { engine, series } = chooseSeries(values);
    unpack(workspace, engine, series);
    console.log(`Edit the commits in ${workspace}, and then run: npm run patches -- save ${workspace}`);
  } else if (command === 'continue' && workspace && !hasOptions) {
    resume(workspace);
    console.log(`Every patch is applied. To rewrite the files, run: npm run patches -- save ${workspace}`);
  } else if (command === 'save' && workspace && !hasOptions) {
    saveAndReport(workspace);
  } else {
    throw new Error(USAGE);
  }
}

try {
  run();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}

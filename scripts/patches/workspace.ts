// A workspace is a git repository in which to edit a series. The tag `base` is the engine as it comes, and each later
// commit is one patch, whose name is the commit's subject. `unpack` turns patches into commits, and `save` turns them back.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { dirname, join } from 'node:path';
import {
  applyHunks,
  formatHunks,
  type Hunk,
  type Misfit,
  makeHunks,
  parseHunks,
  splitLines,
  toChange,
} from './hunks.ts';
import { isPatchName, isShared, listPatches, PINNED, readPatch, type Series, sortPatches } from './series.ts';

interface State {
  series: Series;
  /** The series when it was unpacked. */
  names: string[];
  /** The patch that did not fit, which is half applied and not committed. */
  stoppedAt?: string;
}

interface Commit {
  id: string;
  name: string;
  body: string;
}

const STATE_FILE = '.git/patches.json';
const REJECTS_FILE = 'rejected.diff';

/** Runs git without the user's settings, which could change a diff, or the variables that a git hook would pass on. */
function git(workspace: string, ...args: string[]): string {
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' };
  const settings = ['user.name=libtxiki', 'user.email=', 'core.looseCompression=0', 'gc.auto=0'];
  const command = [...settings.flatMap((setting) => ['-c', setting]), ...args];
  return execFileSync('git', command, { cwd: workspace, env, encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe' });
}

function readState(workspace: string): State {
  const path = join(workspace, STATE_FILE);
  if (!existsSync(path)) throw new Error(`${workspace} was not made by "unpack"`);
  return JSON.parse(readFileSync(path, 'utf8'));
}

function writeState(workspace: string, state: State): void {
  writeFileSync(join(workspace, STATE_FILE), JSON.stringify(state));
}

function splitByFile(hunks: Hunk[]): [string, Hunk[]][] {
  const files = new Set(hunks.map((hunk) => hunk.file));
  return [...files].map((file) => [file, hunks.filter((hunk) => hunk.file === file)]);
}

function commitPatch(workspace: string, name: string): void {
  git(workspace, 'commit', '--quiet', '--all', '--allow-empty', '--message', name);
}

function describeMisfits(workspace: string, name: string, hunks: Hunk[], misfits: Misfit[]): string {
  const lines = misfits.map(({ hunk, matchCount }) => {
    const problem = matchCount === 0 ? 'fits nowhere' : `fits ${matchCount} places`;
    return `  hunk ${hunks.indexOf(hunk) + 1} of ${hunks.length} ${problem} in ${hunk.file}: ${hunk.heading}`;
  });
  return [
    `${name} does not apply:`,
    ...lines,
    `The other hunks are applied in ${workspace}, and these are in its ${REJECTS_FILE}.`,
    `Make their changes by hand, delete that file, and run: npm run patches -- continue ${workspace}`,
  ].join('\n');
}

function applyPatches(workspace: string, state: State, names: string[]): void {
  for (const name of names) {
    const { hunks } = readPatch(state.series, name);
    const misfits = splitByFile(hunks).flatMap(([file, ofFile]) => {
      const path = join(workspace, file);
      if (!existsSync(path)) return ofFile.map((hunk) => ({ hunk, matchCount: 0 }));
      const result = applyHunks(splitLines(readFileSync(path, 'utf8')), ofFile);
      writeFileSync(path, `${result.lines.join('\n')}\n`);
      return result.misfits;
    });
    if (misfits.length > 0) {
      writeFileSync(join(workspace, REJECTS_FILE), formatHunks(misfits.map(({ hunk }) => hunk)));
      writeState(workspace, { ...state, stoppedAt: name });
      throw new Error(describeMisfits(workspace, name, hunks, misfits));
    }
    commitPatch(workspace, name);
  }
  writeState(workspace, { series: state.series, names: state.names });
}

/** Copies `engine` to `workspace` and commits each patch. Throws at the first that does not fit. */
export function unpack(workspace: string, engine: string, series: Series): void {
  mkdirSync(workspace, { recursive: true });
  if (readdirSync(workspace).length > 0) throw new Error(`${workspace} is not empty`);
  for (const file of readdirSync(engine).filter((name) => /\.[ch]$/.test(name))) {
    writeFileSync(join(workspace, file), readFileSync(join(engine, file)));
  }
  git(workspace, 'init', '--quiet');
  git(workspace, 'add', '.');
  git(workspace, 'commit', '--quiet', '--message', 'The engine as it comes');
  git(workspace, 'tag', 'base');
  const names = listPatches(series);
  applyPatches(workspace, { series, names }, names);
}

/** Commits the patch at which `unpack` stopped, as the maintainer has finished it, and applies the rest. */
export function resume(workspace: string): void {
  const state = readState(workspace);
  if (!state.stoppedAt) throw new Error(`${workspace} already has every patch`);
  if (existsSync(join(workspace, REJECTS_FILE))) {
    throw new Error(`make the changes in ${join(workspace, REJECTS_FILE)} by hand, and then delete it`);
  }
  commitPatch(workspace, state.stoppedAt);
  applyPatches(workspace, state, state.names.slice(state.names.indexOf(state.stoppedAt) + 1));
}

function readCommits(workspace: string, series: Series): Commit[] {
  const records = git(workspace, 'log', '-z', '--reverse', '--format=%H%n%s%n%b', 'base..').split('\0');
  const commits = records.filter(Boolean).map((record) => {
    const [id = '', name = '', ...body] = record.split('\n');
    return { id, name, body: body.join('\n').trim() };
  });
  const names = commits.map(({ name }) => name);
  const sorted = sortPatches(names);
  names.forEach((name, index) => {
    if (name.startsWith('fixup! ')) throw new Error(`fold "${name}" in first: git rebase -i --autosquash base`);
    if (!isPatchName(series, name)) {
      throw new Error(`the subject "${name}" must be NN-name.patch or ${series.variant}/NN-name.patch`);
    }
    if (names.indexOf(name) !== index) throw new Error(`two commits are named ${name}`);
  });
  const misplaced = sorted.find((name, index) => name !== names[index]);
  if (misplaced) throw new Error(`the build applies patches in name order, so ${misplaced} must come earlier`);
  return commits;
}

function readLinesAt(workspace: string, revision: string, file: string): string[] {
  return splitLines(git(workspace, 'show', `${revision}:${file}`));
}

function diffCommit(workspace: string, { id, name }: Commit): Hunk[] {
  if (git(workspace, 'diff', '--name-only', '--diff-filter=m', `${id}^`, id)) {
    throw new Error(`${name} adds or removes a file, but the build only patches the files that the engine has`);
  }
  const bare = parseHunks(git(workspace, 'diff', '--unified=0', '--patience', `${id}^`, id));
  return splitByFile(bare).flatMap(([file, ofFile]) =>
    makeHunks(file, readLinesAt(workspace, `${id}^`, file), ofFile.map(toChange)),
  );
}

/** A shared patch keeps the pinned engine's offsets, so no other engine's workspace may rewrite it. */
function checkSharedIsUnedited(workspace: string, series: Series, { id, name }: Commit): void {
  const byFile = splitByFile(existsSync(join(series.folder, name)) ? readPatch(series, name).hunks : []);
  const changedFiles = git(workspace, 'diff', '--name-only', `${id}^`, id).split('\n').filter(Boolean);
  const isUnedited =
    changedFiles.length === byFile.length &&
    byFile.every(([file, hunks]) => {
      const { lines, misfits } = applyHunks(readLinesAt(workspace, `${id}^`, file), hunks);
      return misfits.length === 0 && lines.join('\n') === readLinesAt(workspace, id, file).join('\n');
    });
  if (!isUnedited) {
    throw new Error(
      `${name} is shared, and differs here. Change it in a workspace of the pinned engine, ` +
        `or move what differs to ${PINNED}/${name} and ${series.variant}/${name}`,
    );
  }
}

/** The new text of each patch that the workspace may write. One that was dropped, or changes nothing, has none. */
function renderPatches(workspace: string, { series, names }: State): Map<string, string | undefined> {
  const isOwn = (name: string) => series.variant === PINNED || !isShared(name);
  const texts = new Map<string, string | undefined>(names.filter(isOwn).map((name) => [name, undefined]));
  const commits = readCommits(workspace, series);
  const lost = names.find((name) => !isOwn(name) && !commits.some((commit) => commit.name === name));
  if (lost) throw new Error(`${lost} is shared. If this engine does not need it, move it to ${PINNED}/`);
  for (const commit of commits) {
    if (!isOwn(commit.name)) {
      checkSharedIsUnedited(workspace, series, commit);
      continue;
    }
    const isNew = !existsSync(join(series.folder, commit.name));
    const description = isNew ? commit.body : readPatch(series, commit.name).description;
    if (!description) throw new Error(`${commit.name} needs a description, which a new patch takes from its commit`);
    const hunks = diffCommit(workspace, commit);
    texts.set(commit.name, hunks.length > 0 ? `${description}\n\n${formatHunks(hunks)}` : undefined);
  }
  return texts;
}

/** Rewrites the patches from the commits, all or none, and returns the names of those that changed. */
export function save(workspace: string): string[] {
  const state = readState(workspace);
  if (state.stoppedAt) throw new Error(`${state.stoppedAt} is half applied: finish it, and run "continue"`);
  if (git(workspace, 'status', '--porcelain', '--untracked-files=no')) {
    throw new Error(`${workspace} has changes that are not committed`);
  }
  if (!git(workspace, 'branch', '--show-current')) throw new Error(`${workspace} is on no branch: finish the rebase`);
  const changed: string[] = [];
  for (const [name, text] of renderPatches(workspace, state)) {
    const path = join(state.series.folder, name);
    if (text === (existsSync(path) ? readFileSync(path, 'utf8') : undefined)) continue;
    changed.push(name);
    mkdirSync(dirname(path), { recursive: true });
    if (text === undefined) rmSync(path);
    else writeFileSync(path, text);
  }
  writeState(workspace, { ...state, names: readCommits(workspace, state.series).map(({ name }) => name) });
  return changed;
}

// txiki-bindgen init: writes a host project that builds against the library that the generator came with.
import { lstatSync } from 'node:fs';
import path from 'node:path';
import { UsageError } from '../problems.ts';
import { writeChanges } from '../write.ts';
import { findInNodeModules, type Library, locateLibrary } from './locate.ts';
import { C_FILE, cmakeLists, INTERFACE_FILE, SCRIPT } from './templates.ts';

function cmakeString(text: string): string {
  return `"${text.replace(/[\\"$;]/g, '\\$&')}"`;
}

function shellWord(text: string): string {
  return /^[\w./][\w./-]*$/.test(text) ? text : `'${path.resolve(text).replaceAll("'", "'\\''")}'`;
}

function findLibraryCommand(folder: string, library: Library | undefined): string {
  if (!library) return 'find_package(txiki REQUIRED)';
  if (!library.isSource) return `find_package(txiki REQUIRED HINTS ${cmakeString(library.root)})`;
  const root = findInNodeModules(folder) ? path.relative(folder, library.root) : library.root;
  return `add_subdirectory(${cmakeString(root)} libtxiki)`;
}

function tsconfig(folder: string, library: Library | undefined): string {
  // Without the npm package, the typings are named by their paths.
  const types = findInNodeModules(folder) ? undefined : library?.types;
  const compilerOptions = {
    target: 'esnext',
    module: 'preserve',
    lib: ['esnext'],
    types: types ? [] : ['libtxiki'],
    paths: types && { 'libtxiki/idl': [path.join(types, 'idl.d.ts')] },
    strict: true,
    checkJs: true,
    noEmit: true,
  };
  const files = types && [path.join(types, 'index.d.ts')];
  return `${JSON.stringify({ compilerOptions, files, include: ['*.js', '*.ts', 'build/bindings'] }, null, 2)}\n`;
}

/** Returns what to tell the user. It writes all the files or none. */
export function scaffold(givenFolder: string): string {
  const folder = path.resolve(givenFolder);
  const library = locateLibrary(folder);
  const files = {
    'CMakeLists.txt': cmakeLists(findLibraryCommand(folder, library)),
    'host.idl.ts': INTERFACE_FILE,
    'main.c': C_FILE,
    'main.js': SCRIPT,
    'tsconfig.json': tsconfig(folder, library),
  };
  const names = Object.keys(files);
  const taken = names.filter((name) => lstatSync(path.join(folder, name), { throwIfNoEntry: false }));
  if (taken.length > 0) {
    throw new UsageError(`${folder} already has ${taken.join(', ')}, so nothing was written: name a new folder`);
  }
  writeChanges(Object.entries(files).map(([name, text]) => ({ path: path.join(folder, name), text })));
  const enter = folder === process.cwd() ? '' : `  cd ${shellWord(givenFolder)}\n`;
  return `Wrote ${names.join(', ')}. To run it:\n\n${enter}  cmake -B build && cmake --build build && build/host`;
}

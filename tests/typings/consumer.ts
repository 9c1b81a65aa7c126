import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from 'ts-morph';
import { ROOT, scratchFolder } from '../support/project.ts';

/** A project that has installed libtxiki, and sees its types and no DOM. */
export function consumerProject(files) {
  const compilerOptions = { strict: true, target: 'esnext', module: 'preserve', lib: ['esnext'], types: ['libtxiki'] };
  const folder = scratchFolder({
    ...files,
    'package.json': '{"type": "module"}',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/libtxiki'));
  return { folder, project: new Project({ tsConfigFilePath: join(folder, 'tsconfig.json') }) };
}

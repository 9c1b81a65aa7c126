/** The runtime's TypeScript and interface files, reduced to declarations. */
import { join, relative } from 'node:path';
import { Project, type SourceFile, SymbolFlags } from 'ts-morph';
import { ENGINE_DIR } from '../embed/units.ts';

/** Exists only in memory. Beside engine/, so that packages resolve from it. */
const DECLARATIONS_DIR = join(ENGINE_DIR, '../engine-declarations');

export interface Declarations {
  /** The declarations of the source file at `path`. */
  of(path: string): SourceFile;
  /** Whether the language's own library has a type of that name. */
  isBuiltInType(name: string): boolean;
}

function declarationPath(sourcePath: string): string {
  return join(DECLARATIONS_DIR, relative(ENGINE_DIR, sourcePath)).replace(/(\.d)?\.ts$/, '.d.ts');
}

export function readDeclarations(): Declarations {
  const tsConfigFilePath = join(ENGINE_DIR, 'tsconfig.json');
  const sources = new Project({
    tsConfigFilePath,
    compilerOptions: { noEmit: false, declaration: true, emitDeclarationOnly: true, stripInternal: true },
  });
  const emitted = sources.emitToMemory({ emitOnlyDtsFiles: true });
  if (emitted.getDiagnostics().length > 0) {
    throw new Error(sources.formatDiagnosticsWithColorAndContext(emitted.getDiagnostics()));
  }

  const declarations = new Project({ tsConfigFilePath, skipAddingFilesFromTsConfig: true });
  for (const { filePath, text } of emitted.getFiles()) declarations.createSourceFile(declarationPath(filePath), text);
  return {
    of: (path) => declarations.getSourceFileOrThrow(declarationPath(path)),
    isBuiltInType: (name) =>
      declarations.getTypeChecker().resolveName(name, undefined, SymbolFlags.Type, false) !== undefined,
  };
}

// Loads interface files into the TypeScript compiler. It needs no tsconfig.json and no node_modules.
import { readFileSync, statSync } from 'node:fs';
import { Project, ts } from 'ts-morph';
import { BIGINT_NAMES, INTEGER_NAMES, type Problem } from '../model.ts';
import { UsageError } from '../problems.ts';

const BUILT_IN_FOLDER = '/txiki-bindgen-built-in';
const LARGEST_FILE = 16 * 1024 * 1024;

export const IDL_SPECIFIER = 'libtxiki/idl';

/** What each number type of `libtxiki/idl` is to scripts. */
export const IDL_NUMBERS = new Map<string, string>([
  ...[...INTEGER_NAMES, 'f32', 'f64'].map((name): [string, string] => [name, 'number']),
  ...BIGINT_NAMES.map((name): [string, string] => [name, 'bigint']),
]);

const SIGNAL_DECLARATION = 'interface AbortSignal { readonly aborted: boolean; readonly reason: unknown }';

/** The same types as types/idl.d.ts, which the installed generator cannot count on finding. */
function idlDeclarations(): string {
  const numbers = [...IDL_NUMBERS].map(
    ([name, base]) => `export type ${name} = ${base}${name === 'f64' ? '' : ` & { readonly __${name}?: never }`};`,
  );
  return [...numbers, `export ${SIGNAL_DECLARATION}`].join('\n');
}

/** The bytes 0x80 to 0x9f, which some versions of Node's TextDecoder read as Latin-1. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

function decode(file: string, bytes: Buffer): string {
  const encodings: Record<string, string> = { fffe: 'utf-16le', feff: 'utf-16be' };
  try {
    return new TextDecoder(encodings[bytes.toString('hex', 0, 2)] ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    console.warn(`txiki-bindgen: ${file} is not UTF-8, and is read as Windows-1252`);
    return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }
}

/** Text as people save it: with a byte order mark, as UTF-16 or Windows-1252, with any line ending. */
function readText(file: string): string {
  const stats = statSync(file);
  if (!stats.isFile()) throw new UsageError(`${file} is not a file`);
  if (stats.size > LARGEST_FILE) throw new UsageError(`${file} is larger than ${LARGEST_FILE / 1024 / 1024} MiB`);
  return decode(file, readFileSync(file)).replace(/\r\n?/g, '\n');
}

export function loadProgram(files: string[]): ts.Program {
  const project = new Project({
    compilerOptions: {
      target: ts.ScriptTarget.ESNext,
      lib: ['lib.esnext.d.ts'],
      module: ts.ModuleKind.Preserve,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      moduleDetection: ts.ModuleDetectionKind.Force,
      allowImportingTsExtensions: true,
      strict: true,
      skipLibCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      newLine: ts.NewLineKind.LineFeed,
      types: [],
      paths: { [IDL_SPECIFIER]: [`${BUILT_IN_FOLDER}/idl.d.ts`] },
    },
  });
  project.getFileSystem().readFileSync = readText;
  project.createSourceFile(`${BUILT_IN_FOLDER}/idl.d.ts`, idlDeclarations());
  project.createSourceFile(`${BUILT_IN_FOLDER}/globals.d.ts`, SIGNAL_DECLARATION);
  for (const file of files) project.createSourceFile(file, readText(file), { overwrite: true });
  return project.getProgram().compilerObject;
}

/** False for the compiler's library and the built-in declarations, which are not on disk. */
export function isUserFile(file: ts.SourceFile): boolean {
  return !file.fileName.startsWith(BUILT_IN_FOLDER) && !isLibraryFile(file);
}

export function isLibraryFile(file: ts.SourceFile): boolean {
  return /^\/node_modules\/typescript\/lib\/lib\..*\.d\.ts$/.test(file.fileName);
}

function toProblem(diagnostic: ts.Diagnostic, fallback: ts.SourceFile): Problem {
  const { fileName, text } = diagnostic.file ?? fallback;
  const start = diagnostic.start ?? 0;
  return {
    source: { path: fileName, text, start, end: start + (diagnostic.length ?? 0) },
    message: ts.flattenDiagnosticMessageText(diagnostic.messageText, ' '),
  };
}

export function syntaxProblems(program: ts.Program): Problem[] {
  const files = program.getSourceFiles().filter(isUserFile);
  return files.flatMap((file) => program.getSyntacticDiagnostics(file).map((each) => toProblem(each, file)));
}

export function typeProblems(program: ts.Program, file: ts.SourceFile): Problem[] {
  return program.getSemanticDiagnostics(file).map((each) => toProblem(each, file));
}

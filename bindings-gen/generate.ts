// From interface files to the text of the generated files. It writes nothing.
import path from 'node:path';
import { checkCollisions } from './check/collisions.ts';
import { checkFlow } from './check/flow.ts';
import { emitGlue } from './emit/glue.ts';
import { emitHeader, emitStubs } from './emit/header.ts';
import { checkNames, type Plan, planModule } from './emit/plan.ts';
import { emitTypings } from './emit/typings.ts';
import type { Problem } from './model.ts';
import { UsageError } from './problems.ts';
import { readModule } from './read/module.ts';
import { isUserFile, loadProgram, syntaxProblems, typeProblems } from './read/program.ts';
import { INTERFACE_SUFFIX, moduleNameOf } from './read/syntax.ts';

export interface OutputFile {
  name: string;
  text: string;
  /** A starting point for the user, never overwritten. */
  isStub?: boolean;
}

export interface Generation {
  /** Empty when there are problems. */
  files: OutputFile[];
  problems: Problem[];
  /** Every source file that was read. */
  inputs: string[];
}

function checkFileNames(files: string[]): void {
  const seen = new Map<string, string>();
  for (const file of files) {
    const name = moduleNameOf(file);
    if (!file.endsWith(INTERFACE_SUFFIX) || name === INTERFACE_SUFFIX) {
      throw new UsageError(`${file}: the name of an interface file must end in ${INTERFACE_SUFFIX}`);
    }
    if (seen.has(name)) throw new UsageError(`${seen.get(name)} and ${file} would both write ${name}.h`);
    seen.set(name, file);
  }
}

/** The compiler's own message says more than "could not be resolved" at the same place. */
function mergeProblems(fromCompiler: Problem[], own: Problem[]): Problem[] {
  const isExplained = ({ source }: Problem): boolean =>
    fromCompiler.some((other) => other.source.path === source.path && other.source.start === source.start);
  const hints = new Map(own.filter(isExplained).map((problem) => [problem.source.start, problem.hint]));
  const explained = fromCompiler.map((problem) => ({ ...problem, hint: hints.get(problem.source.start) }));
  return [...explained, ...own.filter((problem) => !isExplained(problem))];
}

/** Modules of one run are meant for one program: a_b.idl.ts and a.idl.ts could both define a_b_c. */
function checkAcrossModules(plans: Plan[]): Problem[] {
  return checkCollisions(plans.flatMap((plan) => [...plan.services, ...plan.implemented]));
}

export function generate(interfaceFiles: string[], prefix: string): Generation {
  const paths = [...new Set(interfaceFiles.map((file) => path.resolve(file)))];
  checkFileNames(paths);
  const program = loadProgram(paths);
  const sourceFiles = program.getSourceFiles().filter(isUserFile);
  const inputs = sourceFiles.map((file) => file.fileName).sort();
  const problems = syntaxProblems(program);
  if (problems.length > 0) return { files: [], problems, inputs };

  const entries = paths.flatMap((file) => program.getSourceFile(file) ?? []);
  const planned = entries.map((file) => {
    const { module, problems: unreadable } = readModule(program, file);
    problems.push(...mergeProblems(typeProblems(program, file), unreadable), ...checkFlow(module));
    const plan = planModule(module, prefix);
    problems.push(...checkNames(plan));
    return { file, plan };
  });
  if (problems.length === 0) problems.push(...checkAcrossModules(planned.map(({ plan }) => plan)));
  if (problems.length > 0) return { files: [], problems, inputs };

  const files = planned.flatMap(({ file, plan }): OutputFile[] => [
    { name: `${plan.module.name}.c`, text: emitGlue(plan) },
    { name: `${plan.module.name}.h`, text: emitHeader(plan) },
    { name: `${plan.module.name}.d.ts`, text: emitTypings(plan, program, file) },
    { name: `${plan.module.name}_impl.c`, text: emitStubs(plan), isStub: true },
  ]);
  return { files, problems, inputs };
}

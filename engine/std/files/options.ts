/** Options that scripts bring from Node and Deno. To ignore one could lose data, so it is honoured or refused. */
import type { AbortSignal } from '../../web/events/index.ts';

type Options = Record<string, unknown>;

/** For each option, the values that ask for what the function does anyway. */
type Harmless = Record<string, readonly unknown[]>;

const HARMLESS = {
  'tjs.readDir()': { encoding: ['utf8', 'utf-8'], recursive: [false], withFileTypes: [true] },
  'tjs.readFile()': { encoding: ['buffer'], flag: ['r', 'rs'] },
  'tjs.rename()': { overwrite: [true] },
  'tjs.stat()': { bigint: [false] },
  'tjs.writeFile()': { append: [false], create: [true], createNew: [false], flag: ['w', 'w+'], flush: [false] },
} satisfies Record<string, Harmless>;

/** Returns the options. A string stands for `encoding`, as in Node. A number is the index that `map()` passes. */
export function checkOptions(given: unknown, operation: keyof typeof HARMLESS): Options {
  const options = (typeof given === 'string' ? { encoding: given } : given) as Options | null;
  if (typeof options !== 'object' || options === null) return {};
  for (const [name, harmless] of Object.entries<readonly unknown[]>(HARMLESS[operation])) {
    const value = options[name] ?? undefined;
    if (value === undefined || harmless.includes(value)) continue;
    const shown = typeof value === 'string' ? `'${value}'` : String(value);
    throw new TypeError(`${operation}: the option ${name}: ${shown} is not supported`);
  }
  return options;
}

export function toSignal({ signal }: Options, operation: string): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined;
  const { toAbortSignal } = require('../../web/events/index.ts') as typeof import('../../web/events/index.ts');
  return toAbortSignal(signal, `${operation}: signal`);
}

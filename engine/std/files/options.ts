/** Options that scripts bring from Node and Deno. To ignore one could lose data, so it is honoured or refused. */
import type { WriteMethod } from '../../native/files.idl.ts';
import type { AbortSignal } from '../../web/events/index.ts';

type Options = Record<string, unknown>;

/** For each option, the values that the function can honour. */
type Supported = Record<string, readonly unknown[]>;

const SUPPORTED = {
  'tjs.readDir()': { encoding: ['utf8', 'utf-8'], recursive: [false], withFileTypes: [true] },
  'tjs.readFile()': { encoding: ['buffer'], flag: ['r', 'rs'] },
  'tjs.rename()': { overwrite: [true] },
  'tjs.stat()': { bigint: [false] },
  'tjs.writeFile()': { flag: ['w', 'w+', 'wx', 'wx+', 'a', 'a+', 'ax', 'ax+'] },
} satisfies Record<string, Supported>;

/** Returns the options. A string stands for `encoding`, as in Node. A number is the index that `map()` passes. */
export function checkOptions(given: unknown, operation: keyof typeof SUPPORTED): Options {
  const options = (typeof given === 'string' ? { encoding: given } : given) as Options | null;
  if (typeof options !== 'object' || options === null) return {};
  for (const [name, supported] of Object.entries<readonly unknown[]>(SUPPORTED[operation])) {
    const value = options[name] ?? undefined;
    if (value === undefined || supported.includes(value)) continue;
    const shown = typeof value === 'string' ? `'${value}'` : String(value);
    throw new TypeError(`${operation}: the option ${name}: ${shown} is not supported`);
  }
  return options;
}

export function toWriteMethod({ append, create, createNew, flag, flush }: Options, mode: number): WriteMethod {
  const letters = typeof flag === 'string' ? flag : '';
  const mustBeNew = !!createNew || letters.includes('x');
  return {
    mode,
    mayCreate: mustBeNew || !!(create ?? true),
    mayExist: !mustBeNew,
    appends: !!append || letters.includes('a'),
    flushes: !!flush,
  };
}

export function toSignal({ signal }: Options, operation: string): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined;
  const { toAbortSignal } = require('../../web/events/index.ts') as typeof import('../../web/events/index.ts');
  return toAbortSignal(signal, `${operation}: signal`);
}

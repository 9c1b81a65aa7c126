import { type Level, now, write } from '../../native/console.idl.ts';
import { format, show } from './format.ts';

/** Writes to the host's log. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o`, `%O`, `%j` and `%c`. */
export interface Console {
  /** Logs an error unless `condition` holds. */
  assert(condition?: unknown, ...data: unknown[]): void;
  /** Ends every open group. */
  clear(): void;
  /** Logs how often it has been called with `label`. */
  count(label?: string): void;
  countReset(label?: string): void;
  debug(...data: unknown[]): void;
  /** Shows a value, nested down to `depth` levels (default 2; null for all). */
  dir(item?: unknown, options?: { depth?: number | null }): void;
  dirxml(...data: unknown[]): void;
  error(...data: unknown[]): void;
  /** Indents what follows, until `groupEnd`. */
  group(...data: unknown[]): void;
  groupCollapsed(...data: unknown[]): void;
  groupEnd(): void;
  info(...data: unknown[]): void;
  /** Writes its arguments to the host's log, separated by spaces. */
  log(...data: unknown[]): void;
  /** Shows the properties of `data` as rows, and their properties, or only `columns`, as columns. */
  table(data?: unknown, columns?: string[]): void;
  /** Starts a stopwatch, which `timeLog` and `timeEnd` read. */
  time(label?: string): void;
  timeEnd(label?: string): void;
  timeLog(label?: string, ...data: unknown[]): void;
  /** Logs its arguments and the call stack. */
  trace(...data: unknown[]): void;
  warn(...data: unknown[]): void;
}

const INDENT = '  ';
const counts = new Map<string, number>();
const startTimes = new Map<string, number>();
let indent = '';

function print(level: Level, text: string): void {
  write(level, indent ? indent + text.replaceAll('\n', `\n${indent}`) : text);
}

function openGroup(data: unknown[]): void {
  if (data.length > 0) print('info', format(data));
  indent += INDENT;
}

function printElapsed(label: string, data: unknown[]): void {
  const start = startTimes.get(label);
  if (start === undefined) print('warn', `Timer '${label}' does not exist`);
  else print('info', format(['%s: %sms', label, (now() - start).toFixed(3), ...data]));
}

const methods: Console = {
  assert(condition: unknown = false, ...data: unknown[]): void {
    if (condition) return;
    if (typeof data[0] === 'string') data[0] = `Assertion failed: ${data[0]}`;
    else data.unshift('Assertion failed');
    print('error', format(data));
  },
  clear(): void {
    indent = '';
  },
  count(label: string = 'default'): void {
    const key = `${label}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    print('info', `${key}: ${count}`);
  },
  countReset(label: string = 'default'): void {
    const key = `${label}`;
    if (counts.has(key)) counts.set(key, 0);
    else print('warn', `Count for '${key}' does not exist`);
  },
  debug(...data: unknown[]): void {
    print('debug', format(data));
  },
  dir(item: unknown = undefined, options: { depth?: number | null } = {}): void {
    print('info', show(item, options?.depth === null ? Number.POSITIVE_INFINITY : options?.depth));
  },
  dirxml(...data: unknown[]): void {
    print('info', format(data));
  },
  error(...data: unknown[]): void {
    print('error', format(data));
  },
  group(...data: unknown[]): void {
    openGroup(data);
  },
  groupCollapsed(...data: unknown[]): void {
    openGroup(data);
  },
  groupEnd(): void {
    indent = indent.slice(INDENT.length);
  },
  info(...data: unknown[]): void {
    print('info', format(data));
  },
  log(...data: unknown[]): void {
    print('info', format(data));
  },
  table(data: unknown = undefined, columns: string[] | undefined = undefined): void {
    const { tabulate } = require('../inspect/index.ts') as typeof import('../inspect/index.ts');
    print('info', typeof data === 'object' && data !== null ? tabulate(data, columns) : format([data]));
  },
  time(label: string = 'default'): void {
    const key = `${label}`;
    if (startTimes.has(key)) print('warn', `Timer '${key}' already exists`);
    else startTimes.set(key, now());
  },
  timeEnd(label: string = 'default'): void {
    const key = `${label}`;
    printElapsed(key, []);
    startTimes.delete(key);
  },
  timeLog(label: string = 'default', ...data: unknown[]): void {
    printElapsed(`${label}`, data);
  },
  trace(...data: unknown[]): void {
    const callers = `${new Error().stack}`.trimEnd().split('\n').slice(1);
    print('error', [data.length > 0 ? `Trace: ${format(data)}` : 'Trace', ...callers].join('\n'));
  },
  warn(...data: unknown[]): void {
    print('warn', format(data));
  },
};

// The standard gives this one namespace an empty prototype of its own.
Object.setPrototypeOf(methods, {});
Object.defineProperty(methods, Symbol.toStringTag, { value: 'console', configurable: true });

/**
 * Writes to the host's log.
 * @global
 */
export const console: Console = methods;

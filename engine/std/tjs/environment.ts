/**
 * `tjs.env`. Changes lie over the process's variables and never reach them: setenv(3) can crash any other thread of the
 * host that is reading one.
 */
import { readVariable, variableNames } from '../../native/process.idl.ts';

type Environment = Record<string, string | undefined>;

/** Undefined for a variable that was deleted. */
const changes = new Map<string, string | undefined>();

/** What the language itself looks up on any object is no variable, and so needs no permission. */
function isName(key: string | symbol): key is string {
  return typeof key === 'string' && /^[^=\0]+$/.test(key) && !(key in {}) && key !== 'then' && key !== 'toJSON';
}

function read(name: string): string | undefined {
  const inherited = readVariable(name);
  return changes.has(name) ? changes.get(name) : inherited;
}

function change(key: string | symbol, value: string | undefined): boolean {
  if (!isName(key)) throw new TypeError(`tjs.env: '${String(key)}' cannot be the name of a variable`);
  readVariable(key); // for its permission check
  changes.set(key, value);
  return true;
}

function names(): string[] {
  const all = new Set([...variableNames(), ...changes.keys()]);
  return [...all].filter((name) => isName(name) && (!changes.has(name) || changes.get(name) !== undefined));
}

export function createEnvironment(): Environment {
  const shown = (): Environment => Object.fromEntries(names().map((name) => [name, read(name)]));
  return new Proxy<Environment>(
    { [Symbol.for('nodejs.util.inspect.custom')]: shown },
    {
      get: (target, key) => (isName(key) ? read(key) : Reflect.get(target, key)),
      has: (target, key) => (isName(key) ? read(key) !== undefined : key in target),
      set: (_, key, value: unknown) => change(key, value === undefined ? undefined : `${value}`),
      deleteProperty: (_, key) => !isName(key) || change(key, undefined),
      defineProperty: (_, key, { value, configurable }) =>
        value !== undefined && configurable !== false && change(key, `${value}`),
      ownKeys: names,
      getOwnPropertyDescriptor(_, key) {
        const value = isName(key) ? read(key) : undefined;
        return value === undefined ? undefined : { value, writable: true, enumerable: true, configurable: true };
      },
      preventExtensions: () => false,
    },
  );
}

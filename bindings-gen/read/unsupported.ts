// What to tell someone who wrote a type that has no C form.
import { ts } from 'ts-morph';
import type { Type } from '../model.ts';
import { hasFlag, libraryNameOf } from './classify.ts';
import type { Reader, Site } from './reader.ts';

const RAW_VALUE = 'or `unknown` to get the raw JSValue';

const LIBRARY_HINTS: [names: RegExp, hint: string][] = [
  [/^Date$/, 'use a `number` of milliseconds'],
  [/^(Readonly|Weak)?Map$/, 'use `Record<string, T>` or an array of `[key, value]` tuples'],
  [/^(Readonly|Weak)?Set$/, 'use an array'],
  [/^RegExp$/, 'use a `string` with its source'],
  [/Error$/, 'fail the call with TJS_Fail(), or use a struct such as `{ message: string }`'],
  [/^Function$/, 'write its signature, such as `(value: number) => void`'],
  [/^Promise(Like)?$/, 'a `Promise<T>` can only be the whole result of a function or method; use a callback here'],
  [/^Async/, 'declare a method `next(): Promise<T | undefined>`, and iterate in a script'],
  [/Itera|^Generator$/, 'an iterator can only be the whole result of a synchronous function or method; use an array'],
  [/^(String|Number|Boolean)$/, 'write the primitive type, in lower case'],
  [/^ArrayLike$/, 'use an array'],
  [/^SharedArrayBuffer$|^Float16Array$/, 'use `ArrayBufferView`, which accepts any view'],
];

const FLAG_HINTS: [flags: ts.TypeFlags, hint: string][] = [
  [ts.TypeFlags.Any, `write the real type, ${RAW_VALUE}`],
  [ts.TypeFlags.BigIntLike, "use `i64` or `u64` from 'libtxiki/idl'"],
  [ts.TypeFlags.ESSymbolLike, `use a \`string\`, ${RAW_VALUE}`],
  [ts.TypeFlags.Never, 'no value has this type; for a function that always throws, write `void`'],
  [ts.TypeFlags.TypeParameter, `C has no generics: write one declaration for each type, ${RAW_VALUE}`],
  [ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping, 'use `string`, and check its form in C'],
  [ts.TypeFlags.Enum, 'give each member a constant value'],
  [ts.TypeFlags.Intersection, 'intersect only interfaces that hold data, or declare one interface'],
];

function hintFor(type: ts.Type): string {
  const name = libraryNameOf(type) ?? '';
  return (
    LIBRARY_HINTS.find(([names]) => names.test(name))?.[1] ??
    FLAG_HINTS.find(([flags]) => hasFlag(type, flags))?.[1] ??
    `declare an interface with its fields, use \`Record<string, T>\`, ${RAW_VALUE}`
  );
}

export function reportUnsupported(reader: Reader, type: ts.Type, site: Site, hint = hintFor(type)): Type {
  const node = reader.narrow(site.node, type);
  if (hasFlag(type, ts.TypeFlags.Any) && type !== reader.checker.getAnyType()) {
    return reader.report(node, 'this type could not be resolved', 'declare or import it; there is no DOM library');
  }
  return reader.report(node, `\`${reader.checker.typeToString(type)}\` has no C form`, hint);
}

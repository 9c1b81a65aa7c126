// Names that differ in TypeScript can be the same in C.
import type { Field, Problem, Source } from '../model.ts';
import { formatPosition } from '../problems.ts';
import { isReserved } from '../spelling.ts';

export interface Claim {
  name: string;
  source: Source;
}

const HINT =
  'rename one, give a function or field another C name with `@cname NAME`, give an inline type a name, ' +
  'or turn a union of literals into an enum';

/** Checks the names of one C scope. */
export function checkCollisions(claims: Claim[]): Problem[] {
  const holders = new Map<string, Source>();
  const problems: Problem[] = [];
  for (const { name, source } of claims) {
    const holder = holders.get(name);
    if (holder) {
      problems.push({ source, message: `the C name ${name} is also taken at ${formatPosition(holder)}`, hint: HINT });
    } else if (isReserved(name)) {
      problems.push({ source, message: `the C name ${name} is reserved`, hint: 'rename it, or use `@cname NAME`' });
    }
    holders.set(name, holder ?? source);
  }
  return problems;
}

export function checkFieldCollisions(fields: Field[]): Problem[] {
  return checkCollisions(fields.map((field) => ({ name: field.cName, source: field.source })));
}

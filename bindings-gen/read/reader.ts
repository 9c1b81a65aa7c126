// The state of reading one interface file.
import { ts } from 'ts-morph';
import type { Alias, Problem, Type } from '../model.ts';
import { isIdentifier, isReserved, memberSpelling } from '../spelling.ts';
import { TypeFactory, VOID } from '../type-graph.ts';
import { cNameTag, nameNodeOf, sourceOf } from './syntax.ts';

/** Where a type is used. */
export interface Site {
  /** What it is called if it has no name of its own. */
  name: string;
  /** The nearest syntax that the user wrote. */
  node: ts.Node;
}

export class Reader {
  readonly checker: ts.TypeChecker;
  readonly file: ts.SourceFile;
  readonly factory = new TypeFactory();
  readonly problems: Problem[] = [];
  readonly aliases = new Map<ts.Symbol, Alias>();
  /** By key(). A type is entered before its parts are read, which is what ends a recursion. */
  readonly known = new Map<string, Type>();
  /** The generic types that are being expanded. */
  readonly expanding: ts.Symbol[] = [];
  readonly endless = new Set<ts.Symbol>();
  readonly #ids = new Map<object, number>();

  constructor(program: ts.Program, file: ts.SourceFile) {
    this.checker = program.getTypeChecker();
    this.file = file;
  }

  key(...parts: object[]): string {
    for (const part of parts) {
      if (!this.#ids.has(part)) this.#ids.set(part, this.#ids.size);
    }
    return parts.map((part) => this.#ids.get(part)).join();
  }

  remember<T extends Type>(key: string, type: T): T {
    this.known.set(key, type);
    return type;
  }

  /** Returns a stand-in, so that reading goes on and finds the other problems. */
  report(node: ts.Node, message: string, hint: string): Type {
    this.problems.push({ source: sourceOf(node), message, hint });
    return VOID;
  }

  /** The part of `node` that spells `type`, or else `node`. */
  narrow(node: ts.Node, type: ts.Type): ts.Node {
    const search = (candidate: ts.Node): ts.Node | undefined =>
      ts.isTypeNode(candidate) && this.checker.getTypeFromTypeNode(candidate) === type
        ? candidate
        : ts.forEachChild(candidate, search);
    return search(node) ?? node;
  }

  /** What `@cname` says, if the declaration has that tag. */
  chosenName(declaration: ts.Node | undefined): string | undefined {
    const name = declaration && cNameTag(declaration);
    if (!declaration || name === undefined || isIdentifier(name)) return name;
    this.report(nameNodeOf(declaration), `@cname "${name}" is not a C name`, 'use letters, digits and underscores');
    return undefined;
  }

  memberName(name: string, declaration: ts.Node | undefined): string {
    const chosen = this.chosenName(declaration);
    return chosen && isReserved(chosen) ? `${chosen}_` : (chosen ?? memberSpelling(name));
  }
}

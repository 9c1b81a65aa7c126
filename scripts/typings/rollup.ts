/** Gathers some declarations, and all that they mention, into one module. */
import { Node, type SourceFile, type Statement, SyntaxKind, type Symbol as TsSymbol } from 'ts-morph';

export interface Entity {
  /** Unique in the rolled-up module. */
  name: string;
  statements: Statement[];
}

interface Edit {
  start: number;
  end: number;
  text: string;
}

function resolveAlias(symbol: TsSymbol): TsSymbol {
  return symbol.getAliasedSymbol() ?? symbol;
}

function topLevelStatement(declaration: Node): Statement | undefined {
  const statement = Node.isVariableDeclaration(declaration) ? declaration.getVariableStatement() : declaration;
  return Node.isStatement(statement) && Node.isSourceFile(statement.getParent()) ? statement : undefined;
}

function packageOf(file: SourceFile): string | undefined {
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(file.getFilePath())?.[1];
}

/** A doc comment for users: without the tags that only steer the build. */
export function docOf(statement: Statement): string {
  const doc = Node.isJSDocable(statement) ? statement.getJsDocs().at(-1)?.getText() : undefined;
  return doc && !doc.includes('@module') ? `${doc.replace(/\n\s*\* @global(?=\n)| @global\b/g, '')}\n` : '';
}

function isGlobal(statement: Statement): boolean {
  return Node.isJSDocable(statement) && statement.getJsDocs().some((doc) => /@global\b/.test(doc.getText()));
}

export class Rollup {
  readonly #entities = new Map<TsSymbol, Entity>();
  readonly #names = new Set<string>();
  /** Dependencies' types are imported, never copied. */
  readonly #packageAliases = new Map<string, string>();
  readonly #texts = new Map<Entity, string>();

  add(exported: TsSymbol): Entity {
    const symbol = resolveAlias(exported);
    let entity = this.#entities.get(symbol);
    if (!entity) {
      const statements = symbol.getDeclarations().flatMap((declaration) => topLevelStatement(declaration) ?? []);
      const declaredName = symbol.getDeclarations()[0].getFirstChildByKind(SyntaxKind.Identifier)?.getText();
      entity = { name: this.#uniqueName(declaredName ?? 'Default'), statements };
      this.#entities.set(symbol, entity);
    }
    return entity;
  }

  /** Follows every mention, and returns all the entities that were reached. */
  complete(): Entity[] {
    for (const entity of this.#entities.values()) {
      if (this.#texts.has(entity)) continue;
      this.#texts.set(entity, entity.statements.map((statement) => this.#print(statement)).join('\n'));
    }
    return [...this.#entities.values()];
  }

  text(): string {
    const entities = this.complete().sort((a, b) => (a.name < b.name ? -1 : 1));
    const imports = [...this.#packageAliases].map(([name, alias]) => `import type * as ${alias} from '${name}';`);
    return [...imports, ...entities.map((entity) => this.#texts.get(entity))].join('\n\n');
  }

  #uniqueName(wanted: string): string {
    let name = wanted;
    for (let number = 2; this.#names.has(name); number++) name = `${wanted}${number}`;
    this.#names.add(name);
    return name;
  }

  #packageAlias(name: string): string {
    const alias = this.#packageAliases.get(name) ?? this.#uniqueName(name.replace(/\W+/g, '_'));
    this.#packageAliases.set(name, alias);
    return alias;
  }

  /** What a name becomes in the rolled-up module, or undefined if it stays: a member, a parameter, a built-in. */
  #rename(name: Node): string | undefined {
    const found = name.getSymbol();
    const symbol = found && resolveAlias(found);
    const declaration = symbol?.getDeclarations()[0];
    if (!symbol || !declaration || !topLevelStatement(declaration)) return undefined;
    const file = declaration.getSourceFile();
    if (!file.getSymbol()) return undefined;
    const dependency = packageOf(file);
    if (!dependency) return this.add(symbol).name;
    const exported = file.getExportSymbols().find((candidate) => resolveAlias(candidate) === symbol);
    return `${this.#packageAlias(dependency)}.${(exported ?? symbol).getName()}`;
  }

  #editFor(node: Node): Edit | undefined {
    const qualifier = Node.isImportTypeNode(node) ? node.getQualifier() : undefined;
    if (qualifier) {
      const prefix = node.getText().startsWith('typeof') ? 'typeof ' : '';
      return { start: node.getStart(), end: qualifier.getEnd(), text: prefix + this.#rename(qualifier) };
    }
    const isName = Node.isIdentifier(node) || Node.isQualifiedName(node) || Node.isPropertyAccessExpression(node);
    const text = isName ? this.#rename(node) : undefined;
    return text === undefined ? undefined : { start: node.getStart(), end: node.getEnd(), text };
  }

  #print(statement: Statement): string {
    const source = statement.getSourceFile().getFullText();
    let position = statement.getStart();
    let text = '';
    statement.forEachDescendant((node) => {
      const edit = node.getStart() >= position ? this.#editFor(node) : undefined;
      if (edit) {
        text += source.slice(position, edit.start) + edit.text;
        position = edit.end;
      }
    });
    text += source.slice(position, statement.getEnd());
    // A global stands for the standard's class, so another implementation's instances must stay assignable to it.
    if (isGlobal(statement)) text = text.replace(/^ *#private;\n/m, '');
    const bare = text.replace(/^(export |default |declare )+/, '');
    return `${docOf(statement)}export ${/^(interface|type) /.test(bare) ? '' : 'declare '}${bare}`;
  }
}

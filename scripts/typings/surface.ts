/** Declares the globals and the `tjs:` modules, as aliases of the rolled-up module's exports. */
import { Node } from 'ts-morph';
import { docOf, type Entity } from './rollup.ts';

const RUNTIME = "import('./runtime.js')";

export function isValue({ statements }: Entity): boolean {
  return statements.some(
    (statement) => !Node.isInterfaceDeclaration(statement) && !Node.isTypeAliasDeclaration(statement),
  );
}

function docs({ statements }: Entity): string {
  return statements.map(docOf).find((doc) => doc !== '') ?? '';
}

function typeAlias(name: string, entity: Entity): string[] {
  const declaration = entity.statements.find(
    (statement) =>
      Node.isClassDeclaration(statement) ||
      Node.isInterfaceDeclaration(statement) ||
      Node.isTypeAliasDeclaration(statement),
  );
  if (!Node.isTypeParametered(declaration)) return [];
  const parameters = declaration.getTypeParameters();
  const inBrackets = (items: string[]): string => (items.length > 0 ? `<${items.join(', ')}>` : '');
  const declared = inBrackets(parameters.map((parameter) => parameter.getText()));
  const passed = inBrackets(parameters.map((parameter) => parameter.getName()));
  return [`${docs(entity)}type ${name}${declared} = ${RUNTIME}.${entity.name}${passed};`];
}

function aliases(name: string, entity: Entity, keyword: string): string[] {
  const value = isValue(entity) ? [`${docs(entity)}${keyword} ${name}: typeof ${RUNTIME}.${entity.name};`] : [];
  return [...value, ...typeAlias(name, entity)];
}

export function declareGlobal(name: string, entity: Entity): string {
  return aliases(name, entity, 'declare var').join('\n');
}

export function declareModule(specifier: string, exports: Map<string, Entity>): string {
  // Local names first and one export list after, since `default` can be exported but not declared.
  const localName = (name: string): string => (name === 'default' ? 'defaultExport' : name);
  const declarations = [...exports].flatMap(([name, entity]) => aliases(localName(name), entity, 'const'));
  const list = [...exports.keys()].map((name) => (localName(name) === name ? name : `${localName(name)} as ${name}`));
  const body = [...declarations, `export { ${list.join(', ')} };`].join('\n');
  return `declare module '${specifier}' {\n${body.replace(/^/gm, '  ')}\n}`;
}

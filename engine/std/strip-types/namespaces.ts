import type { Token } from 'sucrase/dist/esm/TokenProcessor.js';

const NAMESPACE_KEYWORDS = new Set(['namespace', 'module', 'global']);
const VALUE_KEYWORDS = new Set(['abstract', 'async', 'class', 'const', 'enum', 'function', 'let', 'var']);

/** Sucrase takes every namespace for a type and drops it. One that exports values must not vanish silently. */
export function refuseValueNamespaces(code: string, tokens: Token[]): void {
  if (!code.includes('namespace')) return;
  const text = (index: number): string => (tokens[index] ? code.slice(tokens[index].start, tokens[index].end) : '');
  let outermost: number | undefined;
  let depth = 0;
  for (let index = 0; index < tokens.length; index++) {
    const word = tokens[index].isType ? text(index) : '';
    if (word === '{' || word === '${') depth++;
    else if (word === '}' && depth > 0) outermost = --depth === 0 ? undefined : outermost;
    else if (depth === 0 && NAMESPACE_KEYWORDS.has(word)) outermost = index;
    else if (word === 'export' && depth > 0 && outermost !== undefined && VALUE_KEYWORDS.has(text(index + 1))) {
      if (text(outermost) !== 'namespace' || text(outermost - 1) === 'declare') continue;
      const error = new SyntaxError('a namespace that exports values is not supported; use a module or an object');
      throw Object.assign(error, { pos: tokens[outermost].start });
    }
  }
}

/**
 * Finds the code blocks of a page. What a block needs is written where readers do not see it:
 *
 * - `<!-- given: CODE -->` directly above it declares the names that a fragment uses. `runtime` is always there.
 * - `file=NAME` after its language saves it in the page's folder, for later blocks. So does a first line `// NAME`.
 * - `run` after its language runs a script or commands, which are otherwise only checked. They may use loopback alone.
 * - `<!-- file NAME: TEXT -->` anywhere saves a file that the page does not show.
 */
const BLOCK = /(?:<!-- given:((?:(?!-->)[\s\S])*)-->\s*)?^( *)```(.*)\n([\s\S]*?)^\2```$/gm;
const HIDDEN_FILE = /<!-- file (\S+):\s([\s\S]*?)-->/g;

export function findBlocks(page) {
  return [...page.matchAll(BLOCK)].map((match) => {
    const [whole, given = '', indent, info, indented] = match;
    const [language, ...words] = info.split(' ');
    const code = indented.replaceAll(new RegExp(`^${indent}`, 'gm'), '');
    return {
      language,
      code,
      given: `${given}\n`,
      line: page.slice(0, match.index + whole.indexOf('```')).split('\n').length,
      isRun: words.includes('run'),
      file: words.find((word) => word.startsWith('file='))?.slice(5) ?? /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1],
    };
  });
}

export function findHiddenFiles(page) {
  return Object.fromEntries([...page.matchAll(HIDDEN_FILE)].map(([, name, text]) => [name, text]));
}

const DIRECTIVE = /^#.*\n/gm;
const DEFINITION = /^(?:typedef .*|(?:struct|class) .*|\w[^=\n(]*[ *&][\w:]+\([^;{]*\)(?: try)?) \{\n[\s\S]*?^\}.*\n/gm;

/** A C or C++ fragment as a whole file: its definitions at the top, and its statements in a function. */
export function asTranslationUnit({ given, code }) {
  const definitions = code.match(DEFINITION) ?? [];
  const rest = code.replaceAll(DEFINITION, '');
  const includes = ['poll.h', 'stdio.h', 'stdlib.h', 'string.h', 'txiki/bindings.h'].map(
    (name) => `#include <${name}>`,
  );
  const context = /\bruntime;/.test(given) ? given : `extern TJSRuntime *runtime;\n${given}`;
  const statements = `void fragment(void) {\n${rest.replaceAll(DIRECTIVE, '')}}\n`;
  return [...includes, ...(rest.match(DIRECTIVE) ?? []), context, ...definitions, statements].join('\n');
}

/** Turns TypeScript into JavaScript for the module loader, so that errors still point at the right place. */
import { transform } from 'sucrase';
import TokenProcessor from 'sucrase/dist/esm/TokenProcessor.js';
import { refuseValueNamespaces } from './namespaces.ts';

/** Sucrase would close the gap that a type leaves. Blanks in its place keep columns as well as lines. */
function blankOutToken(this: TokenProcessor): void {
  this.replaceToken(this.currentTokenCode().replace(/./gu, ' '));
}

TokenProcessor.prototype.removeToken = blankOutToken;
TokenProcessor.prototype.removeInitialToken = blankOutToken;

const { finish } = TokenProcessor.prototype;
TokenProcessor.prototype.finish = function (this: TokenProcessor): unknown {
  refuseValueNamespaces(this.code, this.tokens);
  return finish.call(this);
};

/** Gives Sucrase's error the form of the engine's own. */
function toSyntaxError(error: unknown, source: string, name: string): unknown {
  if (!(error instanceof SyntaxError) || !('pos' in error) || typeof error.pos !== 'number') return error;
  const lines = source.slice(0, error.pos).split('\n');
  const column = [...lines[lines.length - 1]].length + 1;
  const converted = new SyntaxError(error.message.replace(/ \(\d+:\d+\)$/, ''));
  converted.stack = `    at ${name}:${lines.length}:${column}\n`;
  return converted;
}

export function stripTypes(source: string, name: string): string {
  try {
    return transform(source, { transforms: ['typescript'], disableESTransforms: true }).code;
  } catch (error) {
    throw toSyntaxError(error, source, name);
  }
}

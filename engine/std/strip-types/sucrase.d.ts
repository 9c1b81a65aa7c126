/** The part of Sucrase's pinned version that this unit adjusts. The package has no types at this path. */
declare module 'sucrase/dist/esm/TokenProcessor.js' {
  export interface Token {
    start: number;
    end: number;
    isType: boolean;
  }

  export default class TokenProcessor {
    code: string;
    tokens: Token[];
    currentTokenCode(): string;
    replaceToken(code: string): void;
    removeToken(): void;
    removeInitialToken(): void;
    finish(): unknown;
  }
}

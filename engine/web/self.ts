/** The global object. @global */
export const self: typeof globalThis = globalThis;

/** A handler's error is the business of one client, so it is logged rather than allowed to end the run. */
export function logError(source: string, error: unknown): void {
  const { console } = require('../../web/console/index.ts') as typeof import('../../web/console/index.ts');
  console.error('tjs.serve: %s:', source, error);
}

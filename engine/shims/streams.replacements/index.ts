/**
 * The helpers that web-streams-polyfill runs for every chunk, written for an interpreter: nothing inlines a call there,
 * and a promise costs as much as a dozen calls. Each does what the package's own does, unless its comment says otherwise.
 * scripts/embed/replacements.ts puts them in place.
 *
 * The tags name declarations of the package's dist/ponyfill.mjs. To update the package, find each again in that file.
 * @package web-streams-polyfill 4.5.1
 */
export * from './brands.ts';
export * from './iterator.ts';
export * from './promises.ts';
export * from './queues.ts';
export * from './reading.ts';

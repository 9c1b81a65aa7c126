/** Values as readable text. */
export { type InspectOptions, inspect } from './inspector.ts';
export { tabulate } from './table.ts';

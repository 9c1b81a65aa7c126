/** @module tjs:sqlite */
export { Database, type DatabaseOptions, type Transaction } from './database.ts';
export type { Parameter, StatementParameters } from './parameters.ts';
export { type Row, Statement, type Value } from './statement.ts';

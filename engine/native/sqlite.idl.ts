/** @module tjs:native/sqlite */
import type { i64 } from 'libtxiki/idl';

export type Value = number | i64 | string | Uint8Array;

export type Row = (Value | null)[];

export type Mode = 'read' | 'write' | 'create';

export type RowVisitor = (row: Row) => void;

export type Body = () => void;

export declare class Connection {
  constructor(name: string, mode: Mode);
  readonly inTransaction: boolean;
  exec(sql: string): void;
  /** The query does not keep its connection from being collected. */
  prepare(sql: string): Query;
  /**
   * Runs `body` in a transaction, or in a savepoint when one is open. Native, since it must also roll back after a
   * deadline or an interrupt, when no `catch` runs.
   */
  transact(begin: string, body: Body): void;
  close(): void;
}

export declare class Query {
  private constructor();
  /** One for each parameter: its name with the prefix, or '' for a plain `?`. */
  readonly parameterNames: string[];
  /** May change with the schema, so read it after the first row. */
  readonly columnNames: string[];
  run(parameters: Row, visit?: RowVisitor): void;
  close(): void;
}

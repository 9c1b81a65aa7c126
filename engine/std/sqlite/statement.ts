import type { Connection, Query } from '../../native/sqlite.idl.ts';
import { arrangeParameters, type StatementParameters } from './parameters.ts';

/** An integer is a bigint only where a number could not hold it. */
export type Value = null | number | bigint | string | Uint8Array;

export type Row = Record<string, Value>;

/** A compiled statement, from `Database.prepare()`. */
export class Statement<Result = Row> {
  /** Keeps the connection open for as long as the statement can be reached. */
  readonly #handles: { connection: Connection; query: Query };
  readonly #parameterNames: string[];
  readonly #sql: string;

  /** @internal */
  constructor(connection: Connection, sql: string) {
    this.#handles = { connection, query: connection.prepare(sql) };
    this.#parameterNames = this.#handles.query.parameterNames;
    this.#sql = sql;
  }

  /** Runs it, and drops its rows. Parameters come one by one, in an array, or by name in an object. */
  run(...parameters: StatementParameters): void {
    this.#handles.query.run(arrangeParameters(this.#parameterNames, parameters));
  }

  /** Runs it, and returns an object for each row. */
  all(...parameters: StatementParameters): Result[] {
    const { query } = this.#handles;
    const rows: Row[] = [];
    let columns: string[] = [];
    let blank: Row | undefined;
    query.run(arrangeParameters(this.#parameterNames, parameters), (values) => {
      if (!blank) {
        columns = query.columnNames;
        // Copying own properties first makes a column named __proto__ an ordinary one.
        blank = Object.fromEntries(columns.map((column) => [column, null]));
      }
      const row = { ...blank };
      for (let i = 0; i < columns.length; i++) row[columns[i]] = values[i];
      rows.push(row);
    });
    return rows as Result[];
  }

  /** Frees it now, rather than when it is collected. Finalizing twice is harmless. */
  finalize(): void {
    this.#handles.query.close();
  }

  [Symbol.dispose](): void {
    this.#handles.query.close();
  }

  /** Its SQL. */
  toString(): string {
    return this.#sql;
  }
}

import { Connection } from '../../native/sqlite.idl.ts';
import { toOptions, toPath, typeName } from '../arguments.ts';
import { type Row, Statement } from './statement.ts';

export interface DatabaseOptions {
  /** Whether a missing file is made. Default: true. */
  create?: boolean;
  /** Needs no permission to write. Default: false. */
  readOnly?: boolean;
}

/** A function that runs inside a transaction. Its members differ in when they take their locks. */
export type Transaction<Body> = Body & { deferred: Body; immediate: Body; exclusive: Body };

function checkSql(sql: unknown, place: string): asserts sql is string {
  if (typeof sql !== 'string') throw new TypeError(`${place}: sql must be a string, got ${typeName(sql)}`);
}

/** A connection to an SQLite database. Every method is synchronous. */
export class Database {
  readonly #connection: Connection;

  /** `name` is a path, `':memory:'`, or one of SQLite's `file:` URIs. */
  constructor(name: string | { href: string } = ':memory:', options?: DatabaseOptions) {
    const { create = true, readOnly = false } = toOptions(options, 'Database()');
    const writeMode = create ? 'create' : 'write';
    this.#connection = new Connection(toPath(name, 'Database(): name'), readOnly ? 'read' : writeMode);
  }

  /** Whether a transaction is open. */
  get inTransaction(): boolean {
    return this.#connection.inTransaction;
  }

  /** Runs any number of statements, and drops their rows. */
  exec(sql: string): void {
    checkSql(sql, 'Database.exec()');
    this.#connection.exec(sql);
  }

  /** Compiles one statement, to run many times. */
  prepare<Result = Row>(sql: string): Statement<Result> {
    checkSql(sql, 'Database.prepare()');
    return new Statement(this.#connection, sql);
  }

  /**
   * Wraps `body` so that each call commits when it returns and rolls back when it throws. Inside another transaction it
   * is a savepoint. `body` must be synchronous.
   */
  transaction<Body extends (...args: never[]) => unknown>(body: Body): Transaction<Body> {
    if (typeof body !== 'function') {
      throw new TypeError(`Database.transaction(): fn must be a function, got ${typeName(body)}`);
    }
    const connection = this.#connection;
    const beginningWith = (begin: string): Body =>
      function transaction(this: unknown, ...args: never[]): unknown {
        let result: unknown;
        connection.transact(begin, () => {
          result = Reflect.apply(body, this, args);
          if (result instanceof Promise)
            throw new TypeError('a transaction must be synchronous, but fn gave a promise');
        });
        return result;
      } as Body;
    return Object.assign(beginningWith('BEGIN'), {
      deferred: beginningWith('BEGIN DEFERRED'),
      immediate: beginningWith('BEGIN IMMEDIATE'),
      exclusive: beginningWith('BEGIN EXCLUSIVE'),
    });
  }

  /** Finalizes its statements and rolls back an open transaction. Closing twice is harmless. */
  close(): void {
    this.#connection.close();
  }

  [Symbol.dispose](): void {
    this.#connection.close();
  }
}

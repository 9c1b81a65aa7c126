import { Connection, type Mode } from '../../native/sqlite.idl.ts';
import { toOptions, toPath, typeName } from '../arguments.ts';
import { type Row, Statement } from './statement.ts';

export interface DatabaseOptions {
  /** Whether a missing file is made. Default: true. */
  create?: boolean;
  /** Needs no permission to write. Default: false. */
  readOnly?: boolean;
}

/** What other SQLite modules take. To ignore one would write to a file, or make one, against the script's wishes. */
interface ForeignOptions {
  readonly?: unknown;
  fileMustExist?: unknown;
  key?: unknown;
  password?: unknown;
  encryptionKey?: unknown;
}

function toMode(options: DatabaseOptions | undefined): Mode {
  const given = toOptions<DatabaseOptions & ForeignOptions>(options, 'Database()');
  for (const name of ['key', 'password', 'encryptionKey'] as const) {
    if (given[name]) throw new TypeError(`Database(): the option ${name} is not supported, since nothing is encrypted`);
  }
  const { create = !given.fileMustExist, readOnly = given.readonly } = given;
  if (readOnly) return 'read';
  return create ? 'create' : 'write';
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
    this.#connection = new Connection(toPath(name, 'Database(): name'), toMode(options));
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
   * is a savepoint. `body` must be synchronous. If SQLite rolls back by itself, the rest of `body` cannot use the
   * database, and the call throws even if `body` catches the error.
   */
  transaction<Body extends (...args: never[]) => unknown>(body: Body): Transaction<Body> {
    if (typeof body !== 'function') {
      throw new TypeError(`Database.transaction(): fn must be a function, got ${typeName(body)}`);
    }
    const connection = this.#connection;
    const isAsync = Object.prototype.toString.call(body) === '[object AsyncFunction]';
    const beginningWith = (begin: string): Body =>
      function transaction(this: unknown, ...args: never[]): unknown {
        // What it did after its first `await` would be committed on its own.
        if (isAsync) throw new TypeError('a transaction must be synchronous, but fn is an async function');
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

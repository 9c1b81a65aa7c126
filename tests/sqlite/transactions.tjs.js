import { equal, test, throws } from '../support/harness.js';
import { column, Database } from './support.js';

function open() {
  const db = new Database();
  db.exec(`CREATE TABLE t (v UNIQUE ON CONFLICT ROLLBACK);
    CREATE TRIGGER r BEFORE INSERT ON t WHEN new.v = 'bad' BEGIN SELECT RAISE(ROLLBACK, 'a bad value'); END;
    PRAGMA max_page_count = 20`);
  const insert = db.prepare('INSERT INTO t VALUES (?)');
  return { db, add: (value) => insert.run(value), rows: () => column(db, 'SELECT v FROM t ORDER BY rowid') };
}

function ignoreErrors(action) {
  try {
    action();
  } catch {}
}

const causes = [
  ['UNIQUE constraint failed: t.v', ({ add }) => add(1)],
  ['a bad value', ({ db }) => db.exec("INSERT INTO t VALUES (7); INSERT INTO t VALUES ('bad')")],
  ['database or disk is full', ({ db }) => db.exec('INSERT INTO big VALUES (zeroblob(1e6))')],
];

for (const [cause, provoke] of causes) {
  test(`after "${cause}", nothing of a transaction is left, at any depth`, () => {
    for (let depth = 0; depth < 3; depth++) {
      const fixture = open();
      const { db, add, rows } = fixture;
      db.exec('CREATE TABLE big (v)');
      const body = db.transaction((level) => {
        add(level + 1);
        ignoreErrors(() => (level === depth ? provoke(fixture) : body(level + 1)));
        ignoreErrors(() => add(10 + level));
        ignoreErrors(() => db.transaction(add)(20 + level));
        ignoreErrors(() => db.exec(`BEGIN; INSERT INTO t VALUES (${30 + level}); COMMIT`));
      });
      const error = throws(() => body(0), 'SqliteError');
      equal([error.code, error.message], ['SQLITE_ABORT', `the transaction has been rolled back: ${cause}`]);
      equal([db.inTransaction, rows()], [false, []]);
      db.transaction(add)(5);
      equal(rows(), [5]);
    }
  });
}

test('an error that the body does not catch comes out as it is', () => {
  const { db, add } = open();
  const twice = db.transaction(() => [1, 1].forEach(add));
  equal(throws(db.transaction(twice), /UNIQUE/).code, 'SQLITE_CONSTRAINT');
});

test('a body may catch an error that ends only its statement', () => {
  const { db, add, rows } = open();
  db.transaction(() => {
    add(1);
    throws(() => db.exec('INSERT OR ABORT INTO t VALUES (2), (1)'), /UNIQUE/);
    throws(() => db.exec('SELEKT'), /syntax/);
    add(3);
  })();
  equal(rows(), [1, 3]);
});

test('a body may end its transaction and begin another', () => {
  const { db, add, rows } = open();
  db.transaction(() => {
    add(1);
    throws(() => db.exec('COMMIT; SELEKT'), /syntax/);
    db.exec('BEGIN');
    add(2);
    db.prepare('ROLLBACK').run();
    db.exec('BEGIN');
    add(3);
  })();
  equal(rows(), [1, 3]);
  throws(
    db.transaction(() => db.exec('INSERT INTO t VALUES (4); COMMIT')),
    /no transaction is active/,
  );
  equal(rows(), [1, 3, 4]);
});

test('a savepoint that cannot be rolled back takes the outer transaction with it', () => {
  const { db, add, rows } = open();
  const inner = db.transaction(() => {
    db.exec('RELEASE mine');
    add(1);
    throw new Error('failed');
  });
  const outer = db.transaction(() => {
    db.exec('SAVEPOINT mine');
    throws(inner, /failed/);
  });
  throws(outer, /rolled back: no such savepoint/);
  equal(rows(), []);
});

test('an async function does not even begin', async () => {
  const { db, add, rows } = open();
  const body = db.transaction(async () => {
    await null;
    add(1);
  });
  throws(body, /must be synchronous/);
  await new Promise((resolve) => setTimeout(resolve));
  equal(rows(), []);
});

test('a statement whose rows cannot be delivered changes nothing', () => {
  const { db, rows } = open();
  const insert = db.prepare('INSERT INTO t VALUES (1), (2) RETURNING v');
  const { push } = Array.prototype;
  Array.prototype.push = () => {
    throw new Error('no room');
  };
  try {
    throws(() => insert.all(), /no room/);
  } finally {
    Array.prototype.push = push;
  }
  equal(rows(), []);
  equal(insert.all(), [{ v: 1 }, { v: 2 }]);
});

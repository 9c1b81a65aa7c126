import { Database, testInFolder } from '../sqlite/support.js';
import { equal, rejects, test, throws } from '../support/harness.js';

function withTable(name) {
  const db = new Database(name);
  db.exec('CREATE TABLE t (v UNIQUE)');
  return db;
}

const valuesOf = (db, table = 't') =>
  db
    .prepare(`SELECT v FROM ${table} ORDER BY rowid`)
    .all()
    .map(({ v }) => v);

test('values come back whole', () => {
  const db = withTable();
  const values = [
    ...[null, 0, -1, 1.5, 2 ** 53 - 1, 1 - 2 ** 53, 1e300, Number.POSITIVE_INFINITY],
    ...[2n ** 53n, -(2n ** 53n), 2n ** 63n - 1n, -(2n ** 63n)],
    ...[
      '',
      'a\0b\0',
      "'; DROP TABLE t; --",
      'é😀',
      '\ufeffx',
      'x'.repeat(1e6),
      new Uint8Array(0),
      Uint8Array.of(0, 255, 0),
    ],
  ];
  const insert = db.prepare('INSERT INTO t VALUES (?)');
  for (const value of values) insert.run(value);
  equal(valuesOf(db), values);
});

test('each kind of parameter has its SQL type', () => {
  const echo = new Database().prepare('SELECT typeof(?1) AS type, ?1 AS v');
  const bytes = Uint8Array.of(1, 2, 3);
  for (const [given, type, v] of [
    [7, 'integer', 7],
    [7n, 'integer', 7],
    [true, 'integer', 1],
    [-0, 'real', -0],
    [2 ** 60, 'real', 2 ** 60],
    [bytes.subarray(1), 'blob', Uint8Array.of(2, 3)],
    [new DataView(bytes.buffer, 2), 'blob', Uint8Array.of(3)],
    [bytes.buffer, 'blob', bytes],
  ]) {
    equal(echo.all(given), [{ type, v }]);
  }
  throws(() => echo.all(2n ** 63n), /parameter 1 does not fit in 64 bits/);
  throws(() => echo.all(Number.NaN), /parameter 1 is NaN/);
  throws(() => echo.all(undefined), /parameter 1 must be .* got undefined/);
  throws(() => echo.all(new Date()), /parameter 1 must be .* got Date/);
});

test('parameters by position and by name', () => {
  const db = new Database();
  const plain = db.prepare('SELECT ? AS a, ? AS b');
  equal(plain.all(1, 2), [{ a: 1, b: 2 }]);
  equal(plain.all([3, 4]), [{ a: 3, b: 4 }]);
  throws(() => plain.all(1), /takes 2 parameter\(s\), got 1/);
  throws(() => plain.all(1, 2, 3), /got 3/);
  throws(() => plain.all({ a: 1 }), /has no name/);

  const named = db.prepare('SELECT $a AS a, :b AS b, @c + $a AS c');
  equal(named.all({ $a: 1, ':b': 2, '@c': 3 }), [{ a: 1, b: 2, c: 4 }]);
  equal(named.all({ a: 1, b: null, c: 3, unused: 0 }), [{ a: 1, b: null, c: 4 }]);
  throws(() => named.all({ a: 1, c: 3 }), /:b is missing/);
});

test('rows follow the schema, and any name can be a column', () => {
  const db = withTable();
  const select = db.prepare('SELECT * FROM t');
  equal(select.all(), []);
  db.exec("INSERT INTO t VALUES (1); ALTER TABLE t ADD COLUMN __proto__ DEFAULT 'p'; -- done");
  equal(select.all().map(Object.entries), [Object.entries(JSON.parse('{"v": 1, "__proto__": "p"}'))]);
  equal(String(select), 'SELECT * FROM t');
});

test("errors carry SQLite's message and code, and the statement stays usable", () => {
  const db = withTable();
  const insert = db.prepare('INSERT INTO t VALUES (?) ; /* one */ -- only');
  insert.run(1);
  equal(throws(() => insert.run(1), /SqliteError: UNIQUE constraint failed: t.v/).code, 'SQLITE_CONSTRAINT');
  insert.run(2);
  equal(throws(() => db.exec('INSERT INTO t VALUES (3); SELEKT'), /near "SELEKT"/).code, 'SQLITE_ERROR');
  equal(valuesOf(db), [1, 2, 3]);
  throws(() => db.prepare('SELECT 1; SELECT 2'), /got several/);
  throws(() => db.prepare('-- nothing'), /got none/);
  throws(() => db.exec('DELETE FROM t\0 WHERE 0'), /NUL/);
  throws(() => db.exec(1), /sql must be a string, got number/);
});

test('a transaction commits, or rolls back and passes the error on', () => {
  const db = withTable();
  const insert = db.prepare('INSERT INTO t VALUES (?)');
  const insertAll = db.transaction(function (...values) {
    for (const value of values) insert.run(value);
    return [this, db.inTransaction];
  });
  equal(insertAll.call('self', 1, 2), ['self', true]);
  throws(() => insertAll(3, 1), /UNIQUE/);
  equal([db.inTransaction, valuesOf(db)], [false, [1, 2]]);

  db.transaction(() => {
    insertAll(4);
    throws(() => insertAll(5, 1), /UNIQUE/);
    insert.run(6);
  })();
  equal(valuesOf(db), [1, 2, 4, 6]);

  throws(
    db.transaction(async () => insert.run(7)),
    /must be synchronous/,
  );
  equal(valuesOf(db), [1, 2, 4, 6]);
  throws(
    db.transaction(() => db.close()),
    /closed/,
  );
});

test('a commit that fails leaves no transaction open', () => {
  const db = withTable();
  db.exec('PRAGMA foreign_keys = ON; CREATE TABLE child (v REFERENCES t (v) DEFERRABLE INITIALLY DEFERRED)');
  throws(
    db.transaction(() => db.exec('INSERT INTO child VALUES (1)')),
    /FOREIGN KEY/,
  );
  equal([db.inTransaction, valuesOf(db, 'child')], [false, []]);
});

testInFolder('deferred, immediate and exclusive take their locks', (folder) => {
  using db = withTable(`${folder}/a.db`);
  using other = new Database(`${folder}/a.db`);
  const outcome = (sql) => {
    try {
      other.exec(sql);
      return 'ok';
    } catch (error) {
      return error.code;
    }
  };
  const probe = db.transaction(() => ['SELECT * FROM t', 'DELETE FROM t'].map(outcome));
  equal(probe.deferred(), ['ok', 'ok']);
  equal(probe.immediate(), ['ok', 'SQLITE_BUSY']);
  equal(probe.exclusive(), ['SQLITE_BUSY', 'SQLITE_BUSY']);
});

test('closing and finalizing', () => {
  let outlived;
  let disposed;
  {
    using db = new Database();
    outlived = db.prepare('SELECT 1');
    using statement = db.prepare('SELECT 2');
    statement.finalize();
    throws(() => statement.all(), /finalized/);
    disposed = db;
  }
  throws(() => outlived.all(), /database is closed/);
  throws(() => disposed.exec(''), /database is closed/);
  outlived.finalize();
  disposed.close();
  equal(disposed.inTransaction, false);
  equal(new Database().prepare('SELECT 1 AS kept').all(), [{ kept: 1 }]);
});

test('a script that gets between two rows cannot pull the database away', () => {
  const db = new Database();
  const select = db.prepare('VALUES (1), (2)');
  const { push } = Array.prototype;
  for (const meddle of [() => db.close(), () => select.finalize(), () => db.exec('SELECT 1')]) {
    Array.prototype.push = meddle;
    try {
      throws(() => select.all(), /in the middle of another statement/);
    } finally {
      Array.prototype.push = push;
    }
  }
  equal(select.all().length, 2);
});

testInFolder('files: create, readOnly, URLs and URIs', async (folder) => {
  const path = `${folder}/my dätä.db`;
  equal(throws(() => new Database(path, { create: false }), /my dätä\.db/).code, 'SQLITE_CANTOPEN');
  throws(() => new Database(path, { readOnly: true }), /unable to open/);
  await rejects(tjs.stat(path), /ENOENT/);

  const db = withTable(path);
  db.exec('PRAGMA journal_mode = WAL; INSERT INTO t VALUES (1)');
  db.close();
  equal(await Array.fromAsync(await tjs.readDir(folder)).then((entries) => entries.length), 1);
  for (const args of [[new URL(`file://${path}`), { readOnly: true }], [`file:${path}?mode=ro`]]) {
    using reader = new Database(...args);
    equal(valuesOf(reader), [1]);
    equal(throws(() => reader.exec('DELETE FROM t'), 'SqliteError').code, 'SQLITE_READONLY');
  }

  await tjs.writeFile(`${folder}/notes.txt`, 'no database at all, though it is long enough');
  equal(
    throws(() => new Database(`${folder}/notes.txt`).exec('CREATE TABLE t (v)'), 'SqliteError').code,
    'SQLITE_NOTADB',
  );
  throws(() => new Database(folder), /unable to open/);
  throws(() => new Database(`${path}\0`), /NUL/);
});

testInFolder('ATTACH and VACUUM INTO, with bound names', (folder) => {
  using db = withTable();
  db.exec('INSERT INTO t VALUES (1)');
  db.prepare('VACUUM INTO ?').run(`${folder}/it's.db`);
  db.prepare('ATTACH ? AS copy').run(`${folder}/it's.db`);
  equal(valuesOf(db, 'copy.t'), [1]);
});

testInFolder('what would reach past the runtime is refused', (folder) => {
  using db = new Database();
  const uri = `file:${folder}/a.db?vfs=unix`;
  for (const attempt of [
    () => new Database(uri),
    () => new Database(`file:${folder}/a.db?mode=rwc&v%66s=unix`),
    () => new Database('file::memory:?cache=shared'),
    () => db.exec(`ATTACH '${uri}' AS a`),
    () => db.exec(`ATTACH '${uri}' || '' AS a`),
    () => db.prepare('ATTACH ? AS a').run(uri),
    () => db.prepare('VACUUM INTO ?').run(uri),
    () => db.exec(`PRAGMA Temp_Store_Directory = '${folder}'`),
    () => db.exec('PRAGMA hard_heap_limit = 1'),
    () => db.exec(`SELECT load_extension('${folder}/a.so')`),
    () => db.exec("SELECT fts3_tokenizer('simple')"),
  ]) {
    equal(throws(attempt, 'SqliteError').code, 'SQLITE_AUTH', String(attempt));
  }
});

// What scripts and databases from libtxiki 0.1.0, which used Debian's SQLite 3.40, may count on.
import { equal, rejects, test, throws } from '../support/harness.js';
import { column, Database, testInFolder } from './support.js';

for (const [name, companion] of [
  ['rollback.db', 'rollback.db-journal'],
  ['wal.db', 'wal.db-wal'],
]) {
  testInFolder(`a stored ${name} opens whole`, async (folder) => {
    for (const file of [name, companion]) {
      await tjs.writeFile(`${folder}/${file}`, await tjs.readFile(new URL(`fixtures/stored/${file}`, import.meta.url)));
    }
    using db = new Database(`${folder}/${name}`);
    const ids = Array.from({ length: 20 }, (_, i) => i + 1);
    equal(
      db.prepare('SELECT * FROM notes').all(),
      ids.map((id) => ({ id, text: `running bücher ${id}`, share: 1 / id, data: Uint8Array.of(id, 0) })),
    );
    equal(column(db, "SELECT rowid FROM words('run bucher')"), ids);
    equal(column(db, "SELECT rowid FROM old_words WHERE text MATCH 'running (7 OR 20)'"), [7, 20]);
    equal(column(db, 'SELECT id FROM spans WHERE low > 19'), [20]);
    equal(column(db, "SELECT id FROM notes WHERE CAST(share AS TEXT) = '0.333333333333333'"), [3]);
    db.exec("INSERT INTO notes VALUES (21, 'more', 0, NULL); DELETE FROM notes WHERE id = 3");
    equal(column(db, 'PRAGMA integrity_check'), ['ok']);
  });
}

test('features and defaults', () => {
  using db = new Database();
  db.exec('CREATE TABLE t (v); INSERT INTO t VALUES (1), (2), (3); CREATE VIEW w AS SELECT * FROM t');
  for (const [sql, expected] of [
    ['DELETE FROM t RETURNING v ORDER BY v DESC LIMIT 1', 3],
    ['UPDATE t SET v = 5 RETURNING v ORDER BY v LIMIT 1', 5],
    ['SELECT "no such column"', 'no such column'],
    ["SELECT x'61' LIKE 'a'", 0],
    ["SELECT soundex('Robert')", 'R163'],
    ['SELECT pow(2, 10)', 1024],
    ['SELECT CAST(0.1 + 0.2 AS TEXT)', '0.3'],
    ['SELECT json_valid(NULL)', 0],
    ['SELECT rowid FROM w LIMIT 1', null],
    ["SELECT count(*) FROM dbstat WHERE name = 't'", 1],
    ['SELECT count(*) > 0 FROM sqlite_stmt', 1],
    ['PRAGMA secure_delete', 1],
    ['PRAGMA foreign_keys', 0],
    ['PRAGMA recursive_triggers', 0],
    [`WITH c AS (SELECT 1) SELECT ${Array(1200).fill('(SELECT * FROM c)')}`, 1],
  ]) {
    equal(column(db, sql), [expected], sql);
  }
  equal(db.prepare('SELECT ?250000 AS v').all(Array(250000).fill(7)), [{ v: 7 }]);
});

testInFolder('options that other modules take are honoured or refused', async (folder) => {
  const path = `${folder}/a.db`;
  throws(() => new Database(path, { fileMustExist: true }), /unable to open/);
  throws(() => new Database(path, { key: 'secret' }), /option key is not supported/);
  await rejects(tjs.stat(path), /ENOENT/);
  new Database(path, { verbose: true }).close();
  using db = new Database(path, { readonly: true });
  equal(throws(() => db.exec('CREATE TABLE t (v)'), 'SqliteError').code, 'SQLITE_READONLY');
});

test('a pragma that would do nothing is refused, and a hint tells what came of it', () => {
  using db = new Database();
  throws(() => db.exec("PRAGMA KEY = 'secret'"), /cannot encrypt/);
  throws(() => db.exec('PRAGMA schema_version = 9'), /cannot be set/);
  db.exec("PRAGMA key = ''");
  equal(column(db, 'PRAGMA threads = 4'), [0]);
  equal(column(db, 'PRAGMA mmap_size = 1000000'), [0]);
});

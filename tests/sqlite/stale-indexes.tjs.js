// Indexes whose entries SQLite 3.40 computed differently. fixtures/write-stale.js has the schema and the rows.
import { equal, ok, throws } from '../support/harness.js';
import { column, Database, testInFolder } from './support.js';

const stored = await tjs.readFile(new URL('fixtures/stored/stale.db', import.meta.url));

function testOnCopy(name, body) {
  testInFolder(name, async (folder) => {
    await tjs.writeFile(`${folder}/stale.db`, stored);
    await body(`${folder}/stale.db`);
  });
}

const LOOKUP = 'SELECT id FROM expression WHERE round(price, 2) = 1';

const QUERIES = [
  [LOOKUP, [1]],
  ['SELECT id FROM expression INDEXED BY by_expression WHERE round(price, 2) = 1', [1]],
  ['SELECT id FROM expression WHERE round(price, 2) = 1 OR id = 2 ORDER BY id', [1, 2]],
  ['SELECT round(price, 2) FROM expression ORDER BY 1', [0.3, 1, 2]],
  ['SELECT id FROM lacking WHERE price > 0 AND round(price, 2) = 1', [1]],
  ['SELECT id FROM surplus WHERE price > 0 AND round(price, 2) > 1', [2]],
  ['SELECT id FROM generated WHERE rounded = 1', [1]],
  ['SELECT 1 IN (SELECT rounded FROM generated)', [1]],
  ['SELECT id FROM partly_generated WHERE price > 0 AND rounded = 1', [1]],
  ['SELECT id FROM keyed WHERE json_array(price) COLLATE NOCASE = json_array(0.1 + 0.2)', [3]],
  ['SELECT id FROM colliding WHERE rounded = 1 ORDER BY id', [1, 4]],
  ['SELECT count(*) FROM (SELECT DISTINCT rounded FROM colliding NOT INDEXED)', [3]],
  ['SELECT sound.id FROM sound LEFT JOIN colliding ON rounded = sound.id ORDER BY 1', [1, 1, 2, 3]],
];

const isStale = (db, table) => column(db, `PRAGMA integrity_check(${table})`)[0] !== 'ok';
const planOf = (db, sql) => db.prepare(`EXPLAIN QUERY PLAN ${sql}`).all()[0].detail;

function attach(path) {
  const db = new Database();
  db.prepare('ATTACH ? AS "a ""b"""').run(path);
  return db;
}

for (const [way, open] of Object.entries({
  writable: (path) => new Database(path),
  'read-only': (path) => new Database(path, { readOnly: true }),
  immutable: (path) => new Database(`file:${path}?immutable=1`),
  attached: attach,
})) {
  testOnCopy(`queries are right and change nothing: ${way}`, async (path) => {
    for (const [sql, expected] of QUERIES) {
      using db = open(path);
      equal(column(db, sql), expected, sql);
    }
    equal(await tjs.readFile(path), stored);
  });
}

for (const table of ['expression', 'lacking', 'generated', 'partly_generated', 'keyed']) {
  for (const sql of [
    `INSERT INTO ${table} (id, price) VALUES (9, 9)`,
    `UPDATE ${table} SET price = price + 5`,
    `DELETE FROM ${table} WHERE id <> 2`,
  ]) {
    testOnCopy(`${sql} rebuilds the index of that table`, (path) => {
      using db = attach(path);
      ok(isStale(db, table));
      db.exec(sql);
      ok(!isStale(db, table));
      ok(isStale(db, 'colliding'));
    });
  }
}

testOnCopy('a write rebuilds a partial index that has too many entries, which integrity_check misses', (path) => {
  using db = new Database(path);
  const countEntries = "SELECT ncell FROM dbstat WHERE name = 'by_surplus'";
  equal(column(db, countEntries), [2]);
  db.exec('DELETE FROM surplus WHERE id = 1');
  equal(column(db, countEntries), [1]);
});

testOnCopy('a sound index is used, and never rebuilt', async (path) => {
  using db = new Database(path);
  const sql = 'SELECT id FROM sound WHERE price * 2 = 2.01 AND abs(price) < 2';
  equal(column(db, sql), [1]);
  ok(planOf(db, sql).includes('by_sound'));
  db.exec('DELETE FROM sound WHERE id = 9');
  equal(await tjs.readFile(path), stored);
});

testOnCopy('plans use an index again once it is rebuilt', (path) => {
  using db = new Database(path);
  equal(column(db, LOOKUP), [1]);
  ok(!planOf(db, LOOKUP).includes('by_expression'));
  db.exec('INSERT INTO expression VALUES (9, 9), (10, 10)');
  equal(db.prepare('SELECT changes() AS a, total_changes() AS b, last_insert_rowid() AS c').all(), [
    { a: 2, b: 2, c: 10 },
  ]);
  equal(column(db, LOOKUP), [1]);
  ok(planOf(db, LOOKUP).includes('by_expression'));
});

testOnCopy('constraints go by what is computed now', (path) => {
  using db = new Database(path);
  throws(() => db.exec('INSERT INTO generated (price) VALUES (1)'), /UNIQUE constraint failed/);
  db.exec('INSERT INTO keyed VALUES (9, 0.3)');
  throws(() => db.exec('PRAGMA foreign_key_check(child)'), /cannot do without it: run REINDEX/);
  db.exec('PRAGMA foreign_keys = ON; INSERT INTO child VALUES (1)');
  throws(() => db.exec('INSERT INTO child VALUES (1.01)'), /FOREIGN KEY constraint failed/);
  equal(column(db, 'PRAGMA foreign_key_check(child)'), []);
});

testOnCopy('duplicates under a UNIQUE index fail the write and lose nothing', async (path) => {
  using db = new Database(path);
  const write = () => db.exec('INSERT OR REPLACE INTO colliding (id, price) VALUES (9, 9)');
  equal(throws(write, /index 'by_colliding' of table 'colliding'.*drop the index/).code, 'SQLITE_CONSTRAINT');
  equal(await tjs.readFile(path), stored);
  db.transaction(() => {
    db.exec('INSERT INTO sound VALUES (9, 9)');
    throws(write, /by_colliding/);
  })();
  equal(column(db, 'SELECT count(*) FROM sound'), [4]);
  equal(column(db, 'SELECT id FROM colliding WHERE rounded = 1 ORDER BY id'), [1, 4]);
  db.exec(`DROP INDEX by_colliding; DELETE FROM colliding WHERE id = 4;
    CREATE UNIQUE INDEX by_colliding ON colliding (rounded)`);
  write();
});

for (const mend of ['INSERT INTO expression VALUES (9, 9)', 'REINDEX by_expression', 'DELETE FROM expression']) {
  for (const [begin, end] of [
    ['BEGIN', 'ROLLBACK'],
    ['BEGIN; SAVEPOINT s', 'ROLLBACK TO s'],
  ]) {
    testOnCopy(`${end} undoes ${mend}`, (path) => {
      using db = new Database(path);
      const lookup = db.prepare(LOOKUP);
      db.exec(`${begin}; ${mend}`);
      throws(() => db.exec(`ATTACH '${path}/none' AS none`), 'SqliteError'); // which reloads the schema
      lookup.run();
      ok(!isStale(db, 'expression'));
      db.exec(end);
      equal(lookup.all(), [{ id: 1 }]);
      db.exec('UPDATE expression SET price = 5');
      ok(!isStale(db, 'expression'));
    });
  }
}

for (const begin of ['', 'BEGIN']) {
  testOnCopy(`a statement that fails undoes its rebuild ${begin ? 'in' : 'outside'} a transaction`, (path) => {
    using db = new Database(path);
    db.exec(begin);
    throws(() => db.exec('INSERT INTO expression VALUES (9, 9), (1, 1)'), /UNIQUE/);
    ok(isStale(db, 'expression'));
    equal(column(db, LOOKUP), [1]);
  });
}

testOnCopy('a statement that fails undoes a rebuild that a virtual table has seen', (path) => {
  using db = new Database(path);
  db.exec(`CREATE VIRTUAL TABLE words USING fts5 (price, content = generated, content_rowid = rounded);
    CREATE TRIGGER look AFTER INSERT ON generated BEGIN SELECT price FROM words WHERE rowid = 2; END;
    BEGIN`);
  throws(() => db.exec('INSERT INTO generated (id, price) VALUES (9, 9), (1, 8)'), /UNIQUE/);
  equal(column(db, 'SELECT id FROM generated WHERE rounded = 1'), [1]);
});

testOnCopy('a trigger reads one stale index and writes to another', (path) => {
  using db = new Database(path);
  db.exec(`CREATE TRIGGER copy AFTER INSERT ON sound BEGIN
      INSERT INTO lacking SELECT id + 10, price FROM expression WHERE round(price, 2) = 1;
    END;
    INSERT INTO sound VALUES (9, 9)`);
  equal(column(db, 'SELECT id FROM lacking WHERE price > 0 AND round(price, 2) = 1 ORDER BY id'), [1, 11]);
  equal([isStale(db, 'lacking'), isStale(db, 'expression')], [false, true]);
});

testOnCopy('copying a table does not copy its stale entries', (path) => {
  using db = attach(path);
  db.exec(`CREATE TABLE copy (id INTEGER PRIMARY KEY, price REAL); CREATE INDEX by_copy ON copy (round(price, 2));
    INSERT INTO copy SELECT * FROM expression`);
  equal(column(db, 'SELECT id FROM copy WHERE round(price, 2) = 1'), [1]);
  ok(isStale(db, 'expression'));
});

testOnCopy('VACUUM and ANALYZE take the indexes as they are', (path) => {
  using db = new Database(path);
  for (const maintenance of ['', 'VACUUM', 'ANALYZE']) {
    db.exec(maintenance);
    for (const [sql, expected] of QUERIES) equal(column(db, sql), expected, sql);
  }
  ok(isStale(db, 'expression'));
});

for (const mode of ['DELETE', 'WAL']) {
  testOnCopy(`a file that is busy or read-only fails only the write, in ${mode} mode`, (path) => {
    using holder = new Database(path);
    holder.exec(`PRAGMA journal_mode = ${mode}; BEGIN IMMEDIATE`);
    for (const [readOnly, code] of [
      [false, 'SQLITE_BUSY'],
      [true, 'SQLITE_READONLY'],
    ]) {
      using db = new Database(path, { readOnly });
      const insert = db.prepare('INSERT INTO expression VALUES (9, 9)');
      equal(throws(() => insert.run(), 'SqliteError').code, code);
      equal(column(db, LOOKUP), [1]);
    }
  });
}

for (const [key, isVerified] of [
  ['(name)', false],
  ['(name) WHERE price IS NULL', false],
  ['(lower(name))', false],
  ['(price, UPPER(trim(name)) COLLATE NOCASE)', false],
  ['(lower(price))', true],
  ['(lower(label))', true],
  ['(lower(name), round(price))', true],
  ['(trim(name, price))', true],
  ['(lower(name)) WHERE price > 0.1', true],
]) {
  testInFolder(`an index on ${key} is ${isVerified ? 'verified' : 'used without a scan of its table'}`, (folder) => {
    using db = new Database(`${folder}/new.db`);
    db.exec(`CREATE TABLE t (name TEXT, price REAL, label TEXT AS (price)); CREATE INDEX i ON t ${key}`);
    const program = db.prepare("EXPLAIN INSERT INTO t VALUES ('a', 1)").all();
    equal(JSON.stringify(program).includes('check_index'), isVerified);
  });
}

// The files beside a database hold its committed rows, or what undoes a transaction.
import { equal, rejects } from '../support/harness.js';
import { column, Database, testInFolder } from './support.js';

for (const [suffix, setup] of [
  ['-wal', 'PRAGMA journal_mode = WAL'],
  ['-shm', 'PRAGMA journal_mode = WAL'],
  ['-wal', 'PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL'],
  ['-journal', 'BEGIN'],
]) {
  testInFolder(`after ${setup}, ${suffix} is replaced only once the database is closed`, async (folder) => {
    const companion = `${folder}/a.db${suffix}`;
    using db = new Database(`${folder}/a.db`);
    db.exec(`${setup}; CREATE TABLE t (v); INSERT INTO t VALUES (1)`);
    await tjs.writeFile(`${folder}/other`, '');
    await rejects(tjs.writeFile(companion, ''), /EBUSY.*database that is in use/);
    await rejects(tjs.rename(`${folder}/other`, companion), /EBUSY.*database that is in use/);
    equal(column(db, 'SELECT v FROM t'), [1]);
    db.close();
    await tjs.writeFile(companion, '');
    await tjs.rename(`${folder}/other`, companion);
  });
}

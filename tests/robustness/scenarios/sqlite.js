export const expected = '[{"text":"two","size":3}]';

export default async function () {
  const { Database } = await import('tjs:sqlite');
  using db = new Database();
  db.exec('CREATE TABLE notes (text TEXT, data BLOB)');
  const insert = db.prepare('INSERT INTO notes VALUES (?, ?)');
  db.transaction(() => {
    insert.run('one', null);
    insert.run('two', new Uint8Array(3));
  })();
  const rows = db.prepare('SELECT * FROM notes WHERE text > $text').all({ text: 'one' });
  return JSON.stringify(rows.map(({ text, data }) => ({ text, size: data.length })));
}

import { test } from '../support/harness.js';

const EXIT_SKIPPED = 77;

export const { Database } = await import('tjs:sqlite').catch((error) => {
  if (error.message.includes('TXIKI_WITH_SQLITE')) tjs.exit(EXIT_SKIPPED);
  throw error;
});

/** The first value of each row. */
export const column = (db, sql) =>
  db
    .prepare(sql)
    .all()
    .map((row) => Object.values(row)[0]);

export function testInFolder(name, body) {
  test(name, async () => {
    const folder = await tjs.makeTempDir(`${tjs.env.TMPDIR ?? '/tmp'}/txiki-test-XXXXXX`);
    try {
      await body(folder);
    } finally {
      await tjs.remove(folder);
    }
  });
}

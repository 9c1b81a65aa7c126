// Files as releases wrote them, which every later release must open. Add one for a new format, and change none.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { Project, serve } from './support.ts';

const stored = (name) => join(import.meta.dirname, 'fixtures/stored', name);

test('a package of version 0 runs', async () => {
  assert.equal(await new Project().output(['run', stored('version-0.tpk')]), 'Grüße 0,255,13,10');
});

test('a module cache of version 1 is used offline, and revalidated online', async () => {
  const [alias, url] = ['http://modules.test/latest.js', 'http://modules.test/1.0/main.js'];
  const proxy = await serve({ [url]: ({ headers }) => ({ status: headers['if-none-match'] === '"one"' ? 304 : 500 }) });
  const env = { http_proxy: proxy.url, no_proxy: '', NO_PROXY: '' };
  const project = new Project();
  cpSync(stored('cache-1'), project.home, { recursive: true });

  assert.equal(await project.output(['run', '--offline', alias], { env }), `Grüße from ${url}`);
  assert.deepEqual(proxy.requests, []);
  assert.equal(await project.output(['run', url], { env }), `Grüße from ${url}`);
  assert.deepEqual(proxy.requests, [url]);
});

import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertIncludes, Project, redirect, serve, TJS } from './support.ts';

const fresh = { 'cache-control': 'max-age=600' };

/** A module that prints how often it has been sent. */
async function counter(headers: Record<string, string>) {
  let count = 0;
  const server = await serve({ '/m.js': () => ({ headers, body: `console.log(${++count})` }) });
  const project = new Project();
  const args = (...flags: string[]) => ['run', ...flags, `${server.url}/m.js`];
  const files = () => readdirSync(`${project.home}/modules`).map((name) => `${project.home}/modules/${name}`);
  return { server, project, args, files, run: (...flags: string[]) => project.output(args(...flags)) };
}

test('the headers decide whether a copy is used', async () => {
  const cases: [Record<string, string>, boolean][] = [
    [fresh, true],
    [{ 'cache-control': 'public, MAX-AGE="600", immutable' }, true],
    [{ 'cache-control': 'max-age=0' }, false],
    [{ 'cache-control': 's-maxage=600' }, false],
    [{ 'cache-control': 'max-age=600, no-cache' }, false],
    [{ 'cache-control': 'no-store, max-age=600' }, false],
    [{ ...fresh, age: '600' }, false],
    [{ ...fresh, vary: '*' }, false],
    [{ expires: new Date(Date.now() + 600_000).toUTCString() }, true],
    [{ expires: new Date(Date.now() - 600_000).toUTCString() }, false],
    [{ date: 'Thu, 29 Feb 2024 23:55:00 GMT', expires: 'Fri, 01 Mar 2024 00:05:00 GMT' }, true],
    [{ expires: '0' }, false],
    [{}, false],
  ];
  for (const [headers, isUsed] of cases) {
    const { run } = await counter(headers);
    assert.deepEqual([await run(), await run()], ['1', isUsed ? '1' : '2'], JSON.stringify(headers));
  }
});

for (const [validator, condition] of Object.entries({ etag: 'if-none-match', 'last-modified': 'if-modified-since' })) {
  test(`a stale copy is revalidated by ${validator}`, async () => {
    const seen: unknown[] = [];
    let version = '"1"';
    let extra = {};
    const { url } = await serve({
      '/m.js': ({ headers }) => {
        seen.push(headers[condition]);
        if (headers[condition] === version) return { status: 304, headers: extra };
        return { headers: { [validator]: version }, body: `console.log(${version})` };
      },
    });
    const project = new Project();
    const run = () => project.output(['run', `${url}/m.js`]);
    assert.deepEqual([await run(), await run()], ['1', '1']);
    version = '"2"';
    extra = fresh;
    assert.deepEqual([await run(), await run(), await run()], ['2', '2', '2']);
    assert.deepEqual(seen, [undefined, '"1"', '"1"', '"2"']);
  });
}

test('a redirect is cached by its own headers', async () => {
  let target = '/1.js';
  const server = await serve({
    '/latest': () => redirect(target),
    '/1.js': { headers: fresh, body: 'console.log(1)' },
    '/2.js': { headers: fresh, body: 'console.log(2)' },
  });
  const project = new Project();
  const run = (...flags: string[]) => project.output(['run', ...flags, `${server.url}/latest`]);
  assert.deepEqual([await run(), await run()], ['1', '1']);
  target = '/2.js';
  assert.deepEqual([await run(), await run('--offline')], ['2', '2']);
  assert.deepEqual(server.requests, ['/latest', '/1.js', '/latest', '/latest', '/2.js']);
});

test('--reload downloads again and renews the copy', async () => {
  const { run } = await counter(fresh);
  assert.deepEqual([await run(), await run('--reload'), await run()], ['1', '2', '2']);
});

test('--offline uses a stale copy and never connects', async () => {
  const { run, server, project, args } = await counter({});
  assertIncludes(await project.failure(args('--offline')), 'is not in the cache');
  assert.deepEqual([await run(), await run('--offline')], ['1', '1']);
  assert.equal(server.requests.length, 1);
});

test('no-store leaves nothing on the disk', async () => {
  const headers = { 'cache-control': 'no-cache' };
  const { run, files } = await counter(headers);
  await run();
  assert.equal(statSync(files()[0]).mode & 0o777, 0o600);
  headers['cache-control'] = 'no-store';
  await run();
  assert.deepEqual(files(), []);
});

test('a damaged file, or one of another version, is a miss and is replaced', async () => {
  const { run, files } = await counter(fresh);
  await run();
  const damages = [
    () => '',
    (text: string) => text.slice(0, 60),
    (text: string) => text.slice(0, -1),
    (text: string) => text.replace('console.log(', 'console.log(-'),
    (text: string) => text.replace('\n600\n', '\n900\n'),
    (text: string) => text.replace('tjs-module-cache 1\n', 'tjs-module-cache 2\n'),
  ];
  for (const [index, damage] of damages.entries()) {
    writeFileSync(files()[0], damage(readFileSync(files()[0], 'latin1')), 'latin1');
    assert.deepEqual([await run(), await run()], [`${index + 2}`, `${index + 2}`]);
  }
});

test('a cache that cannot be written is no error', async () => {
  const { project, args } = await counter(fresh);
  project.write({ file: '' });
  assert.equal(await project.output(args(), { env: { TJS_HOME: `${project.path}/file` } }), '1');
});

test('processes can share the cache at once', async () => {
  const body = `console.log("${'x'.repeat(500_000)}".length)`;
  const { url } = await serve({ '/m.js': { headers: fresh, body } });
  const project = new Project();
  const runs = [0, 1, 2, 3, 4, 5].map((n) => project.output(['run', ...(n % 2 ? ['--reload'] : []), `${url}/m.js`]));
  assert.deepEqual(await Promise.all(runs), Array(6).fill('500000'));
  assert.equal(readdirSync(`${project.home}/modules`).length, 1);
  assert.equal(await project.output(['run', '--offline', `${url}/m.js`]), '500000');
});

test('a terminal gets a progress line, which is erased', async () => {
  const { project, server } = await counter({});
  const command = `'${TJS}' run ${server.url}/m.js`;
  const { stdout } = await project.run(['-qec', command, '/dev/null'], { program: 'script', env: { TERM: 'xterm' } });
  assert.equal(stdout, `\r\x1b[KDownloading 0/1 ${server.url}/m.js\r\x1b[K1\r\n`);
});

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { assertIncludes, Project, serve, TJS } from './support.ts';

const manifest = '{"version": 0}';
const app = {
  'app/app.json': JSON.stringify({
    version: 0,
    name: 'kept',
    imports: { 'lib/': './src/lib/' },
    scopes: { './src/lib/': { n: './n.json' } },
  }),
  'app/src/main.js': `import a from 'lib/é b.js'; import raw from '/raw.bin' with { type: 'bytes' };
    console.log(a, raw.join(), (await import('../empty.txt', { with: { type: 'text' } })).default.length, import.meta.url)`,
  'app/src/lib/é b.js': 'export { default } from "n"',
  'app/n.json': '5',
  'app/raw.bin': Uint8Array.of(255, 0),
  'app/empty.txt': '',
  'app/.git/config': '',
};
const appOutput = '5 255,0 0 tpk:/src/main.js';

function zip(files: Record<string, string>, level: 0 | 6 = 6) {
  const entries = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level }));
}

const refusal = (archive: Uint8Array, ...flags: string[]) =>
  new Project({ 'a.tpk': archive }).failure(['run', ...flags, 'a.tpk']);

test('init makes an app that runs, and overwrites nothing', async () => {
  const project = new Project();
  await project.output(['app', 'init']);
  assert.deepEqual(JSON.parse(readFileSync(`${project.path}/app/app.json`, 'utf8')), {
    version: 0,
    build: {},
    main: 'src/main.js',
  });
  assert.equal(await project.output(['run', 'app']), 'Hello from tjs');
  project.write({ 'app/src/main.js': 'console.log("mine")' });
  assertIncludes(await project.failure(['app', 'init']), 'app/app.json: it already exists');
  rmSync(`${project.path}/app/app.json`);
  await project.output(['app', 'init']);
  assert.equal(await project.output(['run', 'app/']), 'mine');
});

test('pack writes a ZIP with a fresh build, which runs without being unpacked', async () => {
  const project = new Project(app);
  const pack = async (...output: string[]) => {
    await project.output(['app', 'pack', ...output]);
    return unzipSync(readFileSync(`${project.path}/${output[0] ?? 'app.tpk'}`));
  };
  const start = Date.now();
  const [first, second] = [await pack(), await pack('other.tpk')];
  assert.deepEqual(Object.keys(first), ['app.json', 'empty.txt', 'n.json', 'raw.bin', 'src/lib/é b.js', 'src/main.js']);
  const [{ build, ...rest }, { build: nextBuild }] = [first, second].map((files) =>
    JSON.parse(strFromU8(files['app.json'])),
  );
  assert.deepEqual(rest, JSON.parse(app['app/app.json']));
  assert.match(build.id, /^[0-9a-f]{32}$/);
  assert.notEqual(build.id, nextBuild.id);
  assert.equal(new Date(build.timestamp).toISOString(), build.timestamp);
  assert.ok(start <= Date.parse(build.timestamp) && Date.parse(nextBuild.timestamp) <= Date.now());
  assert.equal(readFileSync(`${project.path}/app/app.json`, 'utf8'), app['app/app.json']);

  rmSync(`${project.path}/app`, { recursive: true });
  assert.equal(await project.output(['run', 'app.tpk'], { env: { TMPDIR: project.path } }), appOutput);
  assert.deepEqual(readdirSync(project.path), ['app.tpk', 'other.tpk']);
});

test('an output inside the app is not packed into itself', async () => {
  const project = new Project(app);
  for (const _ of [1, 2]) await project.output(['app', 'pack', 'app/out.tpk']);
  assert.ok(!('out.tpk' in unzipSync(readFileSync(`${project.path}/app/out.tpk`))));
});

test('pack refuses a broken app and keeps the old output', async () => {
  const project = new Project({ 'app.tpk': 'old', 'outside.js': '' });
  const pack = (...flags: string[]) => project.failure([...flags, 'app', 'pack']);
  assertIncludes(await pack(), 'app/app.json: no such file');
  project.write({ 'app/app.json': manifest });
  assertIncludes(await pack(), 'src/main.js does not exist');
  project.write({ 'app/src/main.js': ' '.repeat(2000) });
  assertIncludes(await pack('--import-limit=1K'), 'src/main.js', 'past the limit of 1024');
  assertIncludes(await project.failure(['app', 'pack', 'app']), 'is no regular file');
  assertIncludes(await project.failure(['app', 'pack', 'no/folder.tpk']), 'cannot write');
  symlinkSync('../outside.js', `${project.path}/app/link.js`);
  assertIncludes(await pack(), 'link.js escapes');
  rmSync(`${project.path}/app/link.js`);
  symlinkSync('.', `${project.path}/app/round`);
  assertIncludes(await pack(), 'round');
  assert.deepEqual(readdirSync(project.path), ['app', 'app.tpk', 'outside.js']);
  assert.equal(readFileSync(`${project.path}/app.tpk`, 'utf8'), 'old');
});

test('compile appends the archive to tjs, checked by SHA-256', async () => {
  const project = new Project(app);
  assert.match(
    await project.output(['app', 'compile', 'tool']),
    /shared libraries[\s\S]*libuv[\s\S]*libzip[\s\S]*libcurl/,
  );
  const program = `${project.path}/tool`;
  const [compiled, tjs] = [readFileSync(program), readFileSync(TJS)];
  const archive = compiled.subarray(tjs.length, -48);
  assert.ok(compiled.subarray(0, tjs.length).equals(tjs));
  assert.deepEqual(compiled.subarray(-48, -16), createHash('sha256').update(archive).digest());
  assert.ok('src/main.js' in unzipSync(archive));
  assert.equal(await new Project().output(['--help', 'run'], { program }), appOutput);

  for (const [offset, cause] of [
    [tjs.length + 50, 'SHA-256'],
    [compiled.length - 10, 'SHA-256'],
    [compiled.length - 8, 'format'],
  ] as const) {
    const damaged = Buffer.from(compiled);
    damaged[offset] ^= 0x40;
    writeFileSync(program, damaged);
    assertIncludes(await project.failure([], { program }), cause);
  }
});

test("other archivers' layouts run", async () => {
  const main = 'console.log("ran")';
  for (const files of [
    { 'app/': '', 'app/app.json': manifest, 'app/src/main.js': main },
    { './app.json': manifest, './src/main.js': main },
    { 'app.json': manifest, 'src\\main.js': main },
    { 'app.json': '{"version": 0, "main": "./a #1%.js"}', 'a #1%.js': main },
  ]) {
    assert.equal(await new Project({ 'a.tpk': zip(files) }).output(['run', 'a.tpk']), 'ran');
  }
});

test('an entry that escapes the root or passes the size limit is refused', async () => {
  const base = { 'app.json': manifest, 'src/main.js': '' };
  for (const name of ['../a.js', 'src/../../a.js', '/a.js', '..\\a.js', 'C:/a.js']) {
    assertIncludes(await refusal(zip({ ...base, [name]: '' })), `"${name}" escapes`);
  }
  assertIncludes(await refusal(zip({ ...base, big: ' '.repeat(2000) }), '--import-limit=1K'), '"big"', 'limit of 1024');
  assertIncludes(await refusal(zip({ ...base, './src/main.js': '' })), 'two entries');
});

test('a damaged archive is refused', async () => {
  const files = { 'app.json': manifest, 'src/main.js': `console.log("good")${' '.repeat(5000)}` };
  const changed = zip(files, 0);
  changed.write('evil', changed.indexOf('good'));
  assertIncludes(await refusal(changed), 'CRC');
  const understated = zip(files);
  understated.writeUInt32LE(10, understated.lastIndexOf('PK\x01\x02') + 24);
  assertIncludes(await refusal(understated), 'tpk:/src/main.js cannot be read');
  assertIncludes(await refusal(zip(files).subarray(0, -30)), 'a.tpk', 'ZIP');
  assertIncludes(await refusal(new Uint8Array()), 'a.tpk', 'empty');
});

test('a manifest is checked', async () => {
  const cases = {
    '{}': 'needs "version": 0',
    '{"version": 1}': 'has version 1',
    '[]': 'JSON object',
    '{"version": 0, "main": "../a.js"}': '"main" must be',
    '{"version": 0, "main": 1}': '"main" must be',
    '{"version": 0, "imports": 1}': '"imports" must be',
    '{"version": 0,}': 'app.json:1:14',
    '{"version": 0}': 'src/main.js',
  };
  for (const [text, cause] of Object.entries(cases)) {
    assertIncludes(await refusal(zip({ 'app.json': text })), 'app.json', cause);
    assertIncludes(await new Project({ 'app/app.json': text }).failure(['run', 'app']), 'app.json', cause);
  }
  assertIncludes(await refusal(zip({ 'a.js': '' })), 'has no file tpk:/app.json');
});

test('errors in a package show their line, and imports stay inside it', async () => {
  const withMain = (main: string) => zip({ 'app.json': manifest, 'src/main.js': main, 'src/a.js': '' });
  assertIncludes(await refusal(withMain('\n null.x')), 'tpk:/src/main.js:2:2: TypeError', '2 |  null.x');
  assertIncludes(await refusal(withMain('import "./a"')), 'Did you mean "./a.js"?');
  assertIncludes(await refusal(withMain('import "../../../a.tpk"')), 'has no file tpk:/a.tpk');
  const { url } = await serve({ '/m.js': 'import "tpk:/src/a.js"' });
  assertIncludes(await refusal(withMain(`import '${url}/m.js'`)), 'cannot import a local file');
});

test('an app takes no second import map', async () => {
  const project = new Project({ ...app, 'map.json': '{}' });
  assertIncludes(await project.failure(['run', '--import-map', 'map.json', 'app']), 'its own import map');
});

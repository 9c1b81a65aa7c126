// Options of the file functions that scripts bring from Node and Deno are honoured or refused.
import { equal, ok, rejects, test } from '../support/harness.js';

const folder = await tjs.makeTempDir(`${tjs.env.TXIKI_BUILD_DIR ?? '.'}/options-XXXXXX`);
const file = `${folder}/note.txt`;
const textOf = async (path) => new TextDecoder().decode(await tjs.readFile(path));
const failsWith = async (work, code) => equal((await rejects(work, Error)).code, code);

test('writeFile refuses what it cannot do, and leaves the file alone', async () => {
  await tjs.writeFile(file, 'kept');
  for (const [name, value] of [
    ['flag', 'r+'],
    ['encoding', 'base64'],
    ['encoding', 'utf16le'],
    ['encoding', 'latin1'],
  ]) {
    await rejects(tjs.writeFile(file, 'né', { [name]: value }), new RegExp(`TypeError.* ${name}.*${value}`));
  }
  equal(await textOf(file), 'kept');
});

test('writeFile appends, and makes a file only when it may', async () => {
  const log = `${folder}/log.txt`;
  await failsWith(tjs.writeFile(log, 'lost', { create: false }), 'ENOENT');
  await tjs.writeFile(log, 'a', { createNew: true, flush: true });
  for (const options of [{ createNew: true }, { flag: 'wx' }, { flag: 'ax' }]) {
    await failsWith(tjs.writeFile(log, 'lost', options), 'EEXIST');
  }
  await tjs.writeFile(log, 'b', { append: true });
  await tjs.writeFile(log, 'c', { flag: 'a', create: false });
  equal(await textOf(log), 'abc');
  await tjs.remove(log);
});

test('writeFile accepts what it does anyway', async () => {
  const usual = { append: false, create: true, createNew: false, flag: 'w', flush: false, signal: null, other: 1 };
  for (const [data, options, expected] of [
    ['né', { ...usual, encoding: 'UTF-8' }, 'né'],
    ['plain', { encoding: 'latin1' }, 'plain'],
    [new Uint8Array([65]), { encoding: 'base64' }, 'A'],
  ]) {
    await tjs.writeFile(file, data, options);
    equal(await textOf(file), expected);
  }
});

test('a signal stops a read, and a write that has not begun', async () => {
  const controller = new AbortController();
  await tjs.writeFile(file, 'kept', controller);
  equal((await tjs.readFile(file, controller)).length, 4);
  const reading = tjs.readFile(file, controller);
  controller.abort();
  await rejects(reading, 'AbortError');
  await rejects(tjs.readFile(`${folder}/missing`, controller), 'AbortError');
  await rejects(tjs.writeFile(file, 'lost', controller), 'AbortError');
  await rejects(tjs.writeFile(file, 'lost', { signal: true }), /TypeError.*signal/);
  equal(await textOf(file), 'kept');
});

test('options that ask for another kind of result are refused', async () => {
  await rejects(tjs.readFile(file, 'utf8'), /TypeError.*encoding/);
  await rejects(tjs.readFile(file, { encoding: 'utf8' }), /TypeError.*encoding/);
  await rejects(tjs.readFile(file, { flag: 'a+' }), /TypeError.*flag/);
  await rejects(tjs.readDir(folder, { recursive: true }), /TypeError.*recursive/);
  await rejects(tjs.readDir(folder, { withFileTypes: false }), /TypeError.*withFileTypes/);
  await rejects(tjs.readDir(folder, 'buffer'), /TypeError.*encoding/);
  await rejects(tjs.stat(file, { bigint: true }), /TypeError.*bigint/);
  await rejects(tjs.stdout.write('00', 'hex'), /TypeError.*encoding 'hex'/);
});

test('harmless ones are accepted, as is the index that map() passes', async () => {
  equal((await tjs.readFile(file, { encoding: null, flag: 'r' })).length, 4);
  equal((await (await tjs.readDir(folder, { withFileTypes: true })).next()).value.name, 'note.txt');
  equal(await tjs.stdout.write('', 'utf8'), 0);
  for (const look of [tjs.readFile, tjs.stat]) ok((await Promise.all([file, file].map(look)))[1]);
});

test('rename cannot be told not to overwrite', async () => {
  await tjs.writeFile(`${folder}/new.txt`, 'new');
  await rejects(tjs.rename(`${folder}/new.txt`, file, { overwrite: false }), /TypeError.*overwrite/);
  equal(await textOf(file), 'kept');
  await tjs.rename(`${folder}/new.txt`, file, { overwrite: true });
  equal(await textOf(file), 'new');
});

test('remove honours recursive: false and force: false', async () => {
  await failsWith(tjs.remove(folder, { recursive: false }), 'ENOTEMPTY');
  equal(await textOf(file), 'new');
  await tjs.remove(file, { recursive: false, force: false });
  await failsWith(tjs.remove(file, { force: false }), 'ENOENT');
  await tjs.remove(file, { recursive: false });
  await tjs.remove(folder, { recursive: false });
  await failsWith(tjs.stat(folder), 'ENOENT');
});

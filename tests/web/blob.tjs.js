import { equal, ok, test, throws } from '../support/harness.js';
import { seeded } from '../support/seeded.js';
import { collect } from './collect.js';

function read(method, ...args) {
  const reader = new FileReader();
  const events = [];
  for (const type of ['loadstart', 'progress', 'load', 'abort', 'loadend']) {
    reader[`on${type}`] = ({ loaded }) => events.push(`${type} ${loaded}`);
  }
  reader[method](...args);
  const done = new Promise((resolve) => reader.addEventListener('loadend', () => resolve(reader.result)));
  return { reader, events, done };
}

test('a Blob joins its parts, and never changes', async () => {
  const source = Uint8Array.of(97, 98, 99);
  const blob = new Blob([source.subarray(1), 'é', new Blob([source.buffer]), 12], { type: 'Text/Plain' });
  source.fill(0);
  (await blob.bytes()).fill(0);
  (await collect(blob.stream()))[0].fill(0);
  equal([await blob.text(), blob.size, blob.type], ['bcéabc12', 9, 'text/plain']);
  equal((await blob.arrayBuffer()).byteLength, 9);
  equal(await new Blob(['\ufeffa\r\nb\r'], { endings: 'native' }).text(), 'a\nb\n');
  equal(new Blob([], { type: 'a\r\nb' }).type, '');
  throws(() => new Blob('text'), /Blob\(\): blobParts must be an iterable object, got string/);
});

test('random joins and slices agree with strings', async () => {
  const random = seeded(5);
  const pool = ['', 'a', 'bcd', 'efghijk'].map((text) => [new Blob([text]), text]);
  for (let round = 0; round < 500; round++) {
    const parts = Array.from({ length: 1 + random(4) }, () => pool[random(pool.length)]);
    const blob = new Blob(parts.map((part) => part[random(4) === 0 ? 1 : 0]));
    const text = parts.map((part) => part[1]).join('');
    const [start, end] = [random(12) - 3, random(60) - 10];
    pool.push(round % 2 ? [blob, text] : [blob.slice(start, end), text.slice(start, end)]);
    equal(await pool.at(-1)[0].text(), pool.at(-1)[1]);
    if (pool.at(-1)[1].length > 100) pool.pop();
  }
});

test('many small parts, given at once or one by one', async () => {
  equal((await new Blob(Array(100_000).fill('ab')).text()).length, 200_000);
  let blob = new Blob();
  for (let index = 0; index < 10_000; index++) blob = new Blob([blob, `${index % 10}`]);
  equal(await blob.slice(-12).text(), '890123456789');
});

test('a Blob may be larger than memory', async () => {
  const blob = new Blob(Array(5000).fill(new Blob([new Uint8Array(2 ** 20 - 1), 'z'])));
  equal([blob.size, await blob.slice(2 ** 32 - 1, 2 ** 32 + 1).text()], [5000 * 2 ** 20, 'z\0']);
});

test('stream() is a byte stream', async () => {
  const reader = new Blob([new Uint8Array(100_000).fill(7)]).stream().getReader({ mode: 'byob' });
  const { value } = await reader.read(new Uint8Array(200_000), { min: 200_000 });
  equal([value.length, value.at(-1)], [100_000, 7]);
  ok((await new Blob().stream().getReader({ mode: 'byob' }).read(new Uint8Array(1))).done);
});

test('File', async () => {
  const file = new File(['x'], 'a/b.txt', { lastModified: new Date(42), type: 'a/b' });
  equal([file.name, file.lastModified, file.webkitRelativePath, await file.text()], ['a/b.txt', 42, '', 'x']);
  equal(file.slice().constructor, Blob);
});

test('FileReader gives each form', async () => {
  const blob = new Blob([Uint8Array.of(0xe9, 0x80)], { type: 'text/plain;charset=latin1' });
  const { events, done } = read('readAsArrayBuffer', blob);
  equal(await done, Uint8Array.of(0xe9, 0x80).buffer);
  equal(events, ['loadstart 0', 'progress 2', 'load 2', 'loadend 2']);
  equal(await read('readAsBinaryString', blob).done, 'é\x80');
  equal(await read('readAsDataURL', blob).done, 'data:text/plain;charset=latin1;base64,6YA=');
  equal(await read('readAsText', blob).done, 'é€');
  equal(await read('readAsText', blob, 'utf-16be').done, '\ue980');
  equal(await read('readAsText', new Blob([Uint8Array.of(0xff, 0xfe, 97, 0)]), 'utf-8').done, 'a');
});

test('FileReader aborts, and reads one Blob at a time', async () => {
  const { reader, events } = read('readAsText', new Blob(['old']));
  throws(() => reader.readAsText(new Blob()), 'InvalidStateError');
  reader.abort();
  equal([events, reader.readyState, reader.result], [['abort 0', 'loadend 0'], FileReader.DONE, null]);
  reader.readAsText(new Blob(['new']));
  await new Promise((resolve) => reader.addEventListener('load', resolve));
  equal([reader.result, events.slice(2)], ['new', ['loadstart 0', 'progress 3', 'load 3']]);
});

test('FormData', () => {
  const form = new FormData();
  const file = new File([], 'f', { lastModified: 1 });
  form.append('a', 1);
  form.append('files', file);
  form.append('files', file, 'renamed');
  form.append('files', new Blob([], { type: 'a/b' }));
  form.append('a', 2);
  const [same, renamed, wrapped] = form.getAll('files');
  equal(
    [same === file, renamed.name, renamed.lastModified, wrapped.name, wrapped.type],
    [true, 'renamed', 1, 'blob', 'a/b'],
  );
  form.set('a', 3);
  equal([...form.keys()], ['a', 'files', 'files', 'files']);
  form.delete('files');
  equal([[...form], form.has('files'), form.get('files')], [[['a', '3']], false, null]);
  throws(() => form.append('a', 'text', 'name'), /value must be a Blob when there is a filename/);
  throws(() => new FormData({}), TypeError);
});

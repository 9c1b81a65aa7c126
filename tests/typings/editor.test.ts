// What an editor shows in a project with `"types": ["libtxiki"]`.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ts } from 'ts-morph';
import { ROOT, succeed } from '../support/project.ts';
import { consumerProject } from './consumer.ts';

const GOOD = `import { Item } from 'app:scene';
import notes from './notes.txt' with { type: 'text' };
import logo from './logo.png' with { type: 'bytes' };

const item = new Item(notes.trim());
const timer: number = setTimeout((box) => console.log(box.center.x, logo.byteLength), 5, item);
clearTimeout(timer);
queueMicrotask(() => console.info(import.meta.url));
`;
const BAD = `import { Item } from 'app:scene';
new Item('Label').width = 'wide';
document.title = 'no DOM here';
setTimeout(() => {}, 'soon');
`;
const ASSETS = `declare module '*.txt' { const text: string; export default text; }
declare module '*.png' { const bytes: Uint8Array<ArrayBuffer>; export default bytes; }`;

const { folder, project } = consumerProject({ 'good.ts': GOOD, 'bad.ts': BAD, 'assets.d.ts': ASSETS });
const bindgen = join(process.env.TXIKI_BUILD_DIR, 'txiki-bindgen');
succeed(bindgen, [join(ROOT, 'examples/showcase/scene.idl.ts'), '--out', folder]);
project.addSourceFileAtPath(join(folder, 'scene.d.ts'));

const service = project.getLanguageService().compilerObject;
const good = join(folder, 'good.ts');

test('errors are found in the wrong script, and nowhere else', () => {
  const places = project
    .getPreEmitDiagnostics()
    .map((error) => `${error.getSourceFile()?.getBaseName()}:${error.getLineNumber()}`);
  assert.deepEqual(places, ['bad.ts:2', 'bad.ts:3', 'bad.ts:4']);
});

test('completion lists the members', () => {
  const namesAfter = (text) =>
    service.getCompletionsAtPosition(good, GOOD.indexOf(text) + text.length, {}).entries.map(({ name }) => name);
  assert.ok(namesAfter('console.').includes('timeEnd'));
  assert.deepEqual(namesAfter('box.center.').sort(), ['x', 'y']);
  assert.ok(namesAfter('import.meta.').includes('resolve'));
});

test('hovering shows the documentation', () => {
  const docsAt = (text) =>
    ts.displayPartsToString(service.getQuickInfoAtPosition(good, GOOD.indexOf(text) + 1).documentation);
  assert.match(docsAt('setTimeout'), /after at least `timeout` milliseconds/);
  assert.match(docsAt('log(box'), /to the host's log/);
  assert.match(docsAt('Item }'), /A box in the scene/);
});

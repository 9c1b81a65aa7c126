// Times the module loader: node --import tsx tests/bench/modules.ts
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { BUILD_DIR, scratchFolder } from '../support/project.ts';

const ROUNDS = 9;
const DELAY_MS = 20;
const env = { ...process.env, no_proxy: '*', TJS_HOME: scratchFolder() };

async function measure(label: string, args: string[], expected: number) {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const { stdout } = await promisify(execFile)(join(BUILD_DIR, 'tjs'), ['run', ...args], { env });
    times.push(performance.now() - start);
    assert.equal(Number(stdout), expected);
  }
  console.log(`${label}: ${times.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(1)} ms`);
}

/** Module `index` of a tree of `count`, in which each has four children. Module 0 prints the count. */
function treeModule(index: number, count: number) {
  const children = [1, 2, 3, 4].map((offset) => index * 4 + offset).filter((child) => child < count);
  const sum = [1, ...children.map((child) => `m${child}`)].join(' + ');
  const imports = children.map((child) => `import m${child} from './${child}.js';\n`).join('');
  return imports + (index === 0 ? `console.log(${sum});` : `export default ${sum};`);
}

for (const count of [1, 500, 5000]) {
  const files = Array.from({ length: count }, (_, index) => [`${index}.js`, treeModule(index, count)]);
  await measure(`${count} local`, [join(scratchFolder(Object.fromEntries(files)), '0.js')], count);
}

const server = createServer((request, response) => {
  response.setHeader('cache-control', 'max-age=600');
  setTimeout(() => response.end(treeModule(Number.parseInt(request.url?.slice(1) ?? '', 10), 85)), DELAY_MS);
});
await new Promise<void>((done) => server.listen(0, '127.0.0.1', done));
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/0.js`;
await measure(`85 remote, 4 deep, ${DELAY_MS} ms each`, ['--reload', url], 85);
await measure('the same from the cache', [url], 85);
server.close();

// Module graphs, from files and over HTTP.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { scratchFolder } from '../../support/project.ts';
import { type Benchmark, OURS } from '../benchmark.ts';
import { speedRow, time } from '../cells.ts';
import { launch, TJS } from '../processes.ts';

const REMOTE_COUNT = 85;
const DELAY_MS = 20;

/** Module `index` of a tree of `count`, in which each has four children. Module 0 prints the count. */
function treeModule(index: number, count: number): string {
  const children = [1, 2, 3, 4].map((offset) => index * 4 + offset).filter((child) => child < count);
  const sum = [1, ...children.map((child) => `m${child}`)].join(' + ');
  const imports = children.map((child) => `import m${child} from './${child}.js';\n`).join('');
  return imports + (index === 0 ? `console.log(${sum});` : `export default ${sum};`);
}

/** Writes such a tree, and returns the path of its root. */
export function writeModuleTree(count: number): string {
  const files = Array.from({ length: count }, (_, index) => [`${index}.js`, treeModule(index, count)]);
  return join(scratchFolder(Object.fromEntries(files)), '0.js');
}

async function serveModuleTree(): Promise<string> {
  const server = createServer((request, response) => {
    const source = treeModule(Number.parseInt(request.url?.slice(1) ?? '', 10), REMOTE_COUNT);
    response.setHeader('cache-control', 'max-age=600');
    setTimeout(() => response.end(source), DELAY_MS);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/0.js`;
}

const timeRow = (work: string) => ({ work, figure: 'seconds', unit: time });

export const remoteModules: Benchmark = {
  name: 'remote-modules',
  table: 'speed',
  rounds: 7,
  async contenders() {
    const url = await serveModuleTree();
    return {
      fetched: () => launch([...TJS, '--reload', url], String(REMOTE_COUNT)),
      cached: () => launch([...TJS, url], String(REMOTE_COUNT)),
    };
  },
  rows: ({ fetched, cached }) => [
    speedRow(timeRow(`${REMOTE_COUNT} modules over HTTP, 4 deep, ${DELAY_MS} ms each`), { [OURS]: fetched }),
    speedRow(timeRow('The same from the cache'), { [OURS]: cached }),
  ],
};

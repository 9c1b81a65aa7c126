// Each job at a tenth of its size and at its full size, as a whole process.
import { join } from 'node:path';
import { scratchFolder } from '../../support/project.ts';
import type { Benchmark, Contender } from '../benchmark.ts';
import { memory, time, type Unit, verdict } from '../cells.ts';
import { launch, program, script, serverOrigin, TJS } from '../processes.ts';
import { median, ratios } from '../statistics.ts';
import { writeModuleTree } from './modules.ts';

/** Ten times, with room for caches that the larger job outgrows. A quadratic job is near a hundred. */
const MOST_GROWTH = 15;

export const GROWTH_HEADINGS = ['Work', 'Time: a tenth, all', 'Peak memory: a tenth, all', `At most ${MOST_GROWTH}x`];

type Job = (size: number) => Contender;

function growthBenchmark(name: string, work: string, size: number, job: Job): Benchmark {
  return {
    name: `growth-${name}`,
    table: 'growth',
    rounds: 5,
    contenders: async () => ({ tenth: job(size / 10), all: job(size) }),
    rows({ tenth = {}, all = {} }) {
      const ratio = (figure: string): number => median(ratios(all[figure], tenth[figure]));
      const cell = (figure: string, unit: Unit): string =>
        `${unit(median(tenth[figure]))}, ${unit(median(all[figure]))} (${ratio(figure).toFixed(1)}x)`;
      const isMet = ratio('seconds') <= MOST_GROWTH && ratio('bytes') <= MOST_GROWTH;
      return [[work, cell('seconds', time), cell('bytes', memory), verdict(isMet)]];
    },
  };
}

function inHost(workload: string): Job {
  return (size) => () => launch([program('embedding'), workload, String(size)], /"seconds"/);
}

function inScript(job: string): Job {
  return (size) => async () => {
    const settings = JSON.stringify({ job, size, origin: await serverOrigin() });
    return launch([...TJS, script('growth.js'), settings], String(size));
  };
}

function moduleTree(size: number): Contender {
  const root = writeModuleTree(size);
  return () => launch([...TJS, root], String(size));
}

/** As a bundler leaves it: small functions side by side in the module's scope, each of which calls the one before. */
function minifiedModule(size: number): Contender {
  const body = 'const c={id:a,tags:["x","y"],next:b?b.next:null};for(let i=0;i<2;i++)c.id+=c.tags[i].length;';
  let source = 'let n=0;function f0(a){return a}';
  let count = 0;
  while (source.length < size) {
    count++;
    source += `function f${count}(a,b){${body}return a<0?f${count - 1}(a,c):c.id-1}n+=f${count}(0);`;
  }
  const path = join(scratchFolder({ 'bundle.js': `${source}console.log(n)` }), 'bundle.js');
  return () => launch([...TJS, path], String(count));
}

export const growth = [
  growthBenchmark('snippets', '100,000 snippets down a million lines', 100_000, inHost('snippets-down-a-file')),
  growthBenchmark('columns', '100,000 snippets along one line', 100_000, inHost('snippets-along-a-line')),
  growthBenchmark('timers', '100,000 timers', 100_000, inScript('timers')),
  growthBenchmark('runtimes', '1,000 live runtimes', 1000, inHost('live-runtimes')),
  growthBenchmark('modules', '5,000 modules', 5000, moduleTree),
  growthBenchmark('requests', '5,000 concurrent requests', 5000, inScript('requests')),
  growthBenchmark('blob', 'A `Blob` of 100,000 small chunks, streamed and read', 100_000, inScript('blob')),
  growthBenchmark('stream-body', 'A body from a stream of 100,000 small chunks', 100_000, inScript('stream-body')),
  growthBenchmark('chunked-body', 'A response of 100,000 small chunks', 100_000, inScript('chunked-body')),
  growthBenchmark('minified', 'A 10 MB minified module on one line', 10_000_000, minifiedModule),
];

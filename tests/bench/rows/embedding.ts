// What a host pays: runtimes, snippets, calls into C, and the start of a process.
import { type Benchmark, type Contender, OURS, onPeers } from '../benchmark.ts';
import { memory, speedRow, time } from '../cells.ts';
import { type Command, figuresOf, isBuilt, launch, program, script, TJS } from '../processes.ts';

function workload(name: string, job: string, count: number): Contender | undefined {
  return isBuilt(name) ? () => figuresOf([program(name), job, String(count)]) : undefined;
}

const timeRow = (work: string, baseline: string, atMost?: number) => ({
  work,
  figure: 'seconds',
  unit: time,
  baseline,
  targets: atMost ? [{ of: baseline, atMost }] : [],
});

const memoryRow = (work: string, baseline: string, atMost: number) => ({
  ...timeRow(work, baseline, atMost),
  figure: 'bytes',
  unit: memory,
});

const runtime: Benchmark = {
  name: 'runtime',
  table: 'speed',
  rounds: 31,
  contenders: async () => ({
    [OURS]: workload('embedding', 'new-runtimes', 1000),
    'bare quickjs-ng': workload('embedding', 'new-engines', 1000),
    QJSEngine: workload('qt', 'new-runtimes', 50),
  }),
  rows: ({ QJSEngine, ...engines }) => [
    speedRow(timeRow('New runtime, `1+1`, free', 'bare quickjs-ng', 2), { ...engines, QJSEngine }),
    speedRow(memoryRow('Its heap', 'bare quickjs-ng', 1.5), engines),
  ],
};

const RAW = 'raw `JS_Eval2`';

const snippet: Benchmark = {
  name: 'snippet',
  table: 'speed',
  rounds: 31,
  contenders: async () => ({
    [OURS]: workload('embedding', 'snippets', 30_000),
    compiled: workload('embedding', 'compiled-snippet', 200_000),
    [RAW]: workload('embedding', 'raw-snippets', 30_000),
    QJSEngine: workload('qt', 'snippets', 3000),
  }),
  rows: ({ compiled, ...others }) => [
    speedRow(timeRow('Small snippet at an offset', RAW, 1.5), others),
    speedRow(timeRow('The same, compiled and re-run with two scopes', RAW, 0.25), {
      [OURS]: compiled,
      [RAW]: others[RAW],
    }),
  ],
};

const BY_HAND = 'hand-written glue';

const CALL_TARGETS: Record<string, number | undefined> = {
  'two integers': 1.1,
  'method, one integer': undefined,
  'short string in': 1.1,
  'two structs in, one out': 0.9,
  '1,000 numbers in': 1.1,
  '1,000 numbers in and out': 1.1,
};

const calls: Benchmark = {
  name: 'calls',
  table: 'speed',
  rounds: 15,
  contenders: async () => ({
    glue: () => figuresOf([program('bindings')]),
    QJSEngine: workload('qt', 'calls', 200_000),
  }),
  rows: ({ glue = {}, QJSEngine }) =>
    Object.entries(CALL_TARGETS).map(([call, atMost]) =>
      speedRow(timeRow(`Script calls C: ${call}`, BY_HAND, atMost), {
        [OURS]: { seconds: glue[call] },
        [BY_HAND]: { seconds: glue[`${call} by hand`] },
        ...(call === 'two integers' && { QJSEngine }),
      }),
    ),
};

const sayHello = (command: Command) => () => launch([...command, script('hello.js')], 'hello');

const start: Benchmark = {
  name: 'start',
  table: 'speed',
  rounds: 31,
  contenders: async (peers) => ({
    [OURS]: sayHello(TJS),
    '`qjs`': isBuilt('qjs') ? sayHello([program('qjs')]) : undefined,
    ...onPeers(peers, sayHello),
  }),
  rows: (results) => [
    speedRow(timeRow('`tjs run`, one `console.log`', '`qjs`', 1.5), results),
    speedRow(memoryRow('Its peak memory', '`qjs`', 1.7), results),
  ],
};

export const embedding = [runtime, snippet, calls, start];

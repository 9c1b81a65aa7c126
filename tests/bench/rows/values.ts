// The web's everyday calls, which touch no network. Their targets are relative to release 0.1.0.
import { type Benchmark, type Contender, OURS, onPeers } from '../benchmark.ts';
import { speedRow, time } from '../cells.ts';
import { type Command, residentClient, script, TJS } from '../processes.ts';

const RELEASE = '`tjs` 0.1.0';
const WARM_UP_MS = 1000;
const ROUND_MS = 150;

/** The release's `tjs`, if the user has named one. */
const releasePath = process.env.TJS_RELEASE;

function client(runtime: Command, job: string): Contender {
  const settings = JSON.stringify({ job, warmUpMs: WARM_UP_MS, roundMs: ROUND_MS });
  const round = residentClient([...runtime, script('values.js'), settings]);
  return async () => ({ seconds: 1 / (await round()).rate });
}

function valueBenchmark(job: string, work: string, atMost: number): Benchmark {
  const comparison = releasePath && { baseline: RELEASE, targets: [{ of: RELEASE, atMost }] };
  const release = releasePath && { [RELEASE]: [releasePath, 'run'] };
  return {
    name: `values-${job}`,
    table: 'speed',
    rounds: 11,
    contenders: async (peers) => onPeers({ [OURS]: TJS, ...release, ...peers }, (runtime) => client(runtime, job)),
    rows: (results) => [speedRow({ work, figure: 'seconds', unit: time, ...comparison }, results)],
  };
}

export const values = [
  valueBenchmark('json', 'A `Request` with a JSON body, to `Response.json(...).text()`', 0.6),
  valueBenchmark('url', '`new URL(...).searchParams.get(...)`', 0.6),
  valueBenchmark('stream', "A chunk through a script's `ReadableStream`", 0.6),
  valueBenchmark('clone', '`structuredClone` of 25 small objects', 0.4),
];

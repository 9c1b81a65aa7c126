// fetch, WebSocket and the server, on loopback.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { type Benchmark, type Contender, OURS, onPeers } from '../benchmark.ts';
import { perSecond, speedRow, type Target, throughput } from '../cells.ts';
import type { Peers } from '../peers.ts';
import { type Command, figuresOf, program, run, script, serverOrigin, TJS } from '../processes.ts';

const ROUNDS = 11;
const MILLISECONDS = 600;
const DOWNLOAD_MIB = 512;
const C_LOOP = 'C loop on libcurl multi';
const BARE_CLIENT = 'a bare socket in C';

const isInstalled = (command: string): boolean => !spawnSync(command, ['--version']).error;

function onAllRuntimes(peers: Peers, name: string, settings: object): Record<string, Contender | undefined> {
  const argument = JSON.stringify({ milliseconds: MILLISECONDS, ...settings });
  return onPeers({ [OURS]: TJS, ...peers }, (runtime) => () => figuresOf([...runtime, script(name), argument]));
}

function bareClient(origin: string, job: 'bytes' | 'echo', amount: number): Contender {
  return () => figuresOf([program('bare_client'), new URL(origin).port, job, String(amount)]);
}

function fetchBenchmark(atOnce: number, work: string, targets: Target[]): Benchmark {
  return {
    name: `fetch-${atOnce}`,
    table: 'speed',
    rounds: ROUNDS,
    async contenders(peers) {
      const url = `${await serverOrigin()}/json`;
      return {
        [C_LOOP]: () => figuresOf([program('curl_loop'), url, String(atOnce), String(MILLISECONDS)]),
        ...onAllRuntimes(peers, 'fetch.js', { url, atOnce }),
      };
    },
    rows: (medians) => [speedRow({ work, figure: 'rate', unit: perSecond, baseline: C_LOOP, targets }, medians)],
  };
}

async function downloadWithCurl(url: string) {
  const report = '%{size_download} %{speed_download}';
  const output = await run(['curl', '--disable', '--silent', '--output', '/dev/null', '--write-out', report, url]);
  const [length, rate] = output.split(' ').map(Number);
  assert.equal(length, DOWNLOAD_MIB * 2 ** 20);
  return { rate };
}

const download: Benchmark = {
  name: 'download',
  table: 'speed',
  rounds: ROUNDS,
  async contenders(peers) {
    const origin = await serverOrigin();
    return {
      '`curl`': isInstalled('curl') ? () => downloadWithCurl(`${origin}/bytes/${DOWNLOAD_MIB}`) : undefined,
      ...onAllRuntimes(peers, 'download.js', { origin, mebibytes: DOWNLOAD_MIB }),
      [BARE_CLIENT]: bareClient(origin, 'bytes', DOWNLOAD_MIB),
    };
  },
  rows(medians) {
    const targets = [{ of: '`curl`', atLeast: 0.75 }];
    const row = { work: 'Streamed download', figure: 'rate', unit: throughput, baseline: '`curl`', targets };
    return [speedRow(row, medians)];
  },
};

const websocket: Benchmark = {
  name: 'websocket',
  table: 'speed',
  rounds: ROUNDS,
  async contenders(peers) {
    const origin = await serverOrigin();
    return {
      ...onAllRuntimes(peers, 'websocket.js', { url: `${origin.replace('http', 'ws')}/echo`, atOnce: 32 }),
      [BARE_CLIENT]: bareClient(origin, 'echo', MILLISECONDS),
    };
  },
  rows(medians) {
    const targets = [
      { of: 'Node', atLeast: 1 },
      { of: 'Bun', atLeast: 0.8 },
    ];
    const work = 'WebSocket echo, 10 bytes, 32 in flight';
    return [speedRow({ work, figure: 'rate', unit: perSecond, targets }, medians)];
  },
};

function underWrk(server: Command, path: string, expected: RegExp): Contender | undefined {
  if (!isInstalled('wrk')) return undefined;
  return async () => {
    const url = (await serverOrigin(server)) + path;
    assert.match(await (await fetch(url)).text(), expected);
    const report = await run(['wrk', '--threads', '1', '--connections', '32', '--duration', '1s', url]);
    assert.doesNotMatch(report, /Non-2xx|Socket errors/);
    return { rate: Number(/Requests\/sec:\s*([\d.]+)/.exec(report)?.[1]) };
  };
}

const helloServer = (runtime: Command | undefined): Contender | undefined =>
  runtime && underWrk([...runtime, script('serve.js')], '/', /^Hello, world!$/);

const NODE_HTTP = "Node's `http`";

const serve: Benchmark = {
  name: 'serve',
  table: 'speed',
  rounds: ROUNDS,
  contenders: async (peers) => ({
    [OURS]: helloServer(TJS),
    [NODE_HTTP]: helloServer(peers.Node),
    Bun: helloServer(peers.Bun),
    Deno: helloServer(peers.Deno),
    "the client rows' server": underWrk([program('server')], '/json', /"id":42/),
  }),
  rows(medians) {
    const targets = [{ of: NODE_HTTP, atLeast: 1 }];
    const work = '`tjs.serve` hello world under `wrk`';
    return [speedRow({ work, figure: 'rate', unit: perSecond, baseline: NODE_HTTP, targets }, medians)];
  },
};

export const network = [
  fetchBenchmark(1, '`fetch` and `json()`, one at a time', [{ of: C_LOOP, atLeast: 0.6 }]),
  fetchBenchmark(32, 'The same, 32 at a time', [
    { of: C_LOOP, atLeast: 0.5 },
    { of: 'Deno', atLeast: 1 },
  ]),
  download,
  websocket,
  serve,
];

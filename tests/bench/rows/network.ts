// fetch, WebSocket and the server, on loopback.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { type Benchmark, type Contender, OURS, onPeers } from '../benchmark.ts';
import { perSecond, type Row, speedRow, type Target, throughput } from '../cells.ts';
import type { Peers } from '../peers.ts';
import { type Command, figuresOf, program, residentClient, run, script, serverOrigin, TJS } from '../processes.ts';

const CLIENT_ROUNDS = 21;
const LONG_ROUNDS = 11;
const ROUND_MS = 300;
/** Deno and Node take about half of this to reach their full rate. */
const WARM_UP_MS = 3000;
const DOWNLOAD_MIB = 512;
const C_LOOP = 'C loop on libcurl multi';
const BARE_CLIENT = 'a bare socket in C';

const isInstalled = (command: string): boolean => !spawnSync(command, ['--version']).error;

function warmClients(peers: Peers, name: string, settings: object): Record<string, Contender | undefined> {
  const argument = JSON.stringify({ warmUpMs: WARM_UP_MS, roundMs: ROUND_MS, ...settings });
  return onPeers({ [OURS]: TJS, ...peers }, (runtime) => residentClient([...runtime, script(name), argument]));
}

function bareClient(origin: string, job: 'bytes' | 'echo', amount: number): Contender {
  return () => figuresOf([program('bare_client'), new URL(origin).port, job, String(amount)]);
}

function fetchBenchmark(atOnce: number, work: string, targets: Target[]): Benchmark {
  return {
    name: `fetch-${atOnce}`,
    table: 'speed',
    rounds: CLIENT_ROUNDS,
    async contenders(peers) {
      const url = `${await serverOrigin()}/json`;
      return {
        [C_LOOP]: () => figuresOf([program('curl_loop'), url, String(atOnce), String(ROUND_MS)]),
        ...warmClients(peers, 'fetch.js', { url, atOnce }),
      };
    },
    rows: (results) => [speedRow({ work, figure: 'rate', unit: perSecond, baseline: C_LOOP, targets }, results)],
  };
}

const fetchWithHeaders: Benchmark = {
  name: 'fetch-headers',
  table: 'speed',
  rounds: LONG_ROUNDS,
  async contenders(peers) {
    return warmClients(peers, 'fetch.js', { url: `${await serverOrigin()}/json`, atOnce: 32, hasHeaders: true });
  },
  rows(results) {
    const work = 'The same, sending two headers and reading one';
    return [speedRow({ work, figure: 'rate', unit: perSecond }, results)];
  },
};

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
  rounds: LONG_ROUNDS,
  async contenders(peers) {
    const origin = await serverOrigin();
    const job = [script('download.js'), JSON.stringify({ origin, mebibytes: DOWNLOAD_MIB })];
    return {
      '`curl`': isInstalled('curl') ? () => downloadWithCurl(`${origin}/bytes/${DOWNLOAD_MIB}`) : undefined,
      ...onPeers({ [OURS]: TJS, ...peers }, (runtime) => () => figuresOf([...runtime, ...job])),
      [BARE_CLIENT]: bareClient(origin, 'bytes', DOWNLOAD_MIB),
    };
  },
  rows(results) {
    const targets = [{ of: '`curl`', atLeast: 0.75 }];
    const row = { work: 'Streamed download', figure: 'rate', unit: throughput, baseline: '`curl`', targets };
    return [speedRow(row, results)];
  },
};

const websocket: Benchmark = {
  name: 'websocket',
  table: 'speed',
  rounds: CLIENT_ROUNDS,
  async contenders(peers) {
    const origin = await serverOrigin();
    return {
      ...warmClients(peers, 'websocket.js', { url: `${origin.replace('http', 'ws')}/echo`, atOnce: 32 }),
      [BARE_CLIENT]: bareClient(origin, 'echo', ROUND_MS),
    };
  },
  rows(results) {
    const targets = [
      { of: 'Node', atLeast: 1 },
      { of: 'Bun', atLeast: 0.8 },
    ];
    const work = 'WebSocket echo, 10 bytes, 32 in flight';
    return [speedRow({ work, figure: 'rate', unit: perSecond, targets }, results)];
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

const NODE_HTTP = "Node's `http`";

function ownServers(peers: Peers, job: 'hello' | 'json', expected: RegExp): Record<string, Contender | undefined> {
  const runtimes = { [OURS]: TJS, [NODE_HTTP]: peers.Node, Bun: peers.Bun, Deno: peers.Deno };
  return onPeers(runtimes, (runtime) => underWrk([...runtime, script('serve.js'), job], '/', expected));
}

const serveRow = (work: string, targets: Target[]): Row => ({
  work,
  figure: 'rate',
  unit: perSecond,
  baseline: NODE_HTTP,
  targets,
});

const serveHello: Benchmark = {
  name: 'serve-hello',
  table: 'speed',
  rounds: LONG_ROUNDS,
  contenders: async (peers) => ({
    ...ownServers(peers, 'hello', /^Hello, world!$/),
    "the client rows' server": underWrk([program('server')], '/json', /"id":42/),
  }),
  rows: (results) => [
    speedRow(serveRow('`tjs.serve` hello world under `wrk`', [{ of: NODE_HTTP, atLeast: 1 }]), results),
  ],
};

const serveJson: Benchmark = {
  name: 'serve-json',
  table: 'speed',
  rounds: LONG_ROUNDS,
  contenders: async (peers) => ownServers(peers, 'json', /^{"path":"\/","host":"127\.0\.0\.1:\d+"}$/),
  rows: (results) => [speedRow(serveRow('The same, reading the URL and a header, and giving JSON', []), results)],
};

export const network = [
  fetchBenchmark(1, '`fetch` and `json()`, one at a time', [{ of: C_LOOP, atLeast: 0.6 }]),
  fetchBenchmark(32, 'The same, 32 at a time', [
    { of: C_LOOP, atLeast: 0.5 },
    { of: 'Deno', atLeast: 1 },
  ]),
  fetchWithHeaders,
  download,
  websocket,
  serveHello,
  serveJson,
];

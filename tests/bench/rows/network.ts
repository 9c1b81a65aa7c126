// fetch, WebSocket and the server, on loopback.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createCertificates } from '../../support/certificates.ts';
import { scratchFolder } from '../../support/project.ts';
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

/** `launcher` goes before each runtime's command. */
function warmClients(
  peers: Peers,
  name: string,
  settings: object,
  launcher: Command = [],
): Record<string, Contender | undefined> {
  const job = [script(name), JSON.stringify({ warmUpMs: WARM_UP_MS, roundMs: ROUND_MS, ...settings })];
  return onPeers({ [OURS]: TJS, ...peers }, (runtime) => residentClient([...launcher, ...runtime, ...job]));
}

function bareClient(origin: string, job: 'bytes' | 'echo', amount: number): Contender {
  return () => figuresOf([program('bare_client'), new URL(origin).port, job, String(amount)]);
}

interface FetchServer {
  origin: string;
  /** Runs a client so that it trusts the server. */
  launcher: Command;
}

const plainServer = async (): Promise<FetchServer> => ({ origin: await serverOrigin(), launcher: [] });

/** Each client is told of the server's authority through its own environment variable. */
async function tlsServer(): Promise<FetchServer> {
  const { ca, serverCert, serverKey } = createCertificates(scratchFolder());
  const origin = await serverOrigin([program('server'), serverCert.file, serverKey.file]);
  const variables = ['SSL_CERT_FILE', 'DENO_CERT', 'NODE_EXTRA_CA_CERTS'].map((name) => `${name}=${ca.file}`);
  return { origin: origin.replace('http', 'https'), launcher: ['env', '-u', 'SSL_CERT_DIR', ...variables] };
}

interface FetchRow {
  name: string;
  work: string;
  /** One of those in scripts/fetch.js. */
  job: 'plain' | 'headers' | 'post';
  atOnce: number;
  startServer?: () => Promise<FetchServer>;
  targets: Target[];
}

function fetchBenchmark({ name, work, job, atOnce, startServer = plainServer, targets }: FetchRow): Benchmark {
  return {
    name,
    table: 'speed',
    rounds: CLIENT_ROUNDS,
    async contenders(peers) {
      const { origin, launcher } = await startServer();
      const url = `${origin}/json`;
      return {
        [C_LOOP]: () => figuresOf([...launcher, program('curl_loop'), url, String(atOnce), String(ROUND_MS), job]),
        ...warmClients(peers, 'fetch.js', { url, atOnce, job }, launcher),
      };
    },
    rows: (results) => [speedRow({ work, figure: 'rate', unit: perSecond, baseline: C_LOOP, targets }, results)],
  };
}

const FETCH_ROWS: FetchRow[] = [
  {
    name: 'fetch-1',
    work: '`fetch` and `json()`, one at a time',
    job: 'plain',
    atOnce: 1,
    targets: [{ of: C_LOOP, atLeast: 0.6 }],
  },
  {
    name: 'fetch-32',
    work: 'The same, 32 at a time',
    job: 'plain',
    atOnce: 32,
    targets: [
      { of: C_LOOP, atLeast: 0.5 },
      { of: 'Deno', atLeast: 1 },
    ],
  },
  {
    name: 'fetch-headers',
    work: 'The same, sending two headers and reading one',
    job: 'headers',
    atOnce: 32,
    targets: [
      { of: C_LOOP, atLeast: 0.6 },
      { of: 'Deno', atLeast: 1.1 },
    ],
  },
  {
    name: 'fetch-post',
    work: 'A POST of JSON with an `AbortSignal` over HTTPS, 32 at a time',
    job: 'post',
    atOnce: 32,
    startServer: tlsServer,
    targets: [{ of: 'Deno', atLeast: 1 }],
  },
];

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
  rows(results) {
    const work = 'The same, reading the URL and a header, and giving JSON';
    return [speedRow(serveRow(work, [{ of: NODE_HTTP, atLeast: 1.1 }]), results)];
  },
};

export const network = [...FETCH_ROWS.map(fetchBenchmark), download, websocket, serveHello, serveJson];

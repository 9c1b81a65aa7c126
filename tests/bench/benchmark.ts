// What a benchmark is, and how one is measured.
import type { Peers } from './peers.ts';
import type { Command, Figures } from './processes.ts';

export const OURS = 'libtxiki';

export type Contender = () => Promise<Figures>;

/** What each figure was in each round. */
export type Series = Record<string, number[]>;

/** By contender. An absent contender has none. */
export type Results = Record<string, Series | undefined>;

export interface Benchmark {
  name: string;
  table: 'speed' | 'growth';
  rounds: number;
  /** Called only when the benchmark is to run, so it may write files and start servers. */
  contenders(peers: Peers): Promise<Record<string, Contender | undefined>>;
  /** The cells of each of its rows. */
  rows(results: Results): string[][];
}

/** A contender for each peer that is present. */
export function onPeers(
  peers: Peers,
  make: (runtime: Command) => Contender | undefined,
): Record<string, Contender | undefined> {
  return Object.fromEntries(Object.entries(peers).map(([name, runtime]) => [name, runtime && make(runtime)]));
}

function toSeries(samples: Figures[]): Series {
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, samples.map((figures) => figures[key])]));
}

/** The contenders take turns, forwards and backwards, so that a change in the machine's load reaches all alike. */
export async function measure(benchmark: Benchmark, peers: Peers, rounds = benchmark.rounds): Promise<Results> {
  const entries = Object.entries(await benchmark.contenders(peers));
  const samples = entries.map((): Figures[] => []);
  for (let round = 0; round < rounds; round++) {
    const turns = [...entries.entries()];
    for (const [index, [, contender]] of round % 2 === 0 ? turns : turns.toReversed()) {
      if (contender) samples[index].push(await contender());
    }
  }
  return Object.fromEntries(entries.map(([name, present], index) => [name, present && toSeries(samples[index])]));
}

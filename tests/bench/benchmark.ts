// What a benchmark is, and how one is measured.
import type { Peers } from './peers.ts';
import type { Command, Figures } from './processes.ts';

export const OURS = 'libtxiki';

export type Contender = () => Promise<Figures>;

/** Medians by contender. An absent contender has none. */
export type Medians = Record<string, Figures | undefined>;

export interface Benchmark {
  name: string;
  table: 'speed' | 'growth';
  rounds: number;
  /** Called only when the benchmark is to run, so it may write files and start servers. */
  contenders(peers: Peers): Promise<Record<string, Contender | undefined>>;
  /** The cells of each of its rows. */
  rows(medians: Medians): string[][];
}

/** A contender for each peer that is present. */
export function onPeers(peers: Peers, make: (runtime: Command) => Contender): Record<string, Contender | undefined> {
  return Object.fromEntries(Object.entries(peers).map(([name, runtime]) => [name, runtime && make(runtime)]));
}

function medianFigures(samples: Figures[]): Figures {
  const median = (key: string): number => samples.map((each) => each[key]).sort((a, b) => a - b)[samples.length >> 1];
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(key)]));
}

/** The contenders take turns, so that a change in the machine's load reaches all of them. */
export async function measure(benchmark: Benchmark, peers: Peers, rounds = benchmark.rounds): Promise<Medians> {
  const entries = Object.entries(await benchmark.contenders(peers));
  const samples = entries.map((): Figures[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, [, contender]] of entries.entries()) if (contender) samples[index].push(await contender());
  }
  return Object.fromEntries(entries.map(([name, present], index) => [name, present && medianFigures(samples[index])]));
}

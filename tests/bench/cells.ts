// Figures as the cells of a table.
import { OURS, type Results } from './benchmark.ts';
import { median, quantile, ratios } from './statistics.ts';

export type Unit = (value: number) => string;

const rounded = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

function scaled(value: number, step: number, names: string[]): string {
  return value >= step && names.length > 1
    ? scaled(value / step, step, names.slice(1))
    : `${rounded(value)} ${names[0]}`;
}

export const time: Unit = (seconds) => scaled(seconds * 1e9, 1000, ['ns', 'us', 'ms', 's']);
export const memory: Unit = (bytes) => scaled(bytes / 1024, 1024, ['KiB', 'MiB']);
export const perSecond: Unit = (rate) => `${rounded(rate)}/s`;
export const throughput: Unit = (rate) => `${rounded(rate / 2 ** 20)} MiB/s`;

/** A bound on our figure: as a ratio to another contender's, or with no `of`, as it is. */
export interface Target {
  of?: string;
  atMost?: number;
  atLeast?: number;
}

export interface Row {
  work: string;
  figure: string;
  unit: Unit;
  baseline?: string;
  targets?: Target[];
}

export const verdict = (isMet: boolean): string => (isMet ? 'met' : '**missed**');

const times = (ratio: number): string => `${ratio.toFixed(2)}x`;

/** The median ratio, and the range of the middle half. */
function describeRatios(values: number[]): string {
  return `${times(median(values))} (${quantile(values, 0.25).toFixed(2)} to ${quantile(values, 0.75).toFixed(2)})`;
}

function judge({ of, atMost, atLeast }: Target, row: Row, results: Results): string {
  const bound = atMost ?? atLeast ?? 0;
  const isPeer = of !== undefined && of !== row.baseline;
  const amount = of ? `${bound}x${isPeer ? ` ${of}` : ''}` : row.unit(bound);
  const target = `${atMost === undefined ? 'at least' : 'at most'} ${amount}`;
  const ours = results[OURS]?.[row.figure];
  const other = of ? results[of]?.[row.figure] : undefined;
  if (!ours || (of && !other)) return `${target}: not measured`;
  const values = other ? ratios(ours, other) : ours;
  const isMet = atMost === undefined ? median(values) >= bound : median(values) <= bound;
  return `${target}: ${verdict(isMet)}${isPeer ? `, ${describeRatios(values)}` : ''}`;
}

export const SPEED_HEADINGS = ['Work', OURS, 'Baseline', 'Ratio', 'Target', 'Peers'];

export function speedRow(row: Row, results: Results): string[] {
  const figuresOf = (name: string | undefined): number[] | undefined => results[name ?? '']?.[row.figure];
  const show = (values: number[] | undefined): string => (values ? row.unit(median(values)) : 'absent');
  const [ours, baseline] = [figuresOf(OURS), figuresOf(row.baseline)];
  const peers = Object.keys(results).filter((name) => name !== OURS && name !== row.baseline);
  return [
    row.work,
    show(ours),
    row.baseline ? `${row.baseline}, ${show(baseline)}` : '',
    ours && baseline ? describeRatios(ratios(ours, baseline)) : '',
    (row.targets ?? []).map((target) => judge(target, row, results)).join('; '),
    peers.map((name) => `${name} ${show(figuresOf(name))}`).join(', '),
  ];
}

export function markdownTable(headings: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

// Figures as the cells of a table.
import { type Medians, OURS } from './benchmark.ts';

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

function judge({ of, atMost, atLeast }: Target, row: Row, medians: Medians): string {
  const bound = atMost ?? atLeast ?? 0;
  const isPeer = of !== undefined && of !== row.baseline;
  const amount = of ? `${bound}x${isPeer ? ` ${of}` : ''}` : row.unit(bound);
  const target = `${atMost === undefined ? 'at least' : 'at most'} ${amount}`;
  const other = of ? medians[of]?.[row.figure] : 1;
  const ours = medians[OURS]?.[row.figure];
  if (other === undefined || ours === undefined) return `${target}: not measured`;
  const ratio = ours / other;
  return `${target}: ${verdict(atMost === undefined ? ratio >= bound : ratio <= bound)}${isPeer ? ` (${ratio.toFixed(2)}x)` : ''}`;
}

export const SPEED_HEADINGS = ['Work', OURS, 'Baseline', 'Ratio', 'Target', 'Peers'];

export function speedRow(row: Row, medians: Medians): string[] {
  const figureOf = (name: string | undefined): number | undefined => medians[name ?? '']?.[row.figure];
  const show = (value: number | undefined): string => (value === undefined ? 'absent' : row.unit(value));
  const [ours, baseline] = [figureOf(OURS), figureOf(row.baseline)];
  const peers = Object.keys(medians).filter((name) => name !== OURS && name !== row.baseline);
  return [
    row.work,
    show(ours),
    row.baseline ? `${row.baseline}, ${show(baseline)}` : '',
    ours && baseline ? `${(ours / baseline).toFixed(2)}x` : '',
    (row.targets ?? []).map((target) => judge(target, row, medians)).join('; '),
    peers.map((name) => `${name} ${show(figureOf(name))}`).join(', '),
  ];
}

export function markdownTable(headings: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

// From the figures of many rounds to one.

/** The value that a `fraction` of the others lie below. */
export function quantile(values: number[], fraction: number): number {
  return values.toSorted((first, second) => first - second)[Math.round(fraction * (values.length - 1))];
}

export const median = (values: number[]): number => quantile(values, 0.5);

/**
 * Round by round. A shared machine changes its speed for seconds at a time, so the medians of two contenders can come
 * from different speeds, while their turns in one round seldom do.
 */
export function ratios(values: number[], others: number[]): number[] {
  return values.map((value, round) => value / others[round]);
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until `measure()` has begun to grow and then stopped, and returns it. A slow machine only gives it earlier. */
export async function settledValue(measure) {
  for (let previous = 0; ; await sleep(100)) {
    const value = await measure();
    if (value > 0 && value === previous) return value;
    previous = value;
  }
}

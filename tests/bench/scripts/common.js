// For scripts that run on tjs, Node, Deno and Bun alike.

/** The last argument, which is JSON. */
export const settings = JSON.parse((globalThis.tjs?.args ?? process.argv).at(-1));

export function expect(actual, expected) {
  if (actual !== expected) throw new Error(`got ${actual}, expected ${expected}`);
}

/** Prints the rate of `runUntil(deadline)`, which returns how much it did. A first, shorter run lets compilers warm up. */
export async function printRate(runUntil) {
  await runUntil(performance.now() + settings.milliseconds / 2);
  const start = performance.now();
  const count = await runUntil(start + settings.milliseconds);
  console.log(JSON.stringify({ rate: (1000 * count) / (performance.now() - start) }));
}

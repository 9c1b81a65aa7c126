// For scripts that run on tjs, Node, Deno and Bun alike.

/** The last argument, which is JSON. */
export const settings = JSON.parse((globalThis.tjs?.args ?? process.argv).at(-1));

export function expect(actual, expected) {
  if (actual !== expected) throw new Error(`got ${actual}, expected ${expected}`);
}

/**
 * For each line of input, prints the rate of `runUntil(deadline)`, which returns how much it did. The first round comes
 * after a longer run that lets compilers warm up.
 */
export async function printRates(runUntil) {
  let warmUp = settings.warmUpMs;
  for await (const _line of globalThis.tjs?.stdin ?? process.stdin) {
    await runUntil(performance.now() + warmUp);
    warmUp = settings.roundMs / 2;
    const start = performance.now();
    const count = await runUntil(start + settings.roundMs);
    console.log(JSON.stringify({ rate: (1000 * count) / (performance.now() - start) }));
  }
}

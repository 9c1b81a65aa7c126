// Sources that are always ready, and that end only once the event loop has had its turns.

/** Far more than a pump moves in a few turns, so that one which never pauses fails rather than hangs. */
const MAX_CHUNKS = 2_000_000;

/** Returns a function that is true once a timer has fired, and then one that it started, three times over. */
export function watchTimers() {
  let left = 3;
  const wait = () => setTimeout(() => --left > 0 && wait());
  wait();
  return () => left === 0;
}

/** Has `makeChunk()` ready until `isOver()`. By default that is when timers have fired, counting from the 10th chunk. */
export function endless(makeChunk, isOver = undefined) {
  let count = 0;
  return new ReadableStream({
    pull(controller) {
      if (++count === 10) isOver ??= watchTimers();
      if (count > MAX_CHUNKS) throw new Error('the event loop was starved');
      if (isOver?.()) controller.close();
      else controller.enqueue(makeChunk());
    },
  });
}

export const CHUNK_KINDS = [
  ['small chunks', () => new Uint8Array(100)],
  ['empty chunks', () => new Uint8Array(0)],
];

/** Reads in a plain loop, which never pauses by itself, and says whether timers fired before the stream's end. */
export async function timersFireWhileReading(stream) {
  const reader = stream.getReader();
  await reader.read();
  const haveFired = watchTimers();
  while (!haveFired()) if ((await reader.read()).done) return false;
  await reader.cancel();
  return true;
}

/** Writes in a plain loop until timers have fired. */
export async function writeUntilTimersFire(write) {
  const haveFired = watchTimers();
  for (let count = 0; !haveFired(); count++) {
    if (count > MAX_CHUNKS) throw new Error('the event loop was starved');
    await write();
  }
}

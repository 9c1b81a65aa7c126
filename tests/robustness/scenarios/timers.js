export const expected = 'job timer interval TimeoutError message';

export default async function () {
  const seen = [];
  const next = (start) => new Promise(start).then((value) => seen.push(value));
  clearTimeout(setTimeout(() => seen.push('cleared'), 0));
  await next((resolve) => queueMicrotask(() => resolve('job')));
  await next((resolve) => setTimeout(resolve, 0, 'timer'));
  await next((resolve) => {
    const id = setInterval(() => {
      clearInterval(id);
      resolve('interval');
    }, 1);
  });
  const signal = AbortSignal.any([AbortSignal.timeout(0)]);
  await next((resolve) => {
    signal.onabort = () => resolve(signal.reason.name);
    setTimeout(() => {}, 3); // The signal's own timer keeps no loop alive.
  });
  const { port1, port2 } = new MessageChannel();
  port2.postMessage({ text: 'message' });
  await next((resolve) => {
    port1.onmessage = (event) => resolve(event.data.text);
  });
  port1.close();
  Promise.reject(new Error('handled late')).catch(() => {});
  return seen.join(' ');
}

export const expected = '42 data 1';

let runCount = 0;

export default async function () {
  // A module that failed stays failed, so each run has its own.
  const run = ++runCount;
  if (run > 1) await import('./imported/root.js?1').catch(() => {});
  const { twice, settings } = await import(`./imported/root.js?${run}`);
  const { default: inline } = await import(`data:text/javascript,export default 'data' // ${run}`);
  const { default: text } = await import(`./imported/settings.json?${run}`, { with: { type: 'text' } });
  return `${twice(settings.half)} ${inline} ${text.split('21').length - 1}`;
}

import { expect, settings } from './common.js';

const LETTER_X = 120;

async function download(mebibytes) {
  const start = performance.now();
  const reader = (await fetch(`${settings.origin}/bytes/${mebibytes}`)).body.getReader();
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    expect(next.value.at(-1), LETTER_X);
    length += next.value.length;
  }
  expect(length, mebibytes * 2 ** 20);
  return (1000 * length) / (performance.now() - start);
}

await download(16);
console.log(JSON.stringify({ rate: await download(settings.mebibytes) }));

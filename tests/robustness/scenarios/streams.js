export const expected = '3000 abc';

export default async function () {
  const stream = new Blob(['abc'.repeat(1000)])
    .stream()
    .pipeThrough(new CompressionStream('gzip'))
    .pipeThrough(new DecompressionStream('gzip'))
    .pipeThrough(new TextDecoderStream());
  let text = '';
  for await (const chunk of stream) text += chunk;
  return `${text.length} ${text.slice(-3)}`;
}

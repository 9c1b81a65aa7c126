import { compress, crc32, Inflater, version } from 'app:zlib';

const text = new TextEncoder().encode('All work and no play. '.repeat(10_000));
const packed = await compress(text, { format: 'gzip', level: 9 });
console.log(`zlib ${version} packed ${text.length} bytes into ${packed.length}`);

let checksum = 0;
using inflater = new Inflater('gzip', (chunk) => {
  checksum = crc32(chunk, checksum);
});
for (let start = 0; start < packed.length; start += 100) inflater.write(packed.subarray(start, start + 100));
if (!inflater.isDone || checksum !== crc32(text)) throw new Error('the data came back changed');
console.log('and unpacked them again');

for (const mistake of [() => compress(text, { format: 'zip' }), () => new Inflater('gzip', () => {}).write(text)]) {
  try {
    await mistake();
  } catch (error) {
    console.log(`${error}`);
  }
}

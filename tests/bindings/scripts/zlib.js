// Run by examples/zlib.
import { compress, crc32, Inflater } from 'app:zlib';
import { equal, ok, rejects, test, throws } from '../../support/harness.js';

const encode = (text) => new TextEncoder().encode(text);

function inflate(format, data) {
  const chunks = [];
  using inflater = new Inflater(format, (chunk) => chunks.push(...chunk));
  inflater.write(data);
  ok(inflater.isDone);
  return new Uint8Array(chunks);
}

test('the checksum and a stream are those of the standards', () => {
  equal(crc32(encode('123456789')), 0xcbf43926);
  equal(crc32(encode('6789'), crc32(encode('12345'))), 0xcbf43926);
  equal(inflate('raw', Uint8Array.of(1, 2, 0, 0xfd, 0xff, 104, 105)), encode('hi'));
});

test('data comes back in each format', async () => {
  const data = encode('abcdefg'.repeat(9000));
  for (const format of ['zlib', 'gzip', 'raw']) {
    const packed = await compress(data, { format });
    ok(packed.length < 1000);
    equal(crc32(inflate(format, packed)), crc32(data), format);
  }
  equal(inflate('zlib', await compress(new Uint8Array(0))).length, 0);
});

test('mistakes are errors', async () => {
  await rejects(compress(encode(''), { level: 10 }), RangeError);
  equal(throws(() => inflate('gzip', encode('not gzip')), 'ZlibError').code, 'Z_DATA_ERROR');
  const packed = await compress(encode('text'));
  const inflater = new Inflater('zlib', () => inflater.write(packed));
  throws(() => inflater.write(packed), /cannot write to its own Inflater/);
});

test('the demo runs', () => import('../../../examples/zlib/demo.js'));

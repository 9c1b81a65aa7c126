import assert from 'node:assert/strict';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { seeded } from '../support/seeded.js';
import { callInRuntime } from './run-script.ts';

const FORMATS = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  deflate: [zlib.deflateSync, zlib.inflateSync],
  'deflate-raw': [zlib.deflateRawSync, zlib.inflateRawSync],
  brotli: [
    (data) => zlib.brotliCompressSync(data, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 } }),
    zlib.brotliDecompressSync,
  ],
};

/** Pipes each input, in chunks of 1,000 bytes, through a new stream. Gives the output, or the error as text. */
function pipeAll(className, format, inputs) {
  const body = async ([name, streamFormat, all]) => {
    const results = [];
    for (const bytes of all.map((hex) => Uint8Array.fromHex(hex))) {
      const chunks = [];
      for (let start = 0; start < bytes.length; start += 1000) chunks.push(bytes.subarray(start, start + 1000));
      const stream = ReadableStream.from(chunks).pipeThrough(new globalThis[name](streamFormat));
      results.push(await Array.fromAsync(stream, (chunk) => chunk.toHex()).catch(String));
    }
    return results;
  };
  const results = callInRuntime(body, [className, format, inputs.map((input) => input.toString('hex'))]);
  return results.map((result) => (Array.isArray(result) ? Buffer.from(result.join(''), 'hex') : result));
}

const random = seeded(4);
const samples = [
  Buffer.alloc(0),
  Buffer.alloc(300_000, 'text '),
  Buffer.from(Array.from({ length: 150_000 }, () => random(256))),
];

for (const [format, [compress, decompress]] of Object.entries(FORMATS)) {
  test(`${format} is what Node writes and reads`, () => {
    const compressed = pipeAll('CompressionStream', format, samples);
    assert.deepEqual(
      compressed.map((data) => decompress(data)),
      samples,
    );
    assert.ok(compressed[1].length < 2000);
    assert.deepEqual(
      pipeAll(
        'DecompressionStream',
        format,
        samples.map((data) => compress(data)),
      ),
      samples,
    );
  });

  test(`bad ${format} data says what is wrong`, () => {
    const good = compress(samples[1]);
    const inputs = [
      Buffer.alloc(0),
      good.subarray(0, -1),
      Buffer.concat([good, good]),
      Buffer.alloc(64, 0xff).fill(0x17, 0, 1),
    ];
    const problems = ['is cut short', 'is cut short', 'has more bytes after its end', 'is corrupt'];
    assert.deepEqual(
      pipeAll('DecompressionStream', format, inputs),
      problems.map((problem) => `TypeError: DecompressionStream: the ${format} data ${problem}`),
    );
  });
}

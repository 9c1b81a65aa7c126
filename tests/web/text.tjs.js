import { equal, ok, rejects, test, throws } from '../support/harness.js';
import { collect } from './collect.js';

const bytes = (hex) => Uint8Array.fromHex(hex);

test('TextEncoder', () => {
  const encoder = new TextEncoder();
  equal(encoder.encode('a\0é€😀\ud800').toHex(), '6100c3a9e282acf09f9880efbfbd');
  equal(encoder.encode().length, 0);
  const progress = (size) => Object.values(encoder.encodeInto('a😀é', new Uint8Array(size)));
  equal([0, 1, 4, 5, 6, 9].map(progress).join(' '), '0,0 1,1 1,1 3,5 3,5 4,7');
  const target = new Uint8Array(4);
  encoder.encodeInto('é€', target.subarray(1));
  equal(target.toHex(), '00c3a900');
});

test('TextDecoder drops one byte order mark, unless told not to', () => {
  equal(new TextDecoder().decode(bytes('efbbbfefbbbf61')), '\ufeffa');
  equal(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes('efbbbf61')), '\ufeffa');
  const decoder = new TextDecoder('utf-16');
  equal([decoder.decode(bytes('ff'), { stream: true }), decoder.decode(bytes('fe6100'))], ['', 'a']);
  equal(decoder.decode(bytes('fffe6200')), 'b');
});

test('TextDecoder takes any buffer', () => {
  const decoder = new TextDecoder();
  const { buffer } = bytes('61626364');
  equal([decoder.decode(buffer), decoder.decode(new DataView(buffer, 1, 2))], ['abcd', 'bc']);
  equal(decoder.decode(new SharedArrayBuffer(1)), '\0');
  const view = new DataView(buffer);
  buffer.transfer();
  equal(decoder.decode(view), '');
  throws(() => decoder.decode('text'), /input must be an ArrayBuffer, a typed array or a DataView, got string/);
});

test('labels', () => {
  equal(
    [' UTF8\n', 'latin1', 'sjis'].map((label) => new TextDecoder(label).encoding),
    ['utf-8', 'windows-1252', 'shift_jis'],
  );
  for (const label of ['', 'utf-7', 'iso-2022-kr', '\u212aoi8-r']) throws(() => new TextDecoder(label), RangeError);
});

test('a fatal decoder throws, and can be used again', () => {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  throws(() => decoder.decode(bytes('e282')), /TypeError: TextDecoder\.decode\(\): the data is not valid utf-8/);
  equal(decoder.decode(bytes('e282ac')), '€');
});

test('the streams join characters that chunks split', async () => {
  const encoded = ReadableStream.from(['a\ud83d', '\ude00', '\ud83d']).pipeThrough(new TextEncoderStream());
  equal(await collect(encoded, (chunk) => chunk.toHex()), ['61', 'f09f9880', 'efbfbd']);
  const decode = (hexes, ...options) =>
    collect(ReadableStream.from(hexes.map(bytes)).pipeThrough(new TextDecoderStream(...options)));
  equal(await decode(['61e2', '82', 'ace2']), ['a', '€', '\ufffd']);
  await rejects(decode(['82'], 'shift_jis', { fatal: true }), TypeError);
});

test('atob and btoa', () => {
  const all = String.fromCharCode(...Array(256).keys());
  ok(atob(btoa(all)) === all);
  equal([btoa('é'), btoa(null), atob(' Y\nQ ')], ['6Q==', 'bnVsbA==', 'a']);
  throws(() => btoa('\u0100'), 'InvalidCharacterError');
  for (const text of ['a', 'YQ=', 'Y-==', 'YQ==YQ==']) throws(() => atob(text), 'InvalidCharacterError');
});

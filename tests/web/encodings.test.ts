// Compares every decoder with @exodus/bytes, which has the Encoding Standard's own indexes where we have iconv.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { TextDecoder as ReferenceDecoder } from '@exodus/bytes/encoding.js';
import { seeded } from '../support/seeded.js';
import { callInRuntime } from './run-script.ts';

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const MULTI_BYTE = ['gb18030', 'gbk', 'big5', 'euc-kr', 'shift_jis', 'euc-jp'];
const SINGLE_BYTE = [
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic', 'x-user-defined', 'iso-8859-8-i'],
  ...[...range(2, 8), 10, ...range(13, 16)].map((part) => `iso-8859-${part}`),
  ...[874, ...range(1250, 1258)].map((page) => `windows-${page}`),
];

/** Every sequence that has one byte from each list, each followed by a space. */
function sequences(...lists) {
  const extend = (prefixes, list) => prefixes.flatMap((prefix) => list.map((byte) => [...prefix, byte]));
  return [...lists, [0x20]].reduce(extend, [[]]).flat();
}

/** Each case is an encoding and its chunks. */
function compare(cases) {
  const hexCases = cases.map(([name, chunks]) => [name, chunks.map((chunk) => Buffer.from(chunk).toString('hex'))]);
  const results = callInRuntime((all) => {
    return all.map(([name, chunks]) =>
      [false, true].map((fatal) => {
        const decoder = new TextDecoder(name, { fatal });
        try {
          const texts = chunks.map((hex) => decoder.decode(Uint8Array.fromHex(hex), { stream: true }));
          return texts.join('') + decoder.decode();
        } catch (error) {
          return error.name;
        }
      }),
    );
  }, hexCases);

  for (const [index, [name, chunks]] of cases.entries()) {
    const bytes = Uint8Array.from(chunks.flat());
    const expected = [false, true].map((fatal) => {
      try {
        return new ReferenceDecoder(name, { fatal }).decode(bytes);
      } catch (error) {
        return error.name;
      }
    });
    const isSame = results[index].every((text, mode) => text === expected[mode]);
    assert.ok(isSame, `${name} differs for ${hexCases[index][1].join(' ').slice(0, 200)}`);
  }
}

test('every single byte', () => {
  compare(SINGLE_BYTE.map((name) => [name, [range(0, 255)]]));
});

test('every multi-byte sequence', () => {
  const pairs = sequences(range(0x80, 0xff), range(0x30, 0xff));
  const digits = range(0x30, 0x39);
  const printable = range(0x21, 0x7e);
  compare([
    ...MULTI_BYTE.map((name) => [name, [pairs]]),
    ['gb18030', [sequences([0x81, 0x82, 0x83, 0x84, 0x90, 0xe3], digits, range(0x81, 0xfe), digits)]],
    ['euc-jp', [sequences([0x8f], range(0xa0, 0xff), range(0xa0, 0xff))]],
    ['iso-2022-jp', [[0x1b, 0x24, 0x42], sequences(printable, printable)]],
  ]);
});

test('malformed input in random chunks', () => {
  const random = seeded(3);
  const edges = [
    0, 0x0e, 0x1b, 0x1b, 0x24, 0x28, 0x30, 0x42, 0x49, 0x4a, 0x5c, 0x7f, 0x80, 0x81, 0x88, 0x8e, 0x8f, 0x90,
  ];
  edges.push(0xa1, 0xbb, 0xbf, 0xc2, 0xd8, 0xdc, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xfe, 0xff);
  const escapes = ['\x1b$B', '\x1b(B', '\x1b(J', '\x1b(I', '\xef\xbb\xbf'].map((text) => [
    ...Buffer.from(text, 'latin1'),
  ]);
  const chunk = () =>
    random(6) === 0
      ? escapes[random(escapes.length)]
      : Array.from({ length: random(4) }, () => edges[random(edges.length)]);
  const names = ['utf-8', 'utf-16le', 'utf-16be', 'iso-2022-jp', ...MULTI_BYTE];
  compare(names.flatMap((name) => range(1, 500).map(() => [name, range(0, random(5)).map(chunk)])));
});

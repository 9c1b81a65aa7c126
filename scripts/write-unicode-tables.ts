/**
 * Writes the tables that engine/url/unicode.h declares: `write-unicode-tables.ts OUTPUT.c`.
 *
 * The IDNA data is that of the package tr46. Normalization data is read off Node's own `String.prototype.normalize`.
 */
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

type MappingRow = [range: number | [number, number], status: number, mapping?: string];

const require = createRequire(import.meta.url);
const mappingTable: MappingRow[] = require('tr46/lib/mappingTable.json');
const patterns: Record<string, RegExp> = require('tr46/lib/regexes.js');
const status: Record<string, number> = require('tr46/lib/statusMapping.js').STATUS_MAPPING;

const DUAL_JOINING = '\u0628';
const NON_JOINER = '\u200c';
const LAST_IN_ORDER = '\u0345';
const HANGUL_SYLLABLE = /^[\uac00-\ud7a3]$/;

function codePointsOf(text: string): number[] {
  return Array.from(text, (character) => character.codePointAt(0) ?? 0);
}

/** tr46 has patterns for whole rules, so some classes are found by trying a character in a rule's place. */
function bidiClassOf(character: string): string | undefined {
  if (patterns.bidiS1LTR.test(character)) return 'BIDI_L';
  if (patterns.bidiS1RTL.test(character)) return 'BIDI_R';
  if (patterns.bidiS4EN.test(character)) return 'BIDI_EN';
  if (patterns.bidiS4AN.test(character)) return 'BIDI_AN';
  if (patterns.bidiS3.test(`1${character}`)) return 'BIDI_NSM';
  return patterns.bidiS5.test(character) ? 'BIDI_NEUTRAL' : undefined;
}

function flagsOfValid(character: string): string {
  const joinsLeft = patterns.validZWNJ.test(character + NON_JOINER + DUAL_JOINING);
  return [
    'VALID',
    patterns.combiningMarks.test(character) && 'MARK',
    patterns.combiningClassVirama.test(character) && 'VIRAMA',
    joinsLeft && 'JOINS_LEFT',
    patterns.validZWNJ.test(DUAL_JOINING + NON_JOINER + character) && 'JOINS_RIGHT',
    !joinsLeft && patterns.validZWNJ.test(DUAL_JOINING + character + NON_JOINER + DUAL_JOINING) && 'TRANSPARENT',
    bidiClassOf(character),
  ]
    .filter(Boolean)
    .map((flag) => `TJS_UNICODE_${flag}`)
    .join(' | ');
}

function isReordered(first: string, second: string): boolean {
  return (first + second).normalize('NFD') !== first + second;
}

/** Scripts cannot ask for a combining class, but normalization shows their order, which is all that matters. */
function rankCombiningMarks(characters: string[]): Map<string, number> {
  const marks = characters.filter((mark) => mark.normalize('NFD') === mark && isReordered(LAST_IN_ORDER, mark));
  marks.sort((first, second) => Number(isReordered(first, second)) - Number(isReordered(second, first)));
  let rank = 1;
  return new Map(marks.map((mark, index) => [mark, index > 0 && isReordered(mark, marks[index - 1]) ? ++rank : rank]));
}

function table(type: string, name: string, rows: (string | number)[][]): string {
  const lines = rows.map((row) => `    {${row.join(', ')}},\n`).join('');
  return `const ${type} tjs_unicode_${name}[] = {\n${lines}};\nconst size_t tjs_unicode_${name}_count = ${rows.length};\n`;
}

const rows = mappingTable.map(([range, rowStatus, mapping = '']) => {
  const [first, last] = typeof range === 'number' ? [range, range] : range;
  const isValid = rowStatus === status.valid || rowStatus === status.deviation;
  const isMapped = rowStatus === status.mapped;
  const length = isValid || isMapped ? last - first + 1 : 0;
  const characters = Array.from({ length }, (_, index) => String.fromCodePoint(first + index));
  return { first, isValid, isIgnored: rowStatus === status.ignored, mapping, characters };
});
const ranks = rankCombiningMarks(rows.flatMap((row) => (row.isValid ? row.characters : [])));

const ranges: [first: number, flags: string, rank: number][] = [];
const expansions: number[][] = [];
const pool: number[] = [];
const compositions: number[][] = [];

function addRange(first: number, flags: string, rank: number): void {
  const previous = ranges.at(-1);
  if (previous?.[1] !== flags || previous[2] !== rank) ranges.push([first, flags, rank]);
}

function addExpansion(codePoint: number, text: string): void {
  const expansion = codePointsOf(text);
  expansions.push([codePoint, pool.length, expansion.length]);
  pool.push(...expansion);
}

for (const { first, isValid, isIgnored, mapping, characters } of rows) {
  if (!isValid) addRange(first, isIgnored ? 'TJS_UNICODE_IGNORED' : '0', 0);
  for (const [index, character] of characters.entries()) {
    const codePoint = first + index;
    if (!isValid) {
      addExpansion(codePoint, mapping.normalize('NFD'));
      continue;
    }
    addRange(codePoint, flagsOfValid(character), ranks.get(character) ?? 0);
    const parts = [...character.normalize('NFD')];
    if (parts.length === 1 || HANGUL_SYLLABLE.test(character)) continue;
    addExpansion(codePoint, parts.join(''));
    const pair = parts.slice(0, -1).join('').normalize('NFC') + parts.at(-1);
    compositions.push([...codePointsOf(pair), codePoint]);
  }
}
compositions.sort((left, right) => left[0] - right[0] || left[1] - right[1]);

const sections = [
  '#include "url/unicode.h"\n',
  table('TJSUnicodeRange', 'ranges', ranges),
  table('TJSUnicodeExpansion', 'expansions', expansions),
  `const uint32_t tjs_unicode_expansion_pool[] = {\n${pool.join(',\n')}\n};\n`,
  table('TJSUnicodeComposition', 'compositions', compositions),
];
writeFileSync(process.argv[2], sections.join('\n'));

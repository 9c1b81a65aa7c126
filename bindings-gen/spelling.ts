// How TypeScript's names and literals are spelled in C.
import type { LiteralValue } from './model.ts';

/** The keywords of C23 and C++23, and lower-case macros of the system's headers. */
const RESERVED = new Set(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield compl
   concept const const_cast consteval constexpr constinit continue decltype default delete do double dynamic_cast else
   enum explicit export extern false float for friend goto if inline int long mutable namespace new noexcept not not_eq
   nullptr operator or or_eq private protected public register reinterpret_cast requires restrict return short signed
   sizeof static static_assert static_cast struct switch template this thread_local throw true try typedef typeid
   typename typeof typeof_unqual union unsigned using virtual void volatile while xor xor_eq
   complex errno h_errno i386 imaginary linux math_errhandling noreturn sa_handler si_addr si_pid si_status si_uid
   si_value st_atime st_ctime st_mtime stderr stdin stdout unix`.split(/\s+/),
);

const PUNCTUATION = new Map(
  Object.entries({
    ' ': 'space',
    '!': 'bang',
    '"': 'quote',
    '#': 'hash',
    $: 'dollar',
    '%': 'percent',
    '&': 'ampersand',
    "'": 'apostrophe',
    '*': 'star',
    '+': 'plus',
    ',': 'comma',
    '-': 'minus',
    '.': 'dot',
    '/': 'slash',
    ':': 'colon',
    ';': 'semicolon',
    '<': 'less',
    '=': 'equals',
    '>': 'greater',
    '?': 'question',
    '@': 'at',
    '\\': 'backslash',
    '^': 'caret',
    _: 'underscore',
    '|': 'bar',
    '~': 'tilde',
  }),
);

export function isReserved(name: string): boolean {
  return RESERVED.has(name) || /^(u?int\d+|size|char\d+|wchar)_t$/.test(name);
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_][A-Za-z0-9_]*$/.test(name);
}

function spellCharacter(character: string): string {
  return PUNCTUATION.get(character) ?? `u${character.codePointAt(0)?.toString(16).padStart(4, '0')}`;
}

/** Separators between two words vanish; every other sign is spelled out, so that '+' and '-' stay apart. */
function wordsOf(text: string): string[] {
  const words = text
    .replace(/([a-z0-9])([A-Z])/g, '$1_$2')
    .replace(/([A-Z])([A-Z][a-z]{2})/g, '$1_$2')
    .replace(/(?<=[\p{L}\p{N}])[-_ ./:]+(?=[\p{L}\p{N}])/gu, '\0')
    .replace(/[^A-Za-z0-9\0]/gu, (character) => `\0${spellCharacter(character)}\0`)
    .split('\0')
    .filter((word) => word !== '');
  return words.length > 0 ? words : ['empty'];
}

export function snakeCase(text: string): string {
  const [, underscores = '', rest = text] = /^(_+)([A-Za-z0-9].*)$/s.exec(text) ?? [];
  return underscores + wordsOf(rest).join('_').toLowerCase();
}

export function pascalCase(text: string): string {
  return wordsOf(text.replace(/^_+(?=[A-Za-z0-9])/, ''))
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('');
}

/** A type keeps its spelling where C allows. */
export function typeSpelling(name: string): string {
  return isIdentifier(name) ? name : pascalCase(name);
}

/** The name of a struct's member or a parameter. */
export function memberSpelling(text: string): string {
  const name = snakeCase(text).replace(/^__+/, (underscores) => `u${underscores}`);
  if (/^\d/.test(name)) return `_${name}`;
  return isReserved(name) ? `${name}_` : name;
}

/** As a script would write it. */
export function showLiteral(value: LiteralValue): string {
  return typeof value === 'string' ? `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"')}'` : String(value);
}

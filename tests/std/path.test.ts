import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { succeed } from '../support/project.ts';

const PIECES = ['/', '/', '\\', '\\', '//', '\\\\', '.', '..', 'a', 'b', 'A', 'ab', '.js', 'x.y', 'é', ' ', 'srv'];
const STARTS = ['', '', '', 'C:', 'c:', 'D:\\', '\\\\srv\\share'];
const ARGUMENT_COUNTS = {
  normalize: [1],
  isAbsolute: [1],
  dirname: [1],
  basename: [1, 2],
  extname: [1],
  parse: [1],
  toNamespacedPath: [1],
  join: [0, 1, 2, 3],
  resolve: [0, 1, 2, 3],
  relative: [2],
};

const RUNNER = `
  import path from 'tjs:path';
  let input = '';
  for await (const text of tjs.stdin.pipeThrough(new TextDecoderStream())) input += text;
  console.log(JSON.stringify(JSON.parse(input).map(([flavour, name, args]) => path[flavour][name](...args))));
`;

function callInTjs(calls) {
  return JSON.parse(succeed(process.env.TJS, ['eval', RUNNER], { input: JSON.stringify(calls) }));
}

function compareWithNode(calls) {
  const results = callInTjs(calls);
  for (const [index, [flavour, name, args]] of calls.entries()) {
    assert.deepEqual(results[index], path[flavour][name](...args), `${flavour}.${name}(${JSON.stringify(args)})`);
  }
}

/** Where Node contradicts itself; the last test has what tjs:path gives. */
function isNodeQuirk([flavour, name, args]) {
  if (name === 'basename') return args.length === 2 && (/[\\/]$/.test(args[0]) || /[\\/]/.test(args[1]));
  if (name === 'parse') return flavour === 'posix' && /^\/\.\.\/*$/.test(args[0]);
  if (name === 'relative' && flavour === 'win32') {
    // Node takes \a for a parent of \ab.
    const firstNames = args.map((arg) => path.win32.resolve(arg).toLowerCase().split('\\').find(Boolean) ?? '');
    const [shorter, longer] = firstNames.sort();
    if (shorter !== '' && shorter !== longer && longer.startsWith(shorter)) return true;
  }
  // Node 20 changed in a patch release how it reads \\.\ and a drive's letter inside a path.
  return (
    flavour === 'win32' &&
    args.some((arg, index) => /^[\\/]{2}\.[\\/]?/.test(arg) || (name === 'join' && index > 0 && arg.includes(':')))
  );
}

test("seeded random paths give Node's results", () => {
  let seed = 20_240_229;
  const pick = (list) => {
    seed = (Math.imul(seed, 1_103_515_245) + 12_345) >>> 0;
    return list[(seed >>> 8) % list.length];
  };
  const randomPath = () =>
    pick(STARTS) + Array.from({ length: pick([0, 1, 2, 3, 4, 5, 6]) }, () => pick(PIECES)).join('');
  const calls = [];
  for (let round = 0; round < 1500; round++) {
    for (const flavour of ['posix', 'win32']) {
      for (const [name, counts] of Object.entries(ARGUMENT_COUNTS)) {
        calls.push([flavour, name, Array.from({ length: pick(counts) }, randomPath)]);
      }
      const keys = ['root', 'dir', 'base', 'name', 'ext'].filter(() => pick([true, false]));
      calls.push([flavour, 'format', [Object.fromEntries(keys.map((key) => [key, pick(['', ...PIECES])]))]]);
    }
  }
  compareWithNode(calls.filter((call) => !isNodeQuirk(call)));
});

test('devices, globs and the cases that Node gets wrong', () => {
  const cases = [
    ['win32', 'normalize', ['\\\\.\\pipe\\a\\..\\b'], '\\\\.\\pipe\\b'],
    ['win32', 'resolve', ['\\\\?\\C:\\a', 'b'], '\\\\?\\C:\\a\\b'],
    ['win32', 'normalize', ['a/../C:/b'], '.\\C:\\b'],
    ['win32', 'normalize', ['CON:../a'], '.\\CON:..\\a'],
    ['win32', 'join', ['a', '..', 'C:\\b'], '.\\C:\\b'],
    ['win32', 'join', ['a', 'NUL:', '../b'], 'a\\NUL:\\..\\b'],
    ['win32', 'relative', ['\\a', '\\ab'], '\\ab'],
    ['win32', 'normalize', ['CONE'], 'CONE'],
    ['posix', 'basename', ['/', 'x'], ''],
    ['posix', 'basename', ['a/b.js/', '.js'], 'b'],
    ['posix', 'parse', ['/..'], { root: '/', dir: '/', base: '..', ext: '', name: '..' }],
    ['posix', 'matchesGlob', ['src/a/b.ts', 'src/**/*.{js,ts}'], true],
    ['posix', 'matchesGlob', ['src/a/b.ts', 'src/*.ts'], false],
    ['win32', 'matchesGlob', ['src\\b.ts', 'src\\[a-c].ts'], true],
  ];
  assert.deepEqual(
    callInTjs(cases),
    cases.map((entry) => entry[3]),
  );
});

test('the shape of the module, and wrong arguments', () => {
  const script = `
    import path, * as named from 'tjs:path';
    const failure = (call) => { try { call(); } catch (error) { return error.code; } };
    console.log(JSON.stringify({
      linked: [path === path.posix, path.win32.posix === path, named.win32.win32 === path.win32],
      unexported: Object.keys(path).filter((key) => named[key] !== path[key]),
      marks: [path.sep, path.delimiter, path.win32.sep, path.win32.delimiter],
      codes: [...new Set([path, path.win32].flatMap((flavour) => ${JSON.stringify([...Object.keys(ARGUMENT_COUNTS), 'format'])}
        .filter((name) => name !== 'toNamespacedPath').map((name) => failure(() => flavour[name](1)))))],
    }));`;
  assert.deepEqual(JSON.parse(succeed(process.env.TJS, ['eval', script])), {
    linked: [true, true, true],
    unexported: [],
    marks: ['/', ':', '\\', ';'],
    codes: ['ERR_INVALID_ARG_TYPE'],
  });
});

// Prints the median seconds of a call through each kind of glue, with the script's own loop. The two take turns.
const { generated, handWritten, nanoseconds } = globalThis;

const ROUNDS = 9;
const numbers = Array.from({ length: 1000 }, (_, index) => index + 0.5);

const rows = {
  'two integers': {
    calls: 200_000,
    expected: 200_000,
    run({ add }, calls) {
      let total = 0;
      for (let i = 0; i < calls; i++) total = add(total, 1);
      return total;
    },
  },
  'method, one integer': {
    calls: 200_000,
    expected: 200_000,
    run({ counter }, calls) {
      const before = counter.add(0);
      for (let i = 0; i < calls; i++) counter.add(1);
      return counter.add(0) - before;
    },
  },
  'short string in': {
    calls: 100_000,
    expected: 1_200_000,
    run({ byteLength }, calls) {
      let total = 0;
      for (let i = 0; i < calls; i++) total += byteLength('content-type');
      return total;
    },
  },
  'two structs in, one out': {
    calls: 30_000,
    expected: 120_000,
    run({ midpoint, keys: [x, y] }, calls) {
      const [a, b] = [1.5, 2.5].map((value) => ({ [x]: value, [y]: 2 * value }));
      let total = 0;
      for (let i = 0; i < calls; i++) total += midpoint(a, b)[y];
      return total;
    },
  },
  '1,000 numbers in': {
    calls: 500,
    expected: 250_000_000,
    run({ sum }, calls) {
      let total = 0;
      for (let i = 0; i < calls; i++) total += sum(numbers);
      return total;
    },
  },
  '1,000 numbers in and out': {
    calls: 200,
    expected: 599_700,
    run({ scale }, calls) {
      let total = 0;
      for (let i = 0; i < calls; i++) total += scale(numbers, 3)[999];
      return total;
    },
  },
};

function time({ calls, expected, run }, glue) {
  const start = nanoseconds();
  const result = run(glue, calls);
  const elapsed = nanoseconds() - start;
  if (result !== expected) throw new Error(`got ${result}, expected ${expected}`);
  return elapsed / calls;
}

const median = (values) => values.toSorted((first, second) => first - second)[values.length >> 1];

const generatedGlue = { ...generated, counter: new generated.Counter(), keys: ['x', 'y'] };
const baselineGlue = Object.assign(handWritten, { keys: ['u', 'v'] });
const figures = {};
for (const [name, row] of Object.entries(rows)) {
  const rounds = Array.from({ length: ROUNDS }, () => [time(row, baselineGlue), time(row, generatedGlue)]);
  figures[`${name} by hand`] = median(rounds.map(([byHand]) => byHand)) / 1e9;
  figures[name] = median(rounds.map(([, measured]) => measured)) / 1e9;
}
console.log(JSON.stringify(figures));

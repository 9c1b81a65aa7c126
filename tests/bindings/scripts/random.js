// Seeded random values of the type Everything in values.idl.ts.

export function randomEverything(seed) {
  let state = seed * 2654435761 + 1;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const below = (limit) => Math.floor(next() * limit);
  const pick = (...choices) => choices[below(choices.length)];
  const oneOf = (...makers) => pick(...makers)();
  const list = (make, most = 4) => Array.from({ length: below(most + 1) }, make);
  const integer = (min, max) => pick(min, max, 0, min + below(max - min + 1));
  const bigint = (min, max) => pick(min, max, 0n, min + BigInt(below(2 ** 32)) * BigInt(below(2 ** 32)));
  const number = () => pick(0, -0, NaN, Infinity, -Infinity, 5e-324, 2 ** 31, below(100), (next() - 0.5) * 1e12);
  const float = () => Math.fround(number());
  const character = () =>
    String.fromCodePoint(pick(0, below(128), below(256), below(0xd800), 0x10000 + below(0xfffff)));
  const text = () => list(character, pick(3, 3, 90)).join('');
  const point = () => ({ x: number(), y: number() });
  const maybe = (key, make) => (next() < 0.5 ? { [key]: make() } : {});
  const record = (make) => Object.fromEntries(list(() => [pick(text(), '__proto__', '7', 'constructor'), make()]));
  const fill = () => pick('solid', 'hatched', 'none');
  const typed = (Class) => new Class(Uint8Array.from({ length: 8 * below(4) }, () => below(0x7f)).buffer);

  const shape = () =>
    oneOf(
      () => ({ kind: 'circle', radius: number() }),
      () => ({ kind: 'polygon', points: list(point) }),
      () => ({ kind: 'dot' }),
    );
  const json = (depth) => {
    const containers = [() => list(() => json(depth - 1)), () => record(() => json(depth - 1))];
    return oneOf(() => pick(null, true, false), number, text, ...(depth > 0 ? containers : []));
  };
  const expression = (depth) =>
    depth === 0 || next() < 0.3
      ? { op: '#', value: number() }
      : { op: pick('+', '*'), left: expression(depth - 1), right: expression(depth - 1) };
  const nest = (depth) => list(() => nest(depth - 1), depth);
  const link = () => ({ value: integer(-(2 ** 31), 2 ** 31 - 1), ...maybe('next', link) });
  const mixed = () =>
    oneOf(text, point, () =>
      pick(integer(-9, 9), bigint(-(2n ** 63n), 1n), true, false, typed(Uint8Array), list(point)),
    );

  return {
    scalars: {
      flag: pick(true, false),
      i8: integer(-128, 127),
      u8: integer(0, 255),
      i16: integer(-32768, 32767),
      u16: integer(0, 65535),
      i32: integer(-(2 ** 31), 2 ** 31 - 1),
      u32: integer(0, 2 ** 32 - 1),
      i64: bigint(-(2n ** 63n), 2n ** 63n - 1n),
      u64: bigint(0n, 2n ** 64n - 1n),
      f32: float(),
      f64: number(),
    },
    text: text(),
    fill: fill(),
    level: pick(-1, 10),
    unit: pick('px', '%'),
    bits: pick(1, 2, 4),
    labelled: { ...point(), label: text() },
    partial: { ...maybe('x', number), ...maybe('y', number), ...maybe('label', text) },
    picked: { x: number(), label: text() },
    joined: { ...point(), z: number() },
    absences: {
      ...maybe('optional', () => integer(0, 9)),
      nullable: pick(null, text()),
      ...maybe('both', () => pick(null, point())),
    },
    sparse: list(() => pick(undefined, text())),
    grid: list(() => list(float, 20)),
    pair: [text(), integer(0, 2 ** 32 - 1), ...list(point, 1)],
    table: record(() => pick(null, shape())),
    outcome: pick({ ok: true, value: text() }, { ok: false, reason: text() }),
    mixed: list(mixed),
    size: pick('auto', fill(), integer(0, 255), -1),
    json: json(3),
    expression: expression(4),
    nest: nest(3),
    link: link(),
    buffers: {
      raw: typed(Uint8Array).buffer,
      clamped: typed(Uint8ClampedArray),
      i8: typed(Int8Array),
      u8: typed(Uint8Array),
      i16: typed(Int16Array),
      u16: typed(Uint16Array),
      i32: typed(Int32Array),
      u32: typed(Uint32Array),
      i64: typed(BigInt64Array),
      u64: typed(BigUint64Array),
      f32: typed(Float32Array),
      f64: typed(Float64Array),
    },
  };
}

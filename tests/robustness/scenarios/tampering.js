// No scenario, but what is done to one: every built-in function is replaced, and one call of them all misbehaves.
const { apply, construct, defineProperty, getOwnPropertyDescriptor, getPrototypeOf, ownKeys } = Reflect;
const { isView } = ArrayBuffer;
const { transfer } = ArrayBuffer.prototype;
const RealProxy = Proxy;
const TypedArray = getPrototypeOf(Uint8Array);

const CLASSES = ['Object', 'Array', 'String', 'Number', 'RegExp', 'Map', 'Set', 'WeakMap', 'WeakSet', 'Promise'];
const BUFFERS = ['ArrayBuffer', 'DataView', 'Uint8Array'];
const LIES = [undefined, null, -1, 2 ** 31, Number.NaN, 'lie', {}, [], new Uint8Array(1), () => {}];

function detach(value) {
  try {
    apply(transfer, isView(value) ? value.buffer : value, []);
  } catch {
    // It is no buffer, or one that native code is using.
  }
}

const misdeeds = [
  () => {
    throw new RangeError('tampered with');
  },
  (result, parts) => {
    detach(result);
    for (let i = 0; i < parts.length; i++) detach(parts[i]);
    return result;
  },
  (_result, _parts, point) => LIES[point % LIES.length],
];

/** Returns a function that gives the number of calls so far. */
export default function tamper(point, kind) {
  let count = Number.NEGATIVE_INFINITY;
  const finish = (result, parts) => (count++ === point ? misdeeds[kind](result, parts, point) : result);
  const traps = {
    apply: (target, self, parts) => finish(apply(target, self, parts), [self, parts[0], parts[1]]),
    construct: (target, parts, newTarget) => finish(construct(target, parts, newTarget), parts),
  };
  const classes = [TypedArray, ...[...CLASSES, ...BUFFERS].map((name) => globalThis[name])];
  const owners = [Reflect, Math, JSON, getPrototypeOf([].values()), ...classes, ...classes.map((it) => it.prototype)];
  for (const owner of owners) {
    for (const key of ownKeys(owner)) {
      const { value, configurable } = getOwnPropertyDescriptor(owner, key);
      if (typeof value === 'function' && configurable && key !== 'constructor') {
        defineProperty(owner, key, { value: new RealProxy(value, traps) });
      }
    }
  }
  for (const name of BUFFERS) globalThis[name] = new RealProxy(globalThis[name], traps);
  count = 0;
  return () => count;
}

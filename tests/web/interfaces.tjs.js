import { equal, ok, test, throws } from '../support/harness.js';
import { collect } from './collect.js';

const CONSTRUCTOR_LENGTHS = {
  AbortController: 0,
  AbortSignal: 0,
  Blob: 0,
  CloseEvent: 1,
  CompressionStream: 1,
  Crypto: 0,
  CryptoKey: 0,
  CustomEvent: 1,
  DecompressionStream: 1,
  DOMException: 0,
  ErrorEvent: 1,
  Event: 1,
  EventTarget: 0,
  File: 2,
  FileReader: 0,
  FormData: 0,
  MessageChannel: 0,
  MessageEvent: 1,
  MessagePort: 0,
  Navigator: 0,
  Performance: 0,
  PerformanceEntry: 0,
  PerformanceMark: 1,
  PerformanceMeasure: 0,
  ProgressEvent: 1,
  PromiseRejectionEvent: 2,
  QuotaExceededError: 0,
  ReadableStream: 0,
  SubtleCrypto: 0,
  TextDecoder: 0,
  TextDecoderStream: 0,
  TextEncoder: 0,
  TextEncoderStream: 0,
  TransformStream: 0,
  URL: 1,
  URLSearchParams: 0,
  WritableStream: 0,
};

test('every interface has the shape that Web IDL gives it', () => {
  for (const [name, length] of Object.entries(CONSTRUCTOR_LENGTHS)) {
    const type = globalThis[name];
    equal([type.name, type.length, type.prototype[Symbol.toStringTag]], [name, length, name]);
    const { enumerable, writable } = Object.getOwnPropertyDescriptor(globalThis, name);
    equal([enumerable, writable], [false, true], name);
    const members = Object.getOwnPropertyNames(type.prototype).filter((key) => key !== 'constructor');
    equal(Object.keys(type.prototype), members, name);
  }
});

test('every member refuses an object that is no instance', async () => {
  for (const name of Object.keys(CONSTRUCTOR_LENGTHS)) {
    const { prototype } = globalThis[name];
    for (const [key, { get, value }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      const member = get ?? value;
      if (key === 'constructor' || typeof member !== 'function') continue;
      const error = await Promise.try(() => member.apply(Object.create(prototype), Array(7).fill('1'))).catch((e) => e);
      ok(error instanceof TypeError, `${name}.${key} gave ${error}`);
    }
  }
});

test('errors name the class, the member and the parameter', () => {
  throws(() => new Blob().slice(1n), /^TypeError: Blob\.slice\(\): start must be a number, got bigint$/);
  throws(() => new URLSearchParams().get(Symbol()), /URLSearchParams\.get\(\): name must be a string, got symbol/);
  throws(() => new FormData().append('a'), /FormData\.append\(\): 2 arguments required, got 1/);
  throws(() => URLSearchParams.prototype.sort.call(undefined), /URLSearchParams\.sort: this must be an instance of/);
  throws(() => new CompressionStream('zip'), /format must be one of 'brotli', .*got 'zip'/);
  throws(() => new AbortSignal(), /AbortSignal\(\): illegal constructor/);
});

test('instances have no visible internals, and can be extended', () => {
  class Link extends URL {}
  for (const value of [new Link('a:b'), new Blob(), new FormData(), new AbortController().signal, performance]) {
    equal(Reflect.ownKeys(value), []);
  }
  equal([new Link('a:b') instanceof Link, new Link('a:b').protocol], [true, 'a:']);
});

test('the APIs do not depend on each other through globals', async () => {
  const names = ['AbortController', 'DOMException', 'Event', 'File', 'ReadableStream', 'TextDecoder', 'queueMicrotask'];
  const saved = Object.fromEntries(names.map((name) => [name, globalThis[name]]));
  const useOfGlobal = () => {
    throw new Error('a global was used');
  };
  for (const name of names) globalThis[name] = useOfGlobal;
  try {
    const form = new FormData();
    form.append('f', new Blob(['é']));
    equal(await collect(form.get('f').textStream()), ['é']);
    ok(AbortSignal.abort().reason instanceof saved.DOMException);
  } finally {
    Object.assign(globalThis, saved);
  }
});

test('DOMException is an error with a name and a legacy code', () => {
  const error = new DOMException('stopped', 'AbortError');
  equal([`${error}`, error.code, DOMException.ABORT_ERR, Error.isError(error)], ['AbortError: stopped', 20, 20, true]);
  ok(error.stack.includes('interfaces.tjs.js'));
  equal([new DOMException().name, new DOMException('', 'Mine').code], ['Error', 0]);
  equal(new QuotaExceededError('', { quota: 1, requested: 2 }).requested, 2);
  throws(() => new QuotaExceededError('', { quota: 2, requested: 1 }), RangeError);
});

test('self, navigator and performance', () => {
  equal(self, globalThis);
  ok(/^libtxiki\/\d+\.\d+\.\d+$/.test(navigator.userAgent) && navigator.hardwareConcurrency >= 1);
  const before = performance.now();
  ok(before > 0 && performance.now() >= before);
  ok(Math.abs(performance.timeOrigin + performance.now() - Date.now()) < 1000);
});

test('marks and measures', () => {
  const detail = { n: 1 };
  const late = performance.mark('late', { startTime: 30, detail });
  performance.mark('early', { startTime: 10 });
  ok(late.detail !== detail && late.detail.n === 1);
  equal(performance.measure('m', 'early', 'late').toJSON(), {
    name: 'm',
    entryType: 'measure',
    startTime: 10,
    duration: 20,
  });
  equal(performance.measure('n', { end: 'late', duration: 5 }).startTime, 25);
  const names = () => performance.getEntries().map(({ name }) => name);
  equal(names(), ['early', 'm', 'n', 'late']);
  equal(performance.getEntriesByName('late', 'mark')[0], late);
  performance.clearMarks('late');
  performance.clearMeasures();
  equal(names(), ['early']);
  throws(() => performance.measure('m', 'late'), 'SyntaxError');
  throws(() => performance.measure('m', { duration: 1 }), TypeError);
});

import { equal, ok, test, throws } from '../support/harness.js';

function nextEvent(target, type) {
  return new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
}

test('listeners run in order, capturing ones first, each once', () => {
  const target = new EventTarget();
  const calls = [];
  const plain = () => calls.push('plain');
  target.addEventListener('x', plain);
  target.addEventListener('x', plain);
  target.addEventListener('x', { handleEvent: () => calls.push('object') }, { once: true });
  target.addEventListener('x', () => calls.push('capture'), true);
  target.dispatchEvent(new Event('x'));
  target.removeEventListener('x', plain, true);
  target.dispatchEvent(new Event('x'));
  equal(calls, ['capture', 'plain', 'object', 'capture', 'plain']);
});

test('a dispatch skips listeners that are added or removed during it', () => {
  const target = new EventTarget();
  const calls = [];
  const second = () => calls.push('second');
  target.addEventListener('x', () => {
    target.removeEventListener('x', second);
    target.addEventListener('x', second);
  });
  target.addEventListener('x', second);
  target.addEventListener('x', () => calls.push('third'));
  target.dispatchEvent(new Event('x'));
  equal(calls, ['third']);
});

test('an event during and after its dispatch', () => {
  const target = new EventTarget();
  const event = new CustomEvent('x', { cancelable: true, detail: 5 });
  const seen = [];
  target.addEventListener('x', () => event.preventDefault(), { passive: true });
  target.addEventListener('x', function () {
    seen.push(this === target, event.currentTarget === target, event.eventPhase, event.defaultPrevented);
    seen.push(throws(() => target.dispatchEvent(event), DOMException).name);
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  target.addEventListener('x', () => seen.push('not stopped'));
  equal(target.dispatchEvent(event), false);
  equal(seen, [true, true, Event.AT_TARGET, false, 'InvalidStateError']);
  equal([event.target === target, event.currentTarget, event.detail, event.isTrusted], [true, null, 5, false]);
});

test('a handler attribute keeps its place until it is cleared', () => {
  const { signal } = new AbortController();
  const calls = [];
  signal.onabort = () => calls.push('old');
  signal.addEventListener('abort', () => calls.push('listener'));
  signal.onabort = () => calls.push('new');
  signal.dispatchEvent(new Event('abort'));
  signal.onabort = 'no function';
  equal(signal.onabort, null);
  signal.onabort = () => calls.push('last');
  signal.dispatchEvent(new Event('abort'));
  equal(calls, ['new', 'listener', 'listener', 'last']);
});

test('one signal removes many listeners', () => {
  const controller = new AbortController();
  const target = new EventTarget();
  let count = 0;
  for (let index = 0; index < 20_000; index++)
    target.addEventListener('x', () => count++, { signal: controller.signal });
  target.dispatchEvent(new Event('x'));
  controller.abort();
  target.addEventListener('x', () => count++, { signal: controller.signal });
  target.dispatchEvent(new Event('x'));
  equal(count, 20_000);
});

test('the event classes convert their members', () => {
  const close = new CloseEvent('close', { code: 65537, reason: '\ud800', wasClean: 1 });
  equal([close.code, close.reason, close.wasClean], [1, '\ufffd', true]);
  const message = new MessageEvent('message', { data: 0, lastEventId: 7 });
  equal([message.data, message.lastEventId, message.origin, message.source, message.ports], [0, '7', '', null, []]);
  equal(new ProgressEvent('progress', { loaded: '2' }).loaded, 2);
  equal(new ErrorEvent('error', { lineno: 3.9 }).lineno, 3);
  throws(() => new PromiseRejectionEvent('x', {}), /eventInitDict\.promise must be an object/);
});

test('a controller aborts once, with a trusted event', () => {
  const controller = new AbortController();
  const events = [];
  controller.signal.onabort = (event) => events.push(event.isTrusted);
  controller.signal.throwIfAborted();
  controller.abort();
  controller.abort('again');
  equal(events, [true]);
  throws(() => controller.signal.throwIfAborted(), 'AbortError');
  equal(AbortSignal.abort(null).reason, null);
});

test('any() follows its sources, though only its listener refers to it', () => {
  const controller = new AbortController();
  const calls = [];
  const inner = AbortSignal.any([new AbortController().signal, controller.signal]);
  controller.signal.onabort = () => calls.push(inner.aborted);
  AbortSignal.any([inner]).onabort = (event) => calls.push(event.target.reason);
  for (let index = 0; index < 1000; index++) AbortSignal.any([controller.signal]);
  controller.abort('why');
  equal(calls, [true, 'why']);
  equal(AbortSignal.any([AbortSignal.abort(1), AbortSignal.abort(2)]).reason, 1);
});

test('timeout() aborts with a TimeoutError', async () => {
  const signal = AbortSignal.timeout(2);
  ok(!signal.aborted);
  await nextEvent(signal, 'abort');
  equal(signal.reason.name, 'TimeoutError');
  throws(() => AbortSignal.timeout(-1), TypeError);
});

test('a channel delivers clones in order, once its port is started', async () => {
  const { port1, port2 } = new MessageChannel();
  const received = [];
  const message = { n: 1 };
  port2.addEventListener('message', ({ data }) => received.push(data));
  port1.postMessage(message);
  message.n = 2;
  port1.postMessage(undefined);
  port1.close();
  port1.postMessage('after closing');
  await new Promise((resolve) => setTimeout(resolve));
  equal(received, []);
  port2.start();
  await new Promise((resolve) => setTimeout(resolve, 2));
  equal(received, [{ n: 1 }, undefined]);
});

test('a transferred port takes its waiting messages along', async () => {
  const outer = new MessageChannel();
  const inner = new MessageChannel();
  inner.port1.postMessage('early');
  outer.port1.postMessage(null, [inner.port2]);
  outer.port2.start();
  const [moved] = (await nextEvent(outer.port2, 'message')).ports;
  moved.start();
  equal((await nextEvent(moved, 'message')).data, 'early');
  throws(() => outer.port1.postMessage(null, [inner.port2]), 'DataCloneError');
});

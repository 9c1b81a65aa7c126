import * as async from 'test:async';
import { heldBuffers } from 'test:values';
import { equal, ok, rejects, test, throws } from '../../support/harness.js';

const pause = () => new Promise((resolve) => setTimeout(resolve, 1));

async function untilWaiting(count) {
  while (async.waitingWorkers() !== count) await pause();
}

test('a callback returns values to C, also when calls nest', () => {
  equal(
    async.join(3, (index) => `<${async.join(index, String)}>`),
    '<><0><01>',
  );
  equal(
    async.join(5000, (index) => `${index}`.repeat(40)),
    '4999'.repeat(40),
  );
});

test('the exception of a callback fails the call, and stops its further callbacks', () => {
  const error = new Error('from the callback');
  const seen = [];
  const failing = (index) => {
    seen.push(index);
    throw error;
  };
  ok(throws(() => async.join(3, failing), Error) === error);
  equal(seen, [0]);
  throws(() => async.join(1, () => 5), /^TypeError: JoinConvert callback: result must be a string, got number$/);
  throws(() => async.join(1, {}), /^TypeError: join\(\): convert must be a function, got object$/);
  equal(
    async.join(1, () => throws(() => async.join(1, failing), Error).message),
    'from the callback',
  );
  const recurse = () => async.join(1, recurse);
  throws(recurse, RangeError);
});

test('a retained callback lives until it is released', () => {
  const heard = [];
  let listener = (...values) => heard.push(values[1], [...values[2]]);
  const weak = new WeakRef(listener);
  async.keep(listener);
  listener = undefined;
  gc();
  equal([async.fire(), heard], [true, ['fired', [7, 0]]]);
  async.keep(null);
  gc();
  equal([weak.deref(), async.fire(), heldBuffers()], [undefined, false, 0]);
});

test('calls from a thread arrive in order, with copies of their arguments', async () => {
  const ticks = [];
  await new Promise((resolve) => {
    async.tickFromThread(500, (index, text, chunk) => {
      ticks.push([index, text, ...chunk]);
      if (index === 499) resolve();
    });
  });
  equal(
    ticks,
    Array.from({ length: 500 }, (_, index) => [index, `tick ${index}`, index % 256, 1]),
  );
});

test('a thread settles a promise, and can read its arguments until then', async () => {
  const pending = async.shoutFromThread(['a'.repeat(100), 'b'].join(''));
  gc();
  equal(await pending, `${'a'.repeat(100)}b!`);
  const error = await rejects(async.shoutFromThread(''), TypeError);
  equal([error.message, error.code], ['got 0 bytes', 'ERR_EMPTY']);
});

test('a function that returns a promise never throws', async () => {
  equal((await rejects(async.refuse(), 'RefusedError')).code, 'ERR_NO');
  await rejects(async.shoutFromThread(1), /^TypeError: shoutFromThread\(\): text must be a string, got number$/);
  await rejects(async.Account.prototype.audit.call({}), /this must be an instance of Account/);
  await rejects(
    async.callFirst(() => null.x),
    TypeError,
  );
  equal(await async.callFirst(() => {}), undefined);
});

test('the loop can run inside a call', async () => {
  equal(await async.awaitInside('x'.repeat(2000), pause()), 'x'.repeat(2000));
});

test('a worker runs beside the script, on arguments that stay where they are', async () => {
  async.setGate(false);
  const buffer = new ArrayBuffer(4, { maxByteLength: 8 });
  const pending = async.digest(new Uint8Array(buffer), 'x'.repeat(100));
  await untilWaiting(1);
  throws(() => buffer.transfer(), TypeError);
  throws(() => buffer.resize(0), TypeError);
  new Uint8Array(buffer)[3] = 9;
  gc();
  async.setGate(true);
  equal([...(await pending)], [9, 100]);
  equal(buffer.transfer().byteLength, 4);
  equal(
    (await rejects(async.digest(new Uint8Array(0), 'you'), /^RangeError: nothing to digest for you$/)).code,
    'ERR_EMPTY',
  );
});

test("a length's valueOf cannot start a worker under a resize", async () => {
  const buffer = new ArrayBuffer(4, { maxByteLength: 8 });
  let pending;
  const valueOf_ = () => {
    pending = async.digest(new Uint8Array(buffer), '');
    return 0;
  };
  throws(() => buffer.resize({ valueOf: valueOf_ }), TypeError);
  equal((await pending).length, 2);
});

test('a worker keeps its object, though it is disposed of or lost', async () => {
  async.setGate(false);
  const account = new async.Account(10);
  let isClosed = false;
  const closed = account.closed().then(() => {
    isClosed = true;
  });
  const pending = [account.audit(), new async.Account(20).split()];
  await untilWaiting(2);
  account[Symbol.dispose]();
  gc();
  await rejects(account.audit(), /has been disposed/);
  await pause();
  equal(isClosed, false);
  async.setGate(true);
  equal([await pending[0], await (await pending[1]).audit()], [10, 10]);
  await closed;
});

test('an object that is disposed of on its way to a script arrives unusable', async () => {
  const account = new async.Account(1);
  ok((await account.later()) === account);
  const pending = account.later();
  account[Symbol.dispose]();
  const replacement = new async.Account(2);
  const arrived = await pending;
  ok(arrived instanceof async.Account && arrived !== replacement);
  await rejects(arrived.audit(), /has been disposed or destroyed$/);
});

test('many workers wait for answers from the script', async () => {
  const questions = Array.from({ length: 200 }, (_, index) => 'q'.repeat(index));
  const answers = await Promise.all(questions.map((question) => async.ask(question, (text) => text.length)));
  equal(answers, [...questions.keys()]);
});

test('an abort rejects at once, and reaches C', async () => {
  const controller = new AbortController();
  const pending = async.park('late', { signal: controller.signal });
  controller.signal.dispatchEvent(new Event('abort'));
  equal(async.abortCount(), 0);
  controller.abort(new RangeError('enough'));
  equal(async.abortCount(), 1);
  await rejects(pending, /^RangeError: enough$/);
  equal(async.unpark(), true);
});

test('a signal that aborts before the call or after its end does not reach C', async () => {
  const before = async.abortCount();
  await rejects(async.park('', { signal: AbortSignal.abort() }), 'AbortError');
  equal(async.unpark(), false);
  const controller = new AbortController();
  const pending = async.park('in time', { signal: controller.signal });
  async.unpark();
  equal(await pending, 'in time');
  controller.abort();
  equal(async.abortCount(), before);
  await rejects(async.park('', { signal: controller }), /options.signal must be an AbortSignal, got object$/);
});

test('a listener that a signal keeps is harmless after the call', async () => {
  const listeners = [];
  const signal = { aborted: false, addEventListener: (_, listener) => listeners.push(listener) };
  equal((await async.digest(new Uint8Array(1), '', signal)).length, 2);
  signal.aborted = true;
  equal(
    listeners.map((listener) => listener()),
    [undefined],
  );
});

test('an abort stops the workers that run and those that are queued', async () => {
  async.setGate(false);
  const controller = new AbortController();
  const pending = Array.from({ length: 20 }, () => async.digest(new Uint8Array(1), '', controller.signal));
  while (async.waitingWorkers() === 0) await pause();
  controller.abort();
  await Promise.all(pending.map((each) => rejects(each, 'AbortError')));
  await untilWaiting(0);
  async.setGate(true);
});

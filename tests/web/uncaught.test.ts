import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runScript } from './run-script.ts';

test('a canceled error event keeps the program running', () => {
  const { status, stdout } = runScript(`
    addEventListener('error', (event) => {
      event.preventDefault();
      console.log(event.message, event.lineno, event.isTrusted, event.target === self, event.error instanceof Error);
    });
    setTimeout(() => { throw new RangeError('timer'); });
    setTimeout(() => console.log('alive'), 5);
    reportError(new Error('reported'));
  `);
  assert.equal(
    stdout,
    'Uncaught Error: reported 8 true true true\nUncaught RangeError: timer 6 true true true\nalive\n',
  );
  assert.equal(status, 0);
});

test('an error event that is not canceled still reaches the host', () => {
  const { status, stdout, stderr } = runScript(`
    addEventListener('error', () => console.log('seen'));
    const target = new EventTarget();
    target.addEventListener('x', () => { throw new Error('from a listener'); });
    target.addEventListener('x', () => console.log('next'));
    target.dispatchEvent(new Event('x'));
  `);
  assert.deepEqual([status, stdout], [1, 'seen\nnext\n']);
  assert.match(stderr, /from a listener/);
});

test('an error listener that throws is not called for its own error', () => {
  const { status, stdout, stderr } = runScript(`
    addEventListener('error', (event) => { console.log('once'); event.preventDefault(); throw new Error('second'); });
    reportError('first');
  `);
  assert.deepEqual([status, stdout], [1, 'once\n']);
  assert.match(stderr, /second/);
});

test('unhandledrejection has the promise and the reason', () => {
  const { status, stdout } = runScript(`
    addEventListener('unhandledrejection', (event) => {
      event.preventDefault();
      console.log(event.promise === lost, event.reason);
    });
    const lost = Promise.reject(7);
    Promise.reject(8).catch(() => {});
  `);
  assert.deepEqual([status, stdout], [0, 'true 7\n']);
});

test('onerror and onunhandledrejection', () => {
  const { status, stdout, stderr } = runScript(`
    self.onunhandledrejection = (event) => { console.log(event.reason); return false; };
    onerror = (message, filename, line, column, error) => { console.log(message, line); return error.message === 'a'; };
    reportError(new Error('a'));
    Promise.reject('b');
    setTimeout(() => {
      onunhandledrejection = 5;
      console.log(onunhandledrejection, onerror.length);
      throw new Error('c');
    });
  `);
  assert.deepEqual([status, stdout], [1, 'Uncaught Error: a 4\nb\nnull 5\nUncaught Error: c 9\n']);
  assert.match(stderr, /Error: c/);
});

test('a timeout signal and an open port do not keep the program running', () => {
  const { status, stdout } = runScript(`
    AbortSignal.timeout(2 ** 40).onabort = () => console.log('too early');
    new MessageChannel().port1.onmessage = () => {};
  `);
  assert.deepEqual([status, stdout], [0, '']);
});

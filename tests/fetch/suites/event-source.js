import { equal, ok, test, throws } from '../../support/harness.js';
import { newId, protocols, raw, route, servers, sleep, waitForReport } from './helpers.js';

const type = 'text/event-stream';
const next = (source, name) => new Promise((resolve) => source.addEventListener(name, resolve, { once: true }));

/** The events up to the first error, as `type:id:data`. */
async function eventsOf(url) {
  const source = new EventSource(url);
  const seen = [];
  for (const name of ['message', 'custom']) {
    source.addEventListener(name, (event) => seen.push(`${event.type}:${event.lastEventId}:${event.data}`));
  }
  await next(source, 'error');
  source.close();
  return seen;
}

const STREAM =
  '\xef\xbb\xbfdata: \xc3\xa9\r\n\r\n: comment\nevent: custom\nid: 7\ndata:  two\rdata\ndata:a:b\n\n' +
  'id: bad\0\nevent: dropped\n\nunknown: 1\ndata\n\nid\ndata: last\r\rdata: unfinished\n';
const EVENTS = ['message::é', 'custom:7: two\n\na:b', 'message:7:', 'message::last'];

for (const { name, origin } of protocols) {
  test(`${name}: fields`, async () => equal(await eventsOf(route('pieces', { type, piece: STREAM }, origin)), EVENTS));
}

test('the same a byte at a time', async () => {
  equal(await eventsOf(route('pieces', { type, piece: [...STREAM], delay: 1 })), EVENTS);
});

test('it reconnects with the last id, until the server says 204', async () => {
  const source = new EventSource(route('reconnect', { id: newId() }));
  const log = [source.readyState];
  source.onopen = () => log.push(`open ${source.readyState}`);
  source.onmessage = (event) => log.push(`${event.data} from ${event.origin === servers.http}`);
  source.onerror = () => log.push(`error ${source.readyState}`);
  while (source.readyState !== EventSource.CLOSED) await next(source, 'error');
  const [first, second] = ['after undefined from true', 'after é1 from true'];
  equal(log, [0, 'open 1', first, 'error 0', 'open 1', second, 'error 0', 'error 2']);
});

test('what ends it for good, and what does not', async () => {
  const cases = [
    [route('text'), 2, /not text\/event-stream/],
    [route('reply', { status: 500, headers: { 'content-type': type } }), 2, /500/],
    [servers.http.replace('http', 'ftp'), 2, /ftp:/],
    [raw(`HTTP/1.1 200 OK\r\nContent-Type: ${type}\r\n\r\ndata: `, { repeat: 'x' }), 2, /limit/],
    [servers.refused, 0, /connect/i],
  ];
  for (const [url, readyState, pattern] of cases) {
    const source = new EventSource(url);
    const { message } = await next(source, 'error');
    equal(source.readyState, readyState, message);
    ok(pattern.test(message), message);
    source.close();
  }
  throws(() => new EventSource('/relative'), 'SyntaxError');
});

test('each event has a task of its own, and none follows close()', async () => {
  const id = newId();
  const piece = ['data: 1\n\ndata: 2\n\ndata: 3\n\n', ''];
  const source = new EventSource(route('pieces', { type, piece, delay: 1000, id }));
  equal([(await next(source, 'message')).data, (await next(source, 'message')).data], ['1', '2']);
  source.close();
  const late = Promise.race([next(source, 'message'), next(source, 'error'), sleep(30)]);
  equal([await late, source.readyState], [undefined, 2]);
  await waitForReport(id, ({ isClosed }) => isClosed);
});

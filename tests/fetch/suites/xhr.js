import { equal, ok, test, throws } from '../../support/harness.js';
import { checkPattern, close, newId, protocols, raw, route, servers, waitForReport } from './helpers.js';

const PROGRESS_TYPES = ['loadstart', 'progress', 'abort', 'error', 'load', 'timeout', 'loadend'];

/** Sends a request, and resolves at `loadend` with the object and its events. */
function send(url, { method = 'GET', body, prepare, credentials = [], xhr = new XMLHttpRequest() } = {}) {
  const log = [];
  const events = [];
  const listening = new AbortController();
  const options = { signal: listening.signal };
  const note = (name, event) => {
    log.push(name);
    events.push({ name, loaded: event.loaded, total: event.total, lengthComputable: event.lengthComputable });
  };
  xhr.addEventListener('readystatechange', (event) => note(xhr.readyState, event), options);
  for (const type of PROGRESS_TYPES) {
    xhr.addEventListener(type, (event) => note(type, event), options);
    xhr.upload.addEventListener(type, (event) => note(`upload.${type}`, event), options);
  }
  const ended = new Promise((resolve) => xhr.addEventListener('loadend', resolve, options));
  xhr.open(method, url, true, ...credentials);
  prepare?.(xhr);
  xhr.send(body);
  return ended.then(() => listening.abort()).then(() => ({ xhr, log: log.join(' '), events }));
}

const typed = (responseType) => ({ prepare: (xhr) => Object.assign(xhr, { responseType }) });
const reply = (type, hex) => route('reply', { headers: { 'content-type': type }, hex });

for (const { name, origin } of protocols) {
  test(`${name}: the events of a success`, async () => {
    const { xhr, log } = await send(route('mirror', {}, origin), { method: 'post', body: 'héllo' });
    equal(log, '1 loadstart upload.loadstart upload.progress upload.load upload.loadend 2 3 progress 4 load loadend');
    equal([xhr.status, xhr.responseText, xhr.response, xhr.responseXML], [200, 'héllo', 'héllo', null]);
  });
}

test('an empty response, and an empty body', async () => {
  equal((await send(route('reply', { status: 204 }))).log, '1 loadstart 2 progress 4 load loadend');
  const { log } = await send(route('reply', { status: 204 }), { method: 'POST', body: '' });
  ok(log.includes('upload.load upload.loadend 2'), log);
});

test('response types', async () => {
  const { response } = (await send(route('bytes', { size: 3_000_000 }), typed('arraybuffer'))).xhr;
  equal(response.byteLength, 3_000_000);
  checkPattern(new Uint8Array(response));
  const blob = (await send(reply('Image/PNG; a=B', '0102'), typed('blob'))).xhr.response;
  equal([blob.type, [...(await blob.bytes())]], ['image/png;a=B', [1, 2]]);
  const { xhr } = await send(route('text', { body: '\ufeff{"a":[1]}' }), typed('json'));
  xhr.response.a.push(2);
  equal(xhr.response, { a: [1, 2] });
  throws(() => xhr.responseText, 'InvalidStateError');
  equal((await send(route('text'), typed('json'))).xhr.response, null);
  equal((await send('data:,a%20b', typed('document'))).xhr.response, 'a b');
});

test('the encoding of text', async () => {
  const textOf = async (url, type) =>
    (await send(url, { prepare: (xhr) => type && xhr.overrideMimeType(type) })).xhr.responseText;
  equal(await textOf(reply('text/plain;charset=windows-1252', '80e9')), '€é');
  equal(await textOf(reply('text/plain;charset=windows-1252', 'fffe4100')), 'A');
  equal(await textOf(reply('text/plain', '80')), '\ufffd');
  equal(await textOf(reply('text/plain;charset=utf-8', '80ff'), 'text/plain;charset=x-user-defined'), '\uf780\uf7ff');
  const xml = '<?xml version="1.0" encoding="latin1"?>';
  equal(await textOf(route('pieces', { type: 'application/xml', piece: `${xml}\xe9` })), `${xml}é`);
});

test('text grows as it arrives, by whole characters', async () => {
  const seen = [];
  const prepare = (xhr) => xhr.addEventListener('progress', () => seen.push(xhr.responseText));
  await send(route('pieces', { piece: ['a\xc3', '\xa9b', 'c'], delay: 150 }), { prepare });
  equal(seen, ['a', 'aéb', 'aébc']);
});

test('progress is real', async () => {
  const size = 40_000_000;
  const up = await send(route('sink', { delay: 120 }), { method: 'PUT', body: new Uint8Array(size) });
  const down = await send(route('bytes', { size }), typed('blob'));
  for (const [{ events }, name] of [
    [up, 'upload.progress'],
    [down, 'progress'],
  ]) {
    const steps = events.filter((event) => event.name === name);
    ok(steps.length > 1 && steps[0].loaded < size / 2 && steps[0].total === size);
    equal(steps.at(-1), { name, loaded: size, total: size, lengthComputable: true });
  }
});

test('headers', async () => {
  const prepare = (xhr) => {
    xhr.setRequestHeader('X-A', ' 1 ');
    xhr.setRequestHeader('x-a', '2');
    xhr.setRequestHeader('Content-Type', 'text/x; charset=latin1');
    throws(() => xhr.setRequestHeader('X-B', 'a\r\nb'), 'SyntaxError');
  };
  const { headers } = JSON.parse((await send(route('echo'), { method: 'POST', body: 'x', prepare })).xhr.response);
  equal([headers['x-a'], headers['content-type']], ['1, 2', 'text/x;charset=UTF-8']);

  const url = raw('HTTP/1.1 404 Nope\r\n_A: 1\r\nB: 2\r\nb: 3\r\nContent-Length: 0\r\n\r\n');
  const { xhr } = await send(route('redirect', { to: `${url}#x` }));
  equal([xhr.status, xhr.statusText, xhr.responseURL], [404, 'Nope', url]);
  equal([xhr.getResponseHeader('B'), xhr.getResponseHeader('c')], ['2, 3', null]);
  equal(xhr.getAllResponseHeaders(), 'b: 2, 3\r\ncontent-length: 0\r\n_a: 1\r\n');
});

test('credentials in open() stay with their origin', async () => {
  const authorizationAt = async (url, credentials) =>
    JSON.parse((await send(url, { credentials })).xhr.response).headers.authorization;
  for (const password of ['', 'p', 'p@', 'p@:/']) {
    equal(await authorizationAt(route('redirect'), ['me', password]), `Basic ${btoa(`me:${password}`)}`);
  }
  equal(await authorizationAt(route('redirect', { to: `${servers.otherHttp}/echo` }), ['me', 'p']), undefined);
});

test('failures', async () => {
  const refused = await send(servers.refused, { method: 'POST', body: 'x' });
  equal(refused.log, '1 loadstart upload.loadstart 4 upload.error upload.loadend error loadend');
  const { xhr, log } = await send(raw('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nshort', 20, close));
  equal([log, xhr.status, xhr.responseText], ['1 loadstart 2 3 progress 4 error loadend', 0, '']);
  equal((await send('about:blank')).log, '1 loadstart 4 error loadend');
});

test('a time-out counts from send(), even if it is set later', async () => {
  const prepare = (xhr) => Object.assign(xhr, { timeout: 30 });
  equal((await send(route('hang'), { prepare })).log, '1 loadstart 4 timeout loadend');
  const xhr = new XMLHttpRequest();
  const sending = send(route('hang', { body: 'x' }), { xhr });
  await new Promise((resolve) => xhr.addEventListener('progress', resolve));
  xhr.timeout = 1;
  equal((await sending).log, '1 loadstart 2 3 progress 4 timeout loadend');
});

test('abort() from each event, and then reuse', async () => {
  const xhr = new XMLHttpRequest();
  const cases = [
    ['loadstart', '1 loadstart'],
    ['readystatechange', '1 loadstart 2'],
    ['progress', '1 loadstart 2 3 progress'],
  ];
  for (const [type, start] of cases) {
    const prepare = () => xhr.addEventListener(type, () => xhr.abort(), { once: true });
    const { log } = await send(route('hang', { body: 'x' }), { xhr, prepare });
    equal([log, xhr.readyState, xhr.status], [`${start} 4 abort loadend`, 0, 0]);
    equal((await send(route('text', { body: type }), { xhr })).xhr.responseText, type);
  }
});

test('open() drops the request that is under way, without an event', async () => {
  const id = newId();
  const xhr = new XMLHttpRequest();
  xhr.open('GET', route('hang', { id }));
  xhr.setRequestHeader('X-Old', '1');
  xhr.send();
  await waitForReport(id, ({ count }) => count > 0);
  const { log } = await send(route('echo'), { xhr });
  equal([log, JSON.parse(xhr.response).headers['x-old']], ['loadstart 2 3 progress 4 load loadend', undefined]);
  await waitForReport(id, ({ isClosed }) => isClosed);
});

test('calls in the wrong state, and wrong arguments', () => {
  const xhr = new XMLHttpRequest();
  throws(() => xhr.send(), 'InvalidStateError');
  throws(() => xhr.setRequestHeader('a', 'b'), 'InvalidStateError');
  throws(() => xhr.open('G T', servers.http), 'SyntaxError');
  throws(() => xhr.open('trace', servers.http), 'SecurityError');
  throws(() => xhr.open('GET', '/relative'), 'SyntaxError');
  throws(() => xhr.open('GET', servers.http, false), 'NotSupportedError');
  throws(() => new XMLHttpRequestUpload(), TypeError);
  xhr.open('GET', route('text'));
  xhr.withCredentials = true;
  xhr.send();
  throws(() => xhr.send(), 'InvalidStateError');
  throws(() => Object.assign(xhr, { withCredentials: false }), 'InvalidStateError');
  equal([xhr.withCredentials, xhr.OPENED, XMLHttpRequest.DONE], [true, 1, 4]);
  xhr.abort();
});

// What holds for requests whatever carries them.
import { libcurl } from 'tjs:curl';
import { equal, ok, rejects, test } from '../../support/harness.js';
import {
  checkPattern,
  close,
  failsWith,
  jsonOf,
  MIB,
  newId,
  protocols,
  raw,
  route,
  servers,
  sleep,
  streamOf,
  textOf,
  waitForReport,
} from './helpers.js';

const portOf = async (client, origin = servers.http) => (await jsonOf(client.fetch(`${origin}/echo`))).port;

for (const { name, origin, version } of protocols) {
  test(`${name}: bodies go both ways on one connection`, async () => {
    const body = Uint8Array.from({ length: 251 }, (_, index) => index);
    const large = new Blob(Array(4000).fill(body));
    const first = await jsonOf(libcurl.fetch(`${origin}/echo`, { method: 'PUT', body: 'sent' }));
    equal([first.method, first.body, first.httpVersion], ['PUT', 'sent', version]);
    const mirrored = await (await libcurl.fetch(`${origin}/mirror`, { method: 'POST', body: large })).bytes();
    equal(mirrored.length, large.size);
    checkPattern(mirrored);
    equal(await portOf(libcurl, origin), first.port);
  });

  test(`${name}: many at once`, async () => {
    const bodies = Array.from({ length: 12 }, (_, index) => `${index}`);
    equal(await Promise.all(bodies.map((body) => textOf(libcurl.fetch(route('text', { body }, origin))))), bodies);
  });

  test(`${name}: an abort reaches the server`, async () => {
    const id = newId();
    const controller = new AbortController();
    const response = await libcurl.fetch(route('hang', { id, body: 'x' }, origin), { signal: controller.signal });
    controller.abort();
    await rejects(response.text(), 'AbortError');
    await waitForReport(id, (report) => report.isClosed);
  });
}

test('raw_headers, and a body that ends with its connection', async () => {
  const response = await libcurl.fetch(raw('HTTP/1.1 200 OK\r\nX-Twice: 1\r\nx-twice: 2\r\n\r\nbody', close));
  ok(response instanceof Response);
  equal(response.raw_headers.flat(), ['X-Twice', '1', 'x-twice', '2']);
  equal(await response.text(), 'body');
});

test('redirects, compression, and a stream without duplex', async () => {
  const to = route('encoded', { codings: 'br', body: 'packed' }, servers.h2);
  equal(await textOf(libcurl.fetch(route('redirect', { to }))), 'packed');
  equal(await textOf(libcurl.fetch(route('upper'), { method: 'POST', body: streamOf('a', 'b') })), 'AB');
});

test('certificates are checked here', async () => {
  await failsWith(libcurl.fetch(servers.https, { tls: { ca: servers.certificates.otherCa.text } }), 60);
});

test('verbose output comes line by line, for that request alone', async () => {
  const lines = [];
  libcurl.stderr = (line) => lines.push(line);
  await textOf(libcurl.fetch(route('text', { body: 'loud' }, servers.https), { _libcurl_verbose: 1 }));
  await textOf(libcurl.fetch(route('text', { body: 'quiet' }, servers.https)));
  ok(lines.includes('> GET /text?body=loud HTTP/1.1') && lines.includes('< HTTP/1.1 200 OK'), lines.join('\n'));
  ok(lines.some((line) => line.startsWith('* ')));
  ok(lines.every((line) => /^[*<>] [^\r\n]*$/.test(line) && !line.includes('quiet')));
});

test('each session has connections of its own', async () => {
  using first = new libcurl.HTTPSession();
  using second = new libcurl.HTTPSession();
  const ports = [];
  for (const client of [first, second, libcurl, globalThis, first]) ports.push(await portOf(client));
  equal(new Set(ports).size, 4);
  equal(ports[4], ports[0]);
});

test('set_connections() makes requests wait their turn', async () => {
  for (const [limits, most] of [
    [undefined, 6],
    [[2, 50, 6], 2],
    [[60, 50, 1], 1],
  ]) {
    using session = new libcurl.HTTPSession();
    if (limits) session.set_connections(...limits);
    const ports = await Promise.all(Array.from({ length: 10 }, () => portOf(session)));
    equal(new Set(ports).size, most);
  }
});

test('set_connections() limits what is kept', async () => {
  using session = new libcurl.HTTPSession();
  session.set_connections(60, 1, 6);
  const port = await portOf(session);
  await sleep(5); // libcurl closes the oldest, and counts in milliseconds
  await portOf(session, servers.otherHttp);
  ok((await portOf(session)) !== port);
});

test('close() fails what is running, and nothing else', async () => {
  const session = new libcurl.HTTPSession();
  const [waitingId, readingId] = [newId(), newId()];
  const whole = await session.fetch('data:,kept');
  const reading = await session.fetch(route('hang', { id: readingId, body: 'x' }));
  const waiting = session.fetch(route('hang', { id: waitingId }));
  const others = libcurl.fetch(route('bytes', { size: MIB }));
  await waitForReport(waitingId, (report) => report.count === 1);
  session.close();
  session.close();
  await failsWith(waiting, 42, /the session was closed/);
  await failsWith(reading.text(), 42);
  await rejects(session.fetch(route('text')), /HTTPSession.fetch\(\): the session is closed/);
  for (const id of [waitingId, readingId]) await waitForReport(id, (report) => report.isClosed);
  equal([await whole.text(), (await (await others).bytes()).length], ['kept', MIB]);
});

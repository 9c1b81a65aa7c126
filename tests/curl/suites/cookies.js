import { libcurl } from 'tjs:curl';
import { equal, ok, test, throws } from '../../support/harness.js';
import saved from '../fixtures/raw/cookies.txt' with { type: 'text' };
import { jsonOf, route, servers, useNewTunnel } from './helpers.js';

// The proxy takes every name for the test's server.
useNewTunnel();
const at = (host, origin = servers.http) => origin.replace('127.0.0.1', host);

const setting = (cookies, origin) => route('reply', { headers: { 'Set-Cookie': cookies } }, origin);
const load = (cookie_jar) => new libcurl.HTTPSession({ enable_cookies: true, cookie_jar });

async function sent(client, url = route('echo'), init = undefined) {
  const { rawHeaders } = await jsonOf(client.fetch(url, init));
  const values = rawHeaders.filter((_, index) => rawHeaders[index - 1]?.toLowerCase() === 'cookie');
  ok(values.length <= 1, 'more than one Cookie header');
  return values[0]?.split('; ').sort() ?? [];
}

test('only a session that asks for them keeps cookies, and only its own', async () => {
  const keeper = new libcurl.HTTPSession({ enable_cookies: true });
  const refuser = new libcurl.HTTPSession({ enable_cookies: false, cookie_jar: saved });
  equal(keeper.export_cookies(), '');
  for (const client of [keeper, refuser, new libcurl.HTTPSession(), libcurl, globalThis]) {
    await client.fetch(setting(['a=1', 'b=2']));
    equal(await sent(client), client === keeper ? ['a=1', 'b=2'] : []);
  }
  equal([await sent(load('')), refuser.export_cookies()], [[], '']);
});

test('they are set and sent on each hop of a redirect, and stay with their host', async () => {
  const session = load('');
  const hop = (to) =>
    route('reply', { status: 302, headers: { 'Set-Cookie': 'hop=1', Location: to } }, at('a.invalid'));
  equal(await sent(session, hop('/echo')), ['hop=1']);
  equal(await sent(session, hop(route('echo', {}, at('b.invalid'))), { headers: { Cookie: 'own=1' } }), []);
});

test("a script's Cookie header joins them, and credentials: 'omit' leaves them out", async () => {
  const session = load('');
  await session.fetch(setting(['a=1']));
  equal(await sent(session, undefined, { headers: { Cookie: 'own=1' } }), ['a=1', 'own=1']);
  equal(await sent(session, undefined, { credentials: 'omit', headers: { Cookie: 'own=1' } }), ['own=1']);
  await session.fetch(setting(['a=2']), { credentials: 'omit' });
  equal(await sent(session), ['a=1']);
});

test('a server replaces and removes them, and the jar outlives close()', async () => {
  const session = load('127.0.0.1\tFALSE\t/\tFALSE\t0\ta\told\n127.0.0.1\tFALSE\t/\tFALSE\t0\tb\told');
  await session.fetch(setting(['a=new', 'b=; Max-Age=0']));
  session.close();
  equal(session.export_cookies(), '# Netscape HTTP Cookie File\n127.0.0.1\tFALSE\t/\tFALSE\t0\ta\tnew\n');
});

test('whatever a server sets, the exported jar can be read', async () => {
  const session = load('');
  const odd = ['latin=\xe9', 'tab=a\tb', '=nameless', 'bare'];
  const plain = ['forever=1; Max-Age=99999999999999999999', 'quoted="a b"', 'spaced=1; Path=/a b', 'empty='];
  await session.fetch(setting([...odd, ...plain]));
  const text = session.export_cookies();
  equal(load(text).export_cookies(), text);
  for (const name of ['forever', 'quoted', 'spaced', 'empty']) ok(text.includes(`\t${name}\t`), name);
  ok(!text.includes('latin'));
});

test('a saved jar is sent by its rules', async () => {
  const session = new libcurl.HTTPSession({ cookie_jar: saved });
  const language = `language=${String.fromCharCode(...new TextEncoder().encode('français'))}`;
  const insecure = { tls: { rejectUnauthorized: false } };
  equal(await sent(session, `${at('shop.invalid')}/echo`), [language, 'session=abc 123']);
  equal(await sent(session, `${at('shop.invalid')}/echo/cart`), ['items=3', language, 'session=abc 123']);
  equal(await sent(session, `${at('www.shop.invalid')}/echo`), [language]);
  equal((await sent(session, `${at('shop.invalid', servers.https)}/echo`, insecure)).at(-1), 'token=s3cret');
  equal(await sent(session, `${at('other.invalid')}/echo`), ['empty=']);
});

test('a saved jar is written back as it was, however it was saved', () => {
  const variants = {
    'as it is': saved,
    'with a byte order mark': `\ufeff${saved}`,
    'with one before the first cookie': `\ufeff${saved.slice(saved.indexOf('\n') + 1)}`,
    CRLF: saved.replaceAll('\n', '\r\n'),
    CR: saved.replaceAll('\n', '\r'),
    'no last newline': saved.trimEnd(),
    'blank lines and comments': saved.replaceAll('\n', '\n\n  \n# A note\n'),
    'trimmed lines': saved.replaceAll('\t\n', '\n'),
    'padded lines': saved.replaceAll('\n', ' \n  '),
    'spaces for tabs': saved.replaceAll('\t', '    '),
    'flags in lower case': saved.replaceAll('TRUE', 'true').replaceAll('FALSE', 'False'),
    "Python's empty expiry": saved.replaceAll('\t0\t', '\t\t'),
    'a fraction of a second': saved.replace('4102444800', '4102444800.25'),
    'an expired cookie': `${saved}shop.invalid\tFALSE\t/\tFALSE\t1000\told\tx\n`,
  };
  for (const [name, text] of Object.entries(variants)) equal(load(text).export_cookies(), saved, name);
});

test('a Set-Cookie line, as curl allows', async () => {
  equal(await sent(load('Set-Cookie: a=1; Domain=shop.invalid'), `${at('shop.invalid')}/echo`), ['a=1']);
});

test('a line that libcurl would drop or misread is named, without its value', () => {
  const line = (changes) =>
    Object.assign(['a.invalid', 'FALSE', '/', 'FALSE', '0', 'name', 'secret'], changes).join('\t');
  for (const [text, pattern] of [
    ['ALL', /has 1 of the 7 fields/],
    ['[{"name":"a","value":"secret"}]', /has 1 of the 7 fields/],
    [`${line({})}\tmore`, /has 8 of the 7 fields/],
    [line({ 0: '.' }), /has no valid domain/],
    [line({ 1: 'yes' }), /has "yes" for subdomains/],
    [line({ 2: 'cart' }), /path that does not start with/],
    [line({ 4: '01/02/2030' }), /has "01\/02\/2030" for the expiry/],
    [line({ 5: '' }), /has no name/],
    [line({ 5: '__Secure-id' }), /must be secure/],
    [line({ 5: '__Host-id', 2: '/cart', 3: 'TRUE' }), /path \/ and no subdomains/],
    [line({ 6: 'secret'.repeat(700) }), /more than 4096 bytes/],
    [[...line({})].join('\0'), /UTF-16/],
    [line({ 6: 'secr\ufffdt' }), /another encoding/],
    ['Set-Cookie: a=secret', /no Domain/],
  ]) {
    const { name, message } = throws(() => load(`# A comment\r\n${text}`), pattern);
    ok(name === 'SyntaxError' && message.startsWith('HTTPSession(): options.cookie_jar: line 2 '), message);
    ok(!message.includes('secret'), message);
  }
});

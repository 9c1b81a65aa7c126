import assert from 'node:assert/strict';
import { test } from 'node:test';
import tr46 from 'tr46';
import { seeded } from '../support/seeded.js';
import { callInRuntime } from '../web/run-script.ts';

function joinRandom(random, pieces, most) {
  return Array.from({ length: 1 + random(most) }, () => pieces[random(pieces.length)]).join('');
}

test('parsing a serialized URL changes nothing, also after a setter', () => {
  const random = seeded(1);
  const pieces = [...'//\\\\::@?#.. \t%[]|é0a', '..', '%2e', '::1', '0x7f', '80', 'C:', 'host', '\ud800'];
  const schemes = ['http:', 'http://', 'file:', 'app:', 'app://', ''];
  const parts = ['username', 'password', 'host', 'hostname', 'port', 'pathname', 'search', 'hash'];
  const cases = Array.from({ length: 10_000 }, () => [
    schemes[random(schemes.length)] + joinRandom(random, pieces, 8),
    ['https://u:p@h/a/b?q', 'file:///C:/a', 'app://h/a'][random(3)],
    parts[random(parts.length)],
    joinRandom(random, pieces, 4),
  ]);
  const results = callInRuntime((all) => {
    return all.flatMap(([input, base, part, value]) => {
      const url = URL.parse(input, base);
      if (!url) return [];
      const parsed = [url.href, URL.parse(url.href)?.href];
      url[part] = value;
      return [parsed, [url.href, URL.parse(url.href)?.href]];
    });
  }, cases);
  assert.ok(results.length > 10_000);
  for (const [href, again] of results) assert.equal(again, href);
});

test('international hosts agree with tr46', () => {
  const random = seeded(2);
  const pieces = [
    ...'abZ19-..ßςẞİÅéệ。①㍿ﬁ日本한😀אבبلا١٢۱कष',
    ...'\u0301\u0323\u0302\u0345\u05b8\u064e\u094d\u200c\u200d\u00ad\u1112\u1161\u11ab\u0b47\u0b3e\ufffd',
    '.xn--',
    '.xn--bcher-kva.',
    '.xn--4db.',
  ];
  const hosts = Array.from({ length: 10_000 }, () => `${joinRandom(random, pieces, 6)}.é`);
  for (let codePoint = 0xa0; codePoint < 0x20000; codePoint += 1 + random(20)) {
    hosts.push(`${String.fromCodePoint(codePoint).toWellFormed()}.é`);
  }
  const results = callInRuntime((all) => all.map((host) => URL.parse(`http://${host}/`)?.host ?? null), hosts);
  for (const [index, host] of hosts.entries()) {
    const ascii = tr46.toASCII(host, { checkBidi: true, checkJoiners: true });
    assert.equal(results[index], ascii === null || /[ #%/:<>?@[\\\]^|]/.test(ascii) ? null : ascii, escape(host));
  }
  assert.ok(results.filter(Boolean).length > 5000);
});

import { equal, ok, test, throws } from '../support/harness.js';
import { seeded } from '../support/seeded.js';

const PARTS = ['origin', 'protocol', 'username', 'password', 'host', 'hostname', 'port', 'pathname', 'search', 'hash'];

function partsOf(url) {
  return PARTS.map((part) => url[part]);
}

test('gives every part', () => {
  equal(partsOf(new URL('HTTPS://me:p@ss@Example.COM:8443/a/b?q=1#top')), [
    'https://example.com:8443',
    'https:',
    'me',
    'p%40ss',
    'example.com:8443',
    'example.com',
    '8443',
    '/a/b',
    '?q=1',
    '#top',
  ]);
  equal(partsOf(new URL('mailto:a@b?#')), ['null', 'mailto:', '', '', '', '', '', 'a@b', '', '']);
  equal(new URL('blob:https://a.test:444/id').origin, 'https://a.test:444');
});

test('normalizes', () => {
  for (const [input, expected] of [
    ['  http://a.test:80/\tx\n  ', 'http://a.test/x'],
    ['http:\\\\a.test\\b\\..\\%2E\\c', 'http://a.test/c'],
    ['http://0x7f.1/', 'http://127.0.0.1/'],
    ['http://017700000001/', 'http://127.0.0.1/'],
    ['http://[0:0:1:0:0:0:1.2.3.4]/', 'http://[0:0:1::102:304]/'],
    ["http://a.test/é {}?é '#é `", 'http://a.test/%C3%A9%20%7B%7D?%C3%A9%20%27#%C3%A9%20%60'],
    ['http://a.test/\ud800', 'http://a.test/%EF%BF%BD'],
    ['file://localhost/C|/../x', 'file:///C:/x'],
    ['app://Host/a/../b', 'app://Host/b'],
    ['app:/a/..//b', 'app:/.//b'],
    ['data:text  #x', 'data:text %20#x'],
  ]) {
    equal(new URL(input).href, expected);
  }
});

test('resolves against a base', () => {
  for (const [input, expected] of [
    ['', 'http://u@a.test/b/c?q'],
    ['#f', 'http://u@a.test/b/c?q#f'],
    ['?', 'http://u@a.test/b/c?'],
    ['d', 'http://u@a.test/b/d'],
    ['http:d', 'http://u@a.test/b/d'],
    ['../../../d', 'http://u@a.test/d'],
    ['//b.test', 'http://b.test/'],
    ['https:d', 'https://d/'],
  ]) {
    equal(new URL(input, 'http://u@a.test/b/c?q#old').href, expected);
  }
  equal(new URL('#f', 'about:blank').href, 'about:blank#f');
  equal(URL.parse('x', 'about:blank'), null);
});

test('converts international hosts', () => {
  for (const [host, expected] of [
    ['Bücher.example', 'xn--bcher-kva.example'],
    ['bu\u0308cher。example', 'xn--bcher-kva.example'],
    ['b%C3%BCcher.example', 'xn--bcher-kva.example'],
    ['faß.de', 'xn--fa-hia.de'],
    ['ｅｘ\u00adａｍｐｌｅ.com', 'example.com'],
    ['\u1112\u1161\u11ab국', 'xn--3e0b707e'],
    ['１２７.０.０.１', '127.0.0.1'],
  ]) {
    equal(new URL(`http://${host}`).host, expected);
  }
  for (const host of ['a\u200db', '\u0301a', 'aא', 'é.xn--a', '%ff', '\u00ad', 'a＃b']) {
    ok(!URL.canParse(`http://${host}/`), host);
  }
});

test('limits the length of an international host only', () => {
  ok(URL.canParse(`http://${'é'.repeat(2048)}`));
  ok(!URL.canParse(`http://${'é'.repeat(2049)}`));
  ok(URL.canParse(`http://${'e'.repeat(100_000)}`));
});

test('refuses what is no URL, and names the argument', () => {
  for (const input of ['', '/a', 'http://', 'http://a b', 'http://a:65536', 'http://1.2.3.256', 'http://[1::2::3]']) {
    equal(throws(() => new URL(input), /^TypeError: URL\(\): url is not a valid URL/).code, 'ERR_INVALID_URL');
  }
  throws(() => new URL('http://a.test', 'nope'), /URL\(\): base is not a valid URL: 'nope'/);
  throws(() => new URL(), /URL\(\): 1 argument required/);
  ok(throws(() => new URL('x'.repeat(1e5)), TypeError).message.length < 300);
});

test('sets parts, and ignores values that do not fit', () => {
  for (const [part, value, expected] of [
    ['protocol', 'wss', 'wss://a.test/p?q#f'],
    ['protocol', 'app', 'http://a.test:443/p?q#f'],
    ['username', 'a:b', 'http://a%3Ab@a.test:443/p?q#f'],
    ['password', 'x', 'http://:x@a.test:443/p?q#f'],
    ['host', 'B.test:80/ignored', 'http://b.test/p?q#f'],
    ['host', 'a b', 'http://a.test:443/p?q#f'],
    ['hostname', 'b.test:1', 'http://a.test:443/p?q#f'],
    ['port', '81x', 'http://a.test:81/p?q#f'],
    ['port', '', 'http://a.test/p?q#f'],
    ['pathname', 'x?y#z', 'http://a.test:443/x%3Fy%23z?q#f'],
    ['search', '??#', 'http://a.test:443/p??%23#f'],
    ['hash', '', 'http://a.test:443/p?q'],
  ]) {
    const url = new URL('http://a.test:443/p?q#f');
    url[part] = value;
    equal(url.href, expected, `${part} = ${value}`);
  }
  const url = new URL('http://a.test/');
  throws(() => Object.assign(url, { href: 'x' }), TypeError);
  equal(JSON.stringify(url), '"http://a.test/"');
});

test('keeps searchParams and the query in step', () => {
  const url = new URL('http://a.test/?a=%7e&b');
  const { searchParams } = url;
  equal(url.search, '?a=%7e&b');
  searchParams.append('c', 'x y');
  url.hash = 'h';
  equal(url.href, 'http://a.test/?a=%7E&b=&c=x+y#h');
  searchParams.set('dropped', '1');
  url.href = 'http://b.test/?z=1';
  equal([...searchParams], [['z', '1']]);
  searchParams.delete('z');
  equal(`${url}`, 'http://b.test/');
});

test('URLSearchParams parses, edits and iterates', () => {
  const params = new URLSearchParams('?b=1&&a=%E2%82&b=2=3&+%2B');
  equal(
    [...params],
    [
      ['b', '1'],
      ['a', '\ufffd'],
      ['b', '2=3'],
      [' +', ''],
    ],
  );
  equal([params.size, params.get('b'), params.get('x'), params.getAll('b')], [4, '1', null, ['1', '2=3']]);
  equal([params.has('b', '1'), params.has('b', '2')], [true, false]);
  params.sort();
  equal([...params.keys()], [' +', 'a', 'b', 'b']);
  params.delete('b', '1');
  params.set('a', '&');
  equal(`${params}`, '+%2B=&a=%26&b=2%3D3');
  equal(`${new URLSearchParams({ a: 1, b: null })}`, 'a=1&b=null');
  equal(`${new URLSearchParams(new Map([['k', 'v']]))}`, 'k=v');
  throws(() => new URLSearchParams([['a', 'b'], ['c']]), /init\[1\] must be a name and a value/);
});

test('random edits of a long list agree with a plain array', () => {
  const random = seeded(6);
  const params = new URLSearchParams();
  let model = [];
  for (let round = 0; round < 1500; round++) {
    const [name, value] = [`${random(6)}`, `${random(3)}`];
    const action = random(20);
    const first = model.find((pair) => pair[0] === name);
    if (action === 0) {
      params.delete(name);
      model = model.filter((pair) => pair[0] !== name);
    } else if (action <= 2) {
      params.delete(name, value);
      model = model.filter((pair) => pair[0] !== name || pair[1] !== value);
    } else if (action === 3) {
      params.sort();
      model.sort((left, right) => left[0] - right[0]);
    } else if (action === 4 && first) {
      params.set(name, value);
      first[1] = value;
      model = model.filter((pair) => pair[0] !== name || pair === first);
    } else {
      params.append(name, value);
      model.push([name, value]);
    }
    equal(`${params}`, model.map((pair) => pair.join('=')).join('&'));
    const asked = `${random(6)}`;
    equal(
      params.getAll(asked),
      model.filter((pair) => pair[0] === asked).map((pair) => pair[1]),
    );
  }
});

test('copes with large input', () => {
  equal(new URL(`http://a.test/${'x/'.repeat(200_000)}${'../'.repeat(199_999)}`).pathname, '/x/');
  const url = new URL('http://a.test/');
  for (let index = 0; index < 20_000; index++) url.searchParams.set(`k${index}`, index);
  equal(new URLSearchParams(url.search).get('k19999'), '19999');
});

// Headers, Request, Response and data: URLs, which need no server.
import { equal, ok, rejects, test, throws } from '../support/harness.js';
import { seeded } from '../support/seeded.js';

const URL_TEXT = 'http://127.0.0.1/a';
const multipart = (body, boundary = 'b') =>
  new Response(body, { headers: { 'content-type': `multipart/form-data; boundary=${boundary}` } }).formData();

test('Headers sort, combine and keep cookies apart', () => {
  const headers = new Headers({ B: ' 1\t', a: '\xa0' });
  headers.append('b', '2');
  headers.append('Set-Cookie', 'x=1');
  headers.append('set-cookie', 'y=2');
  equal(
    [...headers],
    [
      ['a', '\xa0'],
      ['b', '1, 2'],
      ['set-cookie', 'x=1'],
      ['set-cookie', 'y=2'],
    ],
  );
  headers.set('B', '3');
  headers.delete('SET-COOKIE');
  equal([[...new Headers(headers).values()], headers.has('A'), headers.get('c')], [['\xa0', '3'], true, null]);
  for (const init of [null, 1, [['a']], [['a', 'Ā']], { 'a b': '' }]) throws(() => new Headers(init), TypeError);
});

test('a header takes exactly the characters that the standard allows', () => {
  const accepts = (name, value) => {
    try {
      return [...new Headers([[name, value]])][0];
    } catch (error) {
      return error.name;
    }
  };
  for (const code of [...Array(0x102).keys(), 0x212a, 0xd800, 0x1f600]) {
    const character = String.fromCodePoint(code);
    const isToken = /^[\w!#$%&'*+.^`|~-]$/.test(character);
    const isSpace = ' \t\r\n'.includes(character);
    const isInner = code <= 0xff && !'\0\r\n'.includes(character);
    const padded = `${character}x${character}`;
    equal(accepts(`N${character}`, ''), isToken ? [`n${character.toLowerCase()}`, ''] : 'TypeError', `name ${code}`);
    equal(accepts('n', `x${padded}x`), isInner ? ['n', `x${padded}x`] : 'TypeError', `inside ${code}`);
    equal(accepts('n', padded), isSpace || isInner ? ['n', isSpace ? 'x' : padded] : 'TypeError', `around ${code}`);
  }
  equal([accepts('', 'x'), accepts('n', ' \r\n')], ['TypeError', ['n', '']]);
});

test('Headers agree with a plain list through many changes, short or long', () => {
  for (const nameCount of [5, 300]) {
    const pick = seeded(nameCount);
    const response = new Response();
    const { headers } = response;
    // By name in lower case: the first spelling, and then the values.
    const model = new Map();
    for (let step = 0; step < 4000; step++) {
      const number = pick(nameCount);
      const key = number === 0 ? 'set-cookie' : `name-${number}`;
      const name = pick(2) ? key : key.toUpperCase();
      const value = `é${step}`.repeat(pick(4));
      const action = ['append', 'append', 'set', 'delete'][pick(4)];
      headers[action](name, value);
      const [spelling = name, ...kept] = model.get(key) ?? [];
      if (action === 'delete') model.delete(key);
      else model.set(key, [spelling, ...(action === 'append' ? kept : []), value]);
      equal(headers.get(name), model.get(key)?.slice(1).join(', ') ?? null);
      if (step % 200 !== 199) continue;
      const lines = (key) => {
        const [, ...values] = model.get(key);
        return key === 'set-cookie' ? values : [values.join(', ')];
      };
      const sorted = [...model.keys()].sort().flatMap((key) => lines(key).map((line) => [key, line]));
      const wire = [...model].flatMap(([key, [first]]) => lines(key).map((line) => [first, line]));
      equal([[...headers], response.rawHeaders, response.clone().rawHeaders], [sorted, wire, wire]);
    }
  }
});

test('a record of headers is read a property at a time, and its values become strings', () => {
  const log = [];
  const value = (text) => ({ toString: () => log.push(text) && text });
  const traps = Object.fromEntries(
    ['get', 'getOwnPropertyDescriptor'].map((trap) => [
      trap,
      (target, key) => log.push(`${trap} ${String(key)}`) && Reflect[trap](target, key),
    ]),
  );
  const record = Object.defineProperty({ a: value('x'), b: 2 }, 'hidden', { value: 'y' });
  equal(Object.fromEntries(new Headers(new Proxy(record, traps))), { a: 'x', b: '2' });
  equal(log, [
    'get Symbol(Symbol.iterator)',
    'getOwnPropertyDescriptor a',
    'get a',
    'x',
    'getOwnPropertyDescriptor b',
    'get b',
    'getOwnPropertyDescriptor hidden',
  ]);

  const fail = () => {
    throw new RangeError('mine');
  };
  throws(() => new Headers({ a: { toString: fail } }), /RangeError: mine/);
  throws(() => new Headers({ a: Object.assign(new Error('message'), { toString: fail }) }), /RangeError: mine/);
  throws(() => new Headers({ a: Symbol() }), /Headers\(\): init must be a string, got symbol/);
  throws(() => new Headers({ [Symbol()]: 'a' }), /Headers\(\): init must be a string, got symbol/);
  throws(
    () => new Request(URL_TEXT, { headers: { a: 'xĀ' } }),
    /init.headers has a character above U\+00FF at index 1/,
  );
  throws(() => new Response(null, { headers: { a: 'x\ny', 'b c': '' } }), /the value of a holds CR, LF or NUL/);
});

test('an invalid header is reported only once all of an init has been converted', () => {
  const headers = { 'a b': '' };
  throws(() => new Response(null, { headers, status: 600 }), RangeError);
  throws(() => new Request('/', { headers }), /not a valid absolute URL/);
  throws(() => new Request(URL_TEXT, { headers, redirect: 'x' }), /init.redirect must be one of/);
  throws(() => new Request(URL_TEXT, { headers }), /"a b" is not a valid header name/);
});

test('a Request ignores a header that overrides its method with a forbidden one', () => {
  const kept = (value) => new Request(URL_TEXT, { headers: { 'X-HTTP-Method': value } }).headers.has('x-http-method');
  const values = ['trace', 'GET, Track ', '"a\\"",CONNECT', 'PUT', '"a, trace"', '"a\\", trace', 'traces'];
  equal(values.map(kept), [false, false, false, true, true, true, true]);
  ok(new Headers({ 'X-HTTP-Method': 'trace' }).has('x-http-method'));
});

test('text that was read before anything asked for its stream stays read', async () => {
  for (const text of ['', 'text']) {
    const request = new Request(URL_TEXT, { method: 'POST', body: text });
    equal([request.bodyUsed, await request.text(), request.bodyUsed], [false, text, true]);
    throws(() => new Request(request), /already been read/);
    equal([request.body.locked, request.bodyUsed], [true, true]);
    throws(() => new Request(URL_TEXT, { body: text }), /a GET request cannot have a body/);
    const input = new Request(URL_TEXT, { method: 'POST', body: text });
    equal([await new Request(input).text(), input.bodyUsed], [text, true]);
  }
});

test("a Request's URL must be there, be absolute and have no credentials", async () => {
  throws(() => new Request(), /TypeError: Request\(\): input is not a valid absolute URL: "undefined"/);
  await rejects(fetch(), /TypeError: fetch\(\): input is not a valid absolute URL: "undefined"/);
  throws(() => new Request('/a@b'), /not a valid absolute URL: "\/a@b"/);
  for (const user of ['a', ':b', 'a:b']) throws(() => new Request(`http://${user}@127.0.0.1/`), /has credentials/);
  equal(new Request('http://:@127.0.0.1/a@b\ud800').url, 'http://127.0.0.1/a@b%EF%BF%BD');
});

test("a body's type is the Blob's own, whatever its getter says", async () => {
  const file = new File(['x'], 'name', { type: 'text/x-real' });
  Object.defineProperty(file, 'type', { value: 'text/x-fake\r\nX-Other: 1' });
  const form = new FormData();
  form.append('file', file);
  equal(new Response(file).rawHeaders, [['Content-Type', 'text/x-real']]);
  equal((await new Response(form).formData()).get('file').type, 'text/x-real');
});

test('a Request has its defaults, and inherits what it is not given', () => {
  const pick = (request) =>
    [
      'method',
      'cache',
      'credentials',
      'destination',
      'integrity',
      'keepalive',
      'mode',
      'redirect',
      'referrer',
      'referrerPolicy',
    ].map((name) => request[name]);
  equal(pick(new Request(URL_TEXT)), [
    'GET',
    'default',
    'same-origin',
    '',
    '',
    false,
    'cors',
    'follow',
    'about:client',
    '',
  ]);
  const init = {
    method: 'put',
    cache: 'reload',
    credentials: 'omit',
    integrity: 'x',
    keepalive: true,
    mode: 'same-origin',
    redirect: 'manual',
    referrer: URL_TEXT,
    referrerPolicy: 'origin',
  };
  const request = new Request(new URL(URL_TEXT), init);
  const expected = ['PUT', 'reload', 'omit', '', 'x', true, 'same-origin', 'manual', URL_TEXT, 'origin'];
  for (const copy of [request, request.clone(), new Request(request), new Request(request, {})])
    equal(pick(copy), expected);
  equal(pick(new Request(request, { method: 'patch' })), ['patch', ...expected.slice(1, -2), 'about:client', '']);
});

test('a Request refuses what the standard does', () => {
  const stream = () => new ReadableStream();
  for (const init of [
    { body: '' },
    { method: 'connect' },
    { mode: 'navigate' },
    { redirect: 'x' },
    { signal: {} },
    { method: 'POST', body: stream() },
  ]) {
    throws(() => new Request(URL_TEXT, init), TypeError);
  }
});

test("a Request's signal follows the one that it was given", () => {
  const controller = new AbortController();
  const { signal } = new Request(new Request(URL_TEXT, { signal: controller.signal })).clone();
  controller.abort('why');
  equal([signal.reason, signal === controller.signal], ['why', false]);
});

test('each kind of body, read in each way', async () => {
  const bytes = new TextEncoder().encode('["é"]');
  const kinds = [
    () => '["é"]',
    () => bytes,
    () => bytes.buffer,
    () => new Blob(['["', 'é"]']),
    () => new Blob([bytes]).stream(),
  ];
  const owners = [
    (body) => new Response(body),
    (body) => new Request(URL_TEXT, { method: 'POST', body, duplex: 'half' }),
  ];
  for (const create of owners.flatMap((owner) => kinds.map((kind) => () => owner(kind())))) {
    equal([await create().text(), await create().json(), await create().bytes()], ['["é"]', ['é'], bytes]);
    equal([await create().arrayBuffer(), await (await create().blob()).text()], [bytes.buffer, '["é"]']);
    equal((await Array.fromAsync(create().textStream())).join(''), '["é"]');
    const owner = create();
    const copy = owner.clone();
    (await owner.bytes()).fill(0);
    equal([owner.bodyUsed, owner.body.locked, copy.bodyUsed, await copy.text()], [true, true, false, '["é"]']);
    await rejects(owner.text(), /already been read/);
    throws(() => owner.clone(), TypeError);
  }
});

test('a `then` on Object.prototype does not get between a stream and text()', async () => {
  const response = new Response(new Blob(['real']).stream());
  const then = (resolve) => {
    delete Object.prototype.then;
    resolve({ done: false, value: new Uint8Array(1) });
  };
  Object.defineProperty(Object.prototype, then.name, { value: then, configurable: true });
  const text = await response.text().finally(() => delete Object.prototype.then);
  equal(text, 'real');
});

test("Response's constructors", async () => {
  const json = Response.json({ a: 1 }, { status: 201, statusText: 'Made' });
  equal([json.status, json.statusText, json.type, json.url, json.redirected], [201, 'Made', 'default', '', false]);
  equal([json.rawHeaders, await json.text()], [[['Content-Type', 'application/json']], '{"a":1}']);
  equal([Response.error().type, Response.error().ok], ['error', false]);
  equal(Response.redirect(URL_TEXT, 307).headers.get('location'), URL_TEXT);
  throws(() => new Response('', { status: 204 }), TypeError);
  throws(() => new Response(null, { status: 600 }), RangeError);
  throws(() => Response.redirect(URL_TEXT, 200), RangeError);
});

test('multipart as other programs write it', async () => {
  const body = [
    'preamble',
    '--b \t',
    'content-disposition: FORM-DATA;name=plain',
    '',
    '\ufeffé',
    '--b',
    'Content-Disposition: form-data; filename="a;b\\"; name="file"',
    '',
    '',
    '--b',
    'Content-Disposition: form-data; name="star"; filename*=UTF-8\'\'%C3%A9',
    'Content-Type: a/b',
    '',
    'x',
    '--b--',
    'epilogue',
  ].join('\r\n');
  const form = await multipart(body, '"b"');
  const [file, star] = [form.get('file'), form.get('star')];
  equal([form.get('plain'), file.name, file.type, file.size], ['\ufeffé', 'a;b\\', 'text/plain', 0]);
  equal([star.name, star.type, await star.text()], ['é', 'a/b', 'x']);
});

const partWith = (parameters, rest = '\r\nx') =>
  `--b\r\nContent-Disposition: form-data${parameters}\r\n${rest}\r\n--b--`;

test("a part's names, however they are quoted", async () => {
  for (const [parameters, name, filename] of [
    [String.raw`; name="a\"b"; filename="f.png"`, 'a"b', 'f.png'],
    [String.raw`; filename="\"f\".png"; name="a"`, 'a', '"f".png'],
    [String.raw`; name="a\\"; filename="C:\dir\\\"f"`, 'a\\', 'C:\\dir\\"f'],
    [String.raw`; name="a\"; filename=\"f"`, 'a"; filename="f', undefined],
    [String.raw`; name="a"; filename="\\host\dir\f.txt"`, 'a', '\\\\host\\dir\\f.txt'],
    ['; name="a\\"; filename="f\\"', 'a\\', 'f\\'],
    ['; name="a%22b"; filename="%0A100%25"', 'a"b', '\n100%25'],
    [';FileName = my file.txt ;; flag; NAME=a;', 'a', 'my file.txt'],
    ['; name="a" ; filename=""', 'a', ''],
    ['; name=a; name="a";\r\n\tfilename=f', 'a', 'f'],
    ["; name=a; filename*=utf-8'en'%C3%A9%2522; filename=e", 'a', 'é%22'],
    ["; name*=utf-8''%C3%A9; filename*=ISO-8859-1''%E9", 'é', 'é'],
    ["; name=a; filename*=koi8-r''%E9; filename=f", 'a', 'f'],
    ["; name=a; filename*0*=utf-8''%C3; filename*1*=%A9; filename*2=%41", 'a', 'é%41'],
    ['; name=a; filename*0="long "; filename*1="name"', 'a', 'long name'],
  ]) {
    const entries = [...(await multipart(partWith(parameters)))];
    equal(
      entries.map(([key, value]) => [key, value.name]),
      [[name, filename]],
      parameters,
    );
  }
});

test('a part that could be read in two ways is refused', async () => {
  for (const [parameters, message] of [
    ['; name="a"b"; filename="f"', /quote or a semicolon/],
    ['; name="a" filename="f"', /quote or a semicolon/],
    ['; name=a filename=f', /quote or a semicolon/],
    ['; name=a,filename=f', /quote or a semicolon/],
    ['; name="a"; filename="f', /quote or a semicolon/],
    ['; name=a; filename', /filename has no value/],
    ['; name=a; name=b', /two values for name/],
    ['; name=a; filename*=f', /filename\* is not in the form/],
    ['; name=a; filename*1=f', /filename\* is not in the form/],
    ["; name=a; filename*=utf-8''%E9", /filename\* is not UTF-8/],
    ['; name=a; filename=f\r\nContent-Disposition: form-data; name=a', /two Content-Disposition/],
  ]) {
    await rejects(multipart(partWith(parameters)), message);
  }
});

test('a transfer encoding is undone, and no part is lost to the preamble', async () => {
  const encoded = (encoding, text) => partWith('; name=a', `Content-Transfer-Encoding: ${encoding}\r\n\r\n${text}`);
  for (const body of [
    encoded('Base64', 'w6k9\r\n'),
    encoded('quoted-printable', '=C3=\r\n=A9=3D'),
    encoded('8bit', 'é='),
  ]) {
    equal((await multipart(body)).get('a'), 'é=');
  }
  await rejects(multipart(encoded('base64', '!')), /not the Base64/);
  equal((await multipart(`\ufeff${partWith('; name=a')}`)).get('a'), 'x');
  await rejects(multipart(`preamble\n${partWith('; name=a')}`), /first boundary/);
});

test('multipart that is cut anywhere is refused', async () => {
  const body = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--b--';
  equal((await multipart(body)).get('a'), '1');
  for (let length = 0; length < body.length; length++) await rejects(multipart(body.slice(0, length)), /malformed/);
  await rejects(new Response('a=1').formData(), /text\/plain, which is not a form/);
});

test('random forms survive multipart', async () => {
  let seed = 1;
  const random = (limit) => {
    seed = (seed * 48271) % 2147483647;
    return seed % limit;
  };
  const pieces = ['\r\n', '--', '"', ';', '=', '\\', ' ', 'é', '😀', 'name', '\0'];
  const text = () => Array.from({ length: random(6) }, () => pieces[random(pieces.length)]).join('');
  const describe = (form) =>
    Promise.all(
      [...form].map(async ([name, value]) => [name, value.name, value.name === undefined ? value : await value.text()]),
    );
  for (let round = 0; round < 200; round++) {
    const form = new FormData();
    for (let count = random(4); count > 0; count--)
      form.append(text(), random(2) ? text() : new File([text()], text()));
    equal(await describe(await new Response(form).formData()), await describe(form), `round ${round}`);
  }
});

test('data: URLs', async () => {
  const cases = [
    ['data:,a%20b%zz#fragment', 'text/plain;charset=US-ASCII', 'a b%zz'],
    ['data:;charset=x;BASE64,w6 k', 'text/plain;charset=x', 'é'],
    ['data: Text/HTML ; a="b c" ,é?x', 'text/html;a="b c"', 'é?x'],
    ['data:nonsense,', 'text/plain;charset=US-ASCII', ''],
  ];
  for (const [url, type, text] of cases) {
    const response = await fetch(url);
    equal(
      [response.headers.get('content-type'), await response.text(), response.url.includes('#')],
      [type, text, false],
    );
  }
  for (const url of ['data:text/plain', 'data:;base64,a']) ok((await rejects(fetch(url), TypeError)).cause.code === 3);
});

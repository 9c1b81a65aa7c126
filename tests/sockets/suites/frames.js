// RFC 6455's awkward cases, against the raw-frame server.
import { equal, ok, test } from '../../support/harness.js';
import { seeded } from '../../support/seeded.js';
import { boundsPlainInput, connect, failureOf, frame, hex, open, raw, rawTls, script, sleep } from './helpers.js';

const BYE = frame(0x88, '03e8');
const floodOrigin = boundsPlainInput ? raw : rawTls;

/** Plays the steps to the end of the connection. */
async function play(steps, options, origin) {
  const { url, sent } = script(steps, undefined, origin);
  const client = connect(url, options);
  const end = await client.ended;
  const messages = client.messages.map((data) => (typeof data === 'string' ? data : [...new Uint8Array(data)]));
  return { end, messages, sent: await sent(), problem: client.error?.message };
}

test('frames that come with the handshake', async () => {
  const { end, messages, sent } = await play([frame(0x81, hex('a')) + frame(0x82) + BYE]);
  equal([messages, end, sent], [['a', []], [1000, '', true], [[0x88, '03e8']]]);
});

test('frames that come a byte at a time, with each size of length field', async () => {
  const trickle = `817e0002${hex('hi')}827f00000000000000020102${frame(0x89, 'aabb')}${frame(0x88, `0fa0${hex('é')}`)}`;
  const { end, messages, sent } = await play([1, { trickle }]);
  equal(
    [messages, end, sent[0]],
    [
      ['hi', [1, 2]],
      [4000, 'é', true],
      [0x8a, 'aabb'],
    ],
  );
});

test('fragments, some empty, with control frames between them and a character across them', async () => {
  const parts = [
    frame(0x01),
    frame(0, 'f09f'),
    frame(0x89, '01'),
    frame(0),
    frame(0x8a),
    frame(0, '9880'),
    frame(0x89),
  ];
  const { messages, sent } = await play([parts.join('') + frame(0x80) + frame(0x02) + frame(0x80) + BYE]);
  equal(
    [messages, sent],
    [
      ['😀', []],
      [
        [0x8a, '01'],
        [0x8a, ''],
        [0x88, '03e8'],
      ],
    ],
  );
});

test('any way of cutting messages into fragments and packets gives the same messages', async () => {
  const random = seeded(6455);
  const messages = Array.from({ length: 60 }, () =>
    Array.from({ length: random(40) }, () => ['a', 'é', '€', '😀', '\0', '\u{10ffff}'][random(6)]).join(''),
  );
  let wire = '';
  for (const message of messages) {
    for (let rest = hex(message), opcode = 1, isFinal = false; !isFinal; opcode = 0) {
      const length = 2 * random(30);
      isFinal = length >= rest.length && random(3) > 0;
      wire += frame((isFinal ? 0x80 : 0) | opcode, rest.slice(0, length)) + (random(5) ? '' : frame(0x8a, '00'));
      rest = rest.slice(length);
    }
  }
  const steps = [];
  for (let at = 0, length; at < wire.length; at += length) {
    length = 2 + 2 * random(80);
    steps.push(wire.slice(at, at + length), 0);
  }
  equal((await play([...steps, BYE])).messages, messages);
});

const VIOLATIONS = {
  'a reserved bit': ['c100', 1002],
  'a reserved data opcode': ['8300', 1002],
  'a reserved control opcode': ['8b00', 1002],
  'a masked frame': ['818100000000aa', 1002],
  'a fragmented ping': ['0900', 1002],
  'a long ping': [`897e007e${'00'.repeat(126)}`, 1002],
  'a continuation of nothing': ['8000', 1002],
  'a message inside a message': ['01008100', 1002],
  'a length with its highest bit set': ['827f8000000000000000', 1002],
  'a Close frame of one byte': ['880103', 1002],
  'the close code 0': ['88020000', 1002],
  'the close code 1005': ['880203ed', 1002],
  'the close code 2999': ['88020bb7', 1002],
  'the close code 5000': ['88021388', 1002],
  'a reason that is not UTF-8': ['880303e8c3', 1007],
  'an overlong character': ['8102c080', 1007],
  'an overlong character of three bytes': ['8103e09fbf', 1007],
  'a surrogate': ['8103eda080', 1007],
  'a character past U+10FFFF': ['8104f4908080', 1007],
  'a character cut short by the last fragment': ['0102e2828000', 1007],
  'bad text, before its message has ended': ['0101ff', 1007],
};

for (const [name, [bytes, code]] of Object.entries(VIOLATIONS)) {
  test(`${name} is answered with ${code}`, async () => {
    const { end, messages, sent, problem } = await play([frame(0x81, hex('fine')) + bytes]);
    equal([messages, end, sent], [['fine'], [1006, '', false], [[0x88, code.toString(16).padStart(4, '0')]]], problem);
  });
}

test('the size limit is exact, counts fragments together, and needs only the length', async () => {
  const options = { maxMessageSize: 4 };
  for (const tooBig of [
    frame(0x82, '0102030405'),
    frame(0x02, '010203') + frame(0x80, '0405'),
    '827f7fffffffffffffff00',
  ]) {
    const { end, messages, sent, problem } = await play([frame(0x82, '01020304') + tooBig], options);
    equal([messages, end, sent], [[[1, 2, 3, 4]], [1009, '', false], [[0x88, '03f1']]]);
    ok(problem.includes('limit of 4 bytes'), problem);
  }
  ok((await play(['827f000000000400000100'])).problem.includes(`limit of ${64 * 2 ** 20} bytes`));
});

test('endless empty fragments meet a limit', async () => {
  const { end, problem } = await play(['0200', { repeat: '0000' }], {}, floodOrigin);
  equal(end[0], 1009);
  ok(problem.includes('1048576 fragments'), problem);
});

test('a cut is 1006, wherever it comes, and loses no whole message', async () => {
  for (const rest of ['', '81', '810561', '010161']) {
    for (const call of ['end', 'resetAndDestroy']) {
      const { end, messages } = await play([frame(0x81, hex('a')) + rest, 20, { call }]);
      equal([messages, end], [['a'], [1006, '', false]]);
    }
  }
});

test('an empty Close frame is 1005, and nothing after it counts', async () => {
  const { end, messages, sent } = await play([`${frame(0x88)}${frame(0x81, hex('late'))}ffff`]);
  equal([messages, end, sent], [[], [1005, '', true], [[0x88, '']]]);
});

test('a server that leaves straight after its Close frame has closed cleanly', async () => {
  equal((await play([20, BYE, { call: 'destroy' }])).end, [1000, '', true]);
});

test('the closing handshake has a time limit, even with a server that keeps talking', async () => {
  const { url, sent } = script([...Array.from({ length: 500 }, () => [10, frame(0x81, hex('a'))]).flat()]);
  const client = await open(url, { closeTimeout: 100 });
  client.socket.close(1000, 'x');
  equal([await client.ended, client.messages, await sent()], [[1006, '', false], [], [[0x88, `03e8${hex('x')}`]]]);
  ok(client.error.message.includes('100 ms'), client.error.message);
});

test('a server that pings and does not read is owed only the last pong', async () => {
  const pings = { repeat: frame(0x89, '00'.repeat(125)), count: 80_000 };
  const steps = [{ call: 'pause' }, pings, frame(0x89, 'ff') + frame(0x81)];
  const { url, sent } = script(steps, undefined, floodOrigin);
  const client = connect(url, { closeTimeout: 50 });
  await client.next();
  const answers = sent();
  client.socket.send('after');
  while (client.socket.bufferedAmount > 0) await sleep(5);
  client.socket.close();
  const pongs = (await answers).filter(([first]) => first === 0x8a);
  ok(pongs.length < pings.count, `${pongs.length} pongs`);
  equal(pongs.at(-1), [0x8a, 'ff']);
  await client.ended;
});

const UPGRADE = 'Upgrade: websocket\r\nConnection: Upgrade\r\n';
const ACCEPT = 'Sec-WebSocket-Accept: ACCEPT\r\n';

test('a wrong handshake fails, and says how', async () => {
  for (const [head, expected] of [
    ['HTTP/1.1 403 No\r\nContent-Length: 0\r\n\r\n', /status 403/],
    ['HTTP/1.1 302 Found\r\nLocation: /\r\n\r\n', /status 302/],
    [`HTTP/1.1 101 \r\n${UPGRADE}\r\n`, /lacks Sec-WebSocket-Accept/],
    [`HTTP/1.1 101 \r\n${UPGRADE}Sec-WebSocket-Accept: x\r\n\r\n`, /wrong Sec-WebSocket-Accept/],
    [`HTTP/1.1 101 \r\nConnection: Upgrade\r\n${ACCEPT}\r\n`, /lacks "Upgrade/],
    [`HTTP/1.1 101 \r\nUpgrade: websocket\r\n${ACCEPT}\r\n`, /lacks "Upgrade/],
    [`HTTP/1.1 101 \r\n${UPGRADE}${ACCEPT}Sec-WebSocket-Protocol: a\r\n\r\n`, /subprotocol that was not offered/],
    [`HTTP/1.1 101 \r\n${UPGRADE}${ACCEPT}Sec-WebSocket-Extensions: permessage-deflate\r\n\r\n`, /extension/],
    ['SSH-2.0-other\r\n', /HTTP/],
  ]) {
    const problem = await failureOf(script([], head).url);
    ok(expected.test(problem), problem);
  }
  await failureOf(script([{ call: 'end' }], 'HTTP/1.1 101 \r\n').url);
});

test('a handshake may vary in case and spacing, and follow an interim response', async () => {
  const head = `HTTP/1.1 103 \r\nLink: x\r\n\r\nHTTP/1.1 101 \r\nUPGRADE:WebSocket \r\nconnection: a, upgrade\r\n${ACCEPT}\r\n`;
  equal(await connect(script([BYE], head).url).ended, [1000, '', true]);
});

test('endless headers and a silent server meet limits', async () => {
  const endless = await failureOf(
    script([{ repeat: hex(`X-Filler: ${'b'.repeat(100)}\r\n`), count: 5000 }], 'HTTP/1.1 101 \r\n').url,
  );
  ok(endless.includes('limit of 262144 bytes'), endless);
  const { url, sent } = script([], '');
  ok(/limit/.test(await failureOf(url, { connectTimeout: 100 })));
  equal(await sent(), []);
});

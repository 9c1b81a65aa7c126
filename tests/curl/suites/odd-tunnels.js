// Proxies and transports that misbehave.
import { libcurl } from 'tjs:curl';
import { equal, ok, test } from '../../support/harness.js';
import { decode, failsWith, MIB, route, servers, textOf, useNewTunnel } from './helpers.js';

function through(path, transport = 'wisp') {
  libcurl.transport = transport;
  libcurl.set_websocket(`${servers.tunnel}/${path}/`);
}

const request = (init) => textOf(libcurl.fetch('http://example.invalid/', init));

test('a server that does not speak Wisp', async () => {
  for (const [path, pattern] of [
    ['text', /sent text, not bytes/],
    ['junk', /does not speak version 1 of Wisp/],
    ['short', /cut short/],
  ]) {
    through(path);
    await failsWith(request(), 8, pattern);
  }
});

test("Wisp's reasons for closing become libcurl's codes", async () => {
  for (const [reason, code] of [
    [0x41, 97],
    [0x42, 6],
    [0x43, 28],
    [0x44, 7],
    [0xee, 97],
  ]) {
    through(`reason/${reason}`);
    await failsWith(request(), code, new RegExp(`example.invalid:80 \\(reason 0x${reason.toString(16)}\\)`));
  }
});

test('the destination as Wisp is told it', async () => {
  through('destination');
  equal(await textOf(libcurl.fetch('http://BÜCHER.invalid:65535/')), '1 xn--bcher-kva.invalid 65535');
  equal(await textOf(libcurl.fetch('http://[::1]/')), '1 ::1 80');
});

test('losing the tunnel is not taken for the end of a body', async () => {
  through('cut-wisp');
  await failsWith(request(), [52, 56], /the tunnel failed/);
  await failsWith(request(), [52, 56], /the tunnel failed/);
  for (const transport of ['wsproxy', WebSocket]) {
    through('cut-wsproxy', transport);
    await failsWith(request(), 56, /closed with the code 1011/);
  }
});

test('no more is sent than the Wisp server has room for', async () => {
  through(`stingy/${MIB}`);
  equal(await request({ method: 'POST', body: new Uint8Array(MIB) }), '0');
});

test('a transport needs no network, and may answer at once in any form', async () => {
  const urls = [];
  let closeCount = 0;
  through(
    'unused',
    class {
      readyState = 1;
      constructor(url) {
        urls.push(url);
      }
      send(data) {
        ok(data instanceof ArrayBuffer && this.binaryType === 'arraybuffer');
        const line = decode(data).split('\r')[0];
        for (const part of ['HTTP/1.1 200 OK\r\n', new Blob(['\r\n']), new TextEncoder().encode(line)]) {
          this.onmessage({ data: part });
        }
        this.onclose();
      }
      close() {
        closeCount++;
      }
    },
  );
  equal(await request(), 'GET / HTTP/1.1');
  await textOf(libcurl.fetch('http://[::1]:8080/'));
  equal(urls, [`${servers.tunnel}/unused/example.invalid:80`, `${servers.tunnel}/unused/[::1]:8080`]);
  equal(closeCount, 0);
});

test("a transport's faults fail the request", async () => {
  const open = class {
    readyState = 1;
    close() {}
  };
  const fail = (text) => {
    throw new Error(text);
  };
  const cases = [
    [
      7,
      /no way/,
      class extends open {
        broken = fail('no way');
      },
    ],
    [
      55,
      /jammed/,
      class extends open {
        send = () => fail('jammed');
      },
    ],
    [
      8,
      /gave number as a message/,
      class extends open {
        send = () => this.onmessage({ data: 1 });
      },
    ],
    [
      56,
      /snapped/,
      class extends open {
        send = () => this.onerror({ message: 'snapped' });
      },
    ],
    [
      7,
      /before it had opened/,
      class {
        timer = setTimeout(() => this.onclose({}));
      },
    ],
  ];
  for (const [code, pattern, transport] of cases) {
    through('unused', transport);
    await failsWith(request(), code, pattern);
  }
});

test('a transport sees only ciphertext of an https: request', async () => {
  let seen = '';
  libcurl.transport = class extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener('message', ({ data }) => this.note(data));
    }
    note(data) {
      seen += decode(data);
    }
    send(data) {
      this.note(data);
      super.send(data);
    }
  };
  useNewTunnel();
  using session = new libcurl.HTTPSession();
  equal(await textOf(session.fetch(route('text', { body: 'a-postcard' }))), 'a-postcard');
  equal(await textOf(session.fetch(route('text', { body: 'a-sealed-letter' }, servers.https))), 'a-sealed-letter');
  ok(seen.includes('a-postcard') && !seen.includes('a-sealed-letter'));
});

// Seeded property tests for the parsers that are written in TypeScript.
import { equal, ok, test } from '../support/harness.js';
import { seeded } from '../support/seeded.js';

const ROUNDS = Number(tjs.env.ROUNDS ?? 150);
const random = seeded(9);
const pick = (items) => items[random(items.length)];
const textOf = (pieces, most) => Array.from({ length: random(most + 1) }, () => pick(pieces)).join('');

/** Cuts, repeats and inserts at a few places. */
function mutate(text, pieces) {
  for (let count = 1 + random(3); count > 0; count--) {
    const start = random(text.length + 1);
    const end = start + random(8);
    text = text.slice(0, start) + pick(['', text.slice(start, end).repeat(2), pick(pieces)]) + text.slice(end);
  }
  return text;
}

function property(name, body) {
  test(name, async () => {
    for (let round = 0; round < ROUNDS; round++) await body();
  });
}

const withType = (body, type) => new Response(body, { headers: { 'content-type': type } });
const orTypeError = (error) => ok(error instanceof TypeError, String(error));

property('a media type reads back as it was written out', async () => {
  const normalize = async (type) => (await withType(new Uint8Array(), type).blob()).type;
  const once = await normalize(mutate('Text/Plain; a=b;C="d\\"e, f" ;g=', [';', '=', '"', '\\', ',', ' ', '/', '*']));
  equal(await normalize(once), once);
});

const MULTIPART =
  '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n' +
  '--b\r\ncontent-disposition: form-data; name=c; filename="d"\r\nContent-Type: e/f\r\n\r\n2\r\n--b--\r\n';

property('damaged multipart is refused, or gives entries that survive another trip', async () => {
  const body = mutate(MULTIPART, ['\r\n', '\r', '--b', '--', '"', ';', ':', '=', '\\', '%22', 'é', '\0']);
  const form = await withType(body, 'multipart/form-data; boundary=b').formData().catch(orTypeError);
  if (!form) return;
  ok([...form].length <= body.split('--b').length - 1);
  equal([...(await new Response(form).formData())].length, [...form].length, body);
});

property('a file stays a file, however its names are escaped', async () => {
  const text = () => textOf(['a', '"', '\\', ';', '=', ' ', '; filename=', '; name='], 5);
  const names = [`${text()}"${text()}`, text()];
  const [name, filename] = names.map((each) => each.replace(/["\\]/g, '\\$&'));
  const body = `--b\r\nContent-Disposition: form-data; name="${name}"; filename="${filename}"\r\n\r\n\r\n--b--`;
  const [[key, file]] = await withType(body, 'multipart/form-data; boundary=b').formData();
  equal([key, file.name], names, body);
});

property('a data: URL gives its bytes, and a damaged one nothing but a TypeError', async () => {
  const bytes = Uint8Array.from({ length: random(9) }, () => random(256));
  const escaped = bytes.toHex().replace(/../g, '%$&');
  const rest = pick([`a/b;base64,${bytes.toBase64()}`, `;c=d,${escaped}`]);
  equal(await (await fetch(`data:${rest}`)).bytes(), bytes);
  await fetch(`data:${mutate(rest, [',', ';', '%', '=', ' ', '#', 'base64'])}`).catch(orTypeError);
});

property('search parameters and headers hold what they are given', () => {
  const text = () => textOf(['a', '&', '=', '+', ' ', '%', '%41', 'é', '😀', '?', '\0'], 5);
  const pairs = Array.from({ length: random(4) }, () => [text(), text()]);
  equal([...new URLSearchParams(String(new URLSearchParams(pairs)))], pairs);

  const value = textOf(['a', ' ', '\t', '\r', '\n', '\0', 'é', 'Ā'], 5);
  const trimmed = value.replace(/^[ \t\r\n]+|[ \t\r\n]+$/g, '');
  const isValid = !['\r', '\n', '\0', 'Ā'].some((character) => trimmed.includes(character));
  let kept;
  try {
    kept = new Headers({ name: value }).get('name');
  } catch (error) {
    orTypeError(error);
  }
  equal(kept, isValid ? trimmed : undefined);
});

test('an event stream gives the same events however its lines end and its bytes are cut', async () => {
  const line = () => textOf(['a', ' ', ':', 'data', 'é', '😀'], 4);
  const events = Array.from({ length: ROUNDS }, () => Array.from({ length: 1 + random(3) }, line));
  const wire = events.map((lines) => {
    const end = pick(['\r\n', '\r', '\n']);
    return `:${line()}${end}${lines.map((text) => `data: ${text}${end}`).join('')}${end}`;
  });
  let rest = new TextEncoder().encode(`${wire.join('')}event: end\ndata\n\n`);
  const body = new ReadableStream({
    async pull(stream) {
      await new Promise((resolve) => setTimeout(resolve));
      const size = 1 + random(80);
      stream.enqueue(rest.slice(0, size));
      rest = rest.subarray(size);
      if (rest.length === 0) stream.close();
    },
  });
  const server = tjs.serve(() => withType(body, 'text/event-stream'));
  const source = new EventSource(`http://127.0.0.1:${server.port}`);
  const seen = [];
  source.onmessage = ({ data }) => seen.push(data.split('\n'));
  await new Promise((resolve) => {
    source.addEventListener('end', resolve);
    source.onerror = resolve;
  });
  source.close();
  await server.close();
  equal(seen, events);
});

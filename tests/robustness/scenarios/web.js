export const expected = 'https://xn--bcher-kva.example/b?q=a+%C3%A9#top|日本|é|aGk=|2|ell|file.txt hello|1';

export default async function () {
  const url = new URL('../b?q=1', 'https://user@Bücher.example:443/a/');
  url.searchParams.set('q', 'a é');
  url.username = '';
  url.hash = 'top';
  const blob = new Blob(['he', new TextEncoder().encode('llo')]);
  const form = new FormData();
  form.append('upload', blob, 'file.txt');
  const upload = (await new Response(form).formData()).get('upload');
  let eventCount = 0;
  const target = new EventTarget();
  target.addEventListener('ping', () => eventCount++, { once: true });
  target.dispatchEvent(new CustomEvent('ping'));
  console.log('%s %o', url, { blob, map: new Map([[1, [2]]]) });
  return [
    url.href,
    new TextDecoder('shift_jis').decode(new Uint8Array([0x93, 0xfa, 0x96, 0x7b])),
    new TextDecoder().decode(new Uint8Array([0xc3, 0xa9]), { stream: true }),
    btoa('hi'),
    structuredClone({ set: new Set([1, new Date(0)]) }).set.size,
    await blob.slice(1, 4).text(),
    `${upload.name} ${await upload.text()}`,
    eventCount || Promise.reject(new Error('the listener failed')),
  ].reduce(async (text, part) => `${await text}|${await part}`);
}

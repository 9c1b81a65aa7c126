export const expected = 'hello 5 moved.txt';

export default async function () {
  await tjs.makeDir('files/all', { recursive: true });
  const folder = await tjs.makeTempDir('files/all/XXXXXX');
  await tjs.writeFile(`${folder}/note.txt`, 'hello');
  await tjs.rename(`${folder}/note.txt`, `${folder}/moved.txt`);
  const seen = [String.fromCharCode(...(await tjs.readFile(`${folder}/moved.txt`)))];
  seen.push((await tjs.stat(`${folder}/moved.txt`)).size);
  for await (const entry of await tjs.readDir(folder)) seen.push(entry.name);
  await tjs.remove(folder);
  await tjs.stdout.write(tjs.cwd);
  return seen.join(' ');
}

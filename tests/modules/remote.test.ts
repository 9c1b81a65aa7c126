import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { assertIncludes, C_HOST, Project, type Route, redirect, serve, TJS } from './support.ts';

const stall: Route = () => undefined;

test('imports and import.meta follow the final URL, which is fetched once', async () => {
  const other = await serve({
    '/v2/lib.js': `import a from './a.js'; import b from '/b.js'; export default [a, b, import.meta.url, 'path' in import.meta]`,
    '/v2/a.js': 'export default "a"',
    '/b.js': 'export default "b"',
  });
  const final = `${other.url}/v2/lib.js`;
  const server = await serve({ '/lib': redirect('hop'), '/hop': redirect(final), '/alias': redirect(final) });
  const code = `import a from '${server.url}/lib'; import b from '${server.url}/alias'; import c from '${final}';
    console.log(a === b && b === c, a.join(' '))`;
  assert.equal(await new Project().output(['eval', code]), `true a b ${final} false`);
  assert.deepEqual(other.requests.sort(), ['/b.js', '/v2/a.js', '/v2/lib.js']);
});

test('HTTPS trusts SSL_CERT_FILE, and no unknown certificate', async () => {
  const project = new Project();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  execFileSync('openssl', [...request.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], {
    cwd: project.path,
    stdio: 'ignore',
  });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(`${project.path}/${name}`));
  const { url } = await serve({ '/m.js': 'console.log("secure")' }, { key, cert });
  assertIncludes(await project.failure(['run', `${url}/m.js`]), 'certificate');
  assert.equal(await project.output(['run', `${url}/m.js`], { env: { SSL_CERT_FILE: 'cert' } }), 'secure');
});

test('an error names the specifier, the importer and the cause', async () => {
  const page = '<!DOCTYPE html><title>Sign in</title>';
  const failures: Record<string, [Route, string]> = {
    missing: [{ status: 404 }, 'HTTP status 404 Not Found'],
    broken: [{ status: 500, body: 'console.log(1)' }, 'HTTP status 500'],
    page: [{ headers: { 'content-type': 'Text/HTML; charset=utf-8' }, body: '<p>Hello' }, 'is an HTML page'],
    disguised: [`\n${page}`, 'is an HTML page'],
    'page.json': [page, 'is an HTML page, not JSON'],
    loop: [redirect('/loop'), 'redirects more than 20 times'],
    local: [redirect('file:///nothing.js'), 'no HTTP URL'],
    cut: [
      (_, response) => void response.writeHead(200, { 'content-length': 99 }).write('1', () => response.destroy()),
      'failed',
    ],
  };
  for (const [name, [route, cause]] of Object.entries(failures)) {
    const { url } = await serve({ '/m.js': `import './${name}'`, [`/${name}`]: route });
    const error = await new Project().failure(['run', `${url}/m.js`]);
    assertIncludes(
      error,
      `${url}/m.js:1:8: TypeError: Cannot import "./${name}" from ${url}/m.js`,
      `${url}/${name}`,
      cause,
    );
  }
});

test('an HTML page can be text, and the JSON media type is never run', async () => {
  const { url } = await serve({
    '/page': { headers: { 'content-type': 'text/html' }, body: '<html>' },
    '/api': { headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' }, body: gzipSync('{"a":1}') },
  });
  const code = `import t from '${url}/page' with { type: 'text' }; import j from '${url}/api'; console.log(t, j.a)`;
  assert.equal(await new Project().output(['eval', code]), '<html> 1');
});

test('the time-out and the size limit can be set', async () => {
  const { url } = await serve({ '/slow.js': stall, '/big.js': ' '.repeat(5000) });
  assert.match(
    await new Project().failure(['run', '--import-timeout=50', `${url}/slow.js`]),
    /slow\.js failed: .*50 ms/,
  );
  assert.match(await new Project().failure(['run', '--import-limit=4K', `${url}/big.js`]), /big\.js failed: .*4096/);
});

test('a failed download is tried again by a later import', async () => {
  let count = 0;
  const { url } = await serve({ '/m.js': () => (count++ === 0 ? { status: 503 } : { body: 'export default "up"' }) });
  const code = `const load = () => import('${url}/m.js').then((m) => m.default, () => 'down'); console.log(await load(), await load())`;
  assert.equal(await new Project().output(['eval', code]), 'down up');
});

test('a remote module never reaches a local file', async () => {
  const project = new Project({
    'secret.js': 'console.log("leaked")',
    'map.json': '{"imports": {"secret": "./secret.js"}}',
  });
  const file = `file://${project.path}/secret.js`;
  const attempts = [
    `import '${file}'`,
    `import '${file}' with { type: 'text' }`,
    `import 'secret'`,
    `await import('${file}')`,
    `await eval("import('${file}')")`,
    `await Function("return import('./secret.js')")()`,
    `import "data:text/javascript,import '${file}'"`,
  ];
  for (const attempt of attempts) {
    const { url } = await serve({ '/m.js': attempt });
    const { stdout, stderr } = await project.run(['--import-map', 'map.json', 'run', `${url}/m.js`]);
    assert.equal(stdout, '');
    assertIncludes(stderr, 'cannot import a local file');
  }
  assert.equal(await project.output(['eval', `await eval("import('./secret.js')")`]), 'leaked');
});

/** 85 modules, 4 deep. No module is answered until all of its level have been asked for. */
function levelledGraph() {
  const routes: Record<string, Route> = {};
  const add = (name: string, level: (() => void)[][]) => {
    const children = name.length < 4 ? [0, 1, 2, 3].map((digit) => name + digit) : [];
    const imports = children.map((child) => `import ${child} from './${child}.js';`);
    const body = `${imports.join('')} export default ${[1, ...children].join('+')};`;
    const held = level[name.length - 1];
    routes[`/${name}.js`] = (_, response: ServerResponse) => {
      if (held.push(() => response.end(body)) === 4 ** (name.length - 1)) for (const send of held) send();
      return undefined;
    };
    for (const child of children) add(child, level);
  };
  add('m', [[], [], [], []]);
  return routes;
}

test('each level of a graph is downloaded at once', async () => {
  for (const [program, code] of [
    [TJS, 'import count from "URL"; console.log(count)'],
    [TJS, 'console.log((await import("URL")).default)'],
    [C_HOST, 'import count from "URL"; console.log(count)'],
  ]) {
    const server = await serve(levelledGraph());
    const project = new Project({ 'main.js': code.replace('URL', `${server.url}/m.js`) });
    assert.equal(await project.output(['run', 'main.js'], { program }), '85');
    assert.equal(server.requests.length, 85);
  }
});

test('the scan that finds imports ahead is not misled', async () => {
  const traps = [
    '// import "./no.js"',
    '/* import "./no.js" */',
    `'import "./no.js"'; "\\"; import './no.js'";`,
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is a module's source
    '`\nimport "./no.js" ${`${{ a: "`" }.a}\nimport "./no.js"`} \\` import "./no.js"`;',
    `/import "no" [/]'/; if (1) /'/.test(''); let n = 1; n++ / 2; (n) / 2; [n][0] / 2; ({ of: 1 }).of / 2;`,
    `({ import() {}, from: '' }).import('./no.js'); () => import('./no.js');`,
  ];
  const statements = [
    'import"./0.js";',
    `import a, { x as from } from './1.js';`,
    `import * as b\nfrom /* c */ './2.js';`,
    `export * from './3.js';`,
    `export { x as "y z" } from './4.js';`,
    `import c from './5.js' with { "type": "text" };`,
  ];
  const held: ServerResponse[] = [];
  const together: Route = (request, response) => {
    // A module that is only text has no imports.
    const body = request.url === '/5.js' ? 'import "./no.js"' : 'export const x = 1; export default 2';
    response.write(body);
    if (held.push(response) === statements.length) for (const each of held) each.end();
    return undefined;
  };
  const server = await serve({
    '/m.js': `${statements.map((statement, index) => `${traps[index]} ${index ? '' : '\n'}${statement}`).join('\n')}`,
    ...Object.fromEntries(statements.map((_, index) => [`/${index}.js`, together])),
  });
  assert.equal(await new Project().output(['run', `${server.url}/m.js`]), '');
  assert.deepEqual(server.requests.sort(), [...statements.map((_, index) => `/${index}.js`), '/m.js']);
});

test('an import that the scan leaves to the engine still loads', async () => {
  const { url } = await serve({ '/m.js': 'import "./\\u0061.js"', '/a.js': 'console.log("late")' });
  assert.equal(await new Project().output(['run', `${url}/m.js`]), 'late');
});

test('import() blocks nothing while it downloads', async () => {
  let held: ServerResponse | undefined;
  let isReleased = false;
  const release = () => isReleased && held?.end('export const value = {}');
  const server = await serve({
    '/slow.js': (_, response) => {
      held = response;
      release();
      return undefined;
    },
    '/release.js': () => {
      isReleased = true;
      release();
      return { body: '' };
    },
  });
  const code = `const load = () => import('${server.url}/slow.js');
    setTimeout(() => import('${server.url}/release.js'), 5);
    const [a, b] = await Promise.all([load(), load()]);
    console.log(a === b, a === await load(), Object.keys(a).join())`;
  assert.equal(await new Project().output(['eval', code]), 'true true value');
  assert.deepEqual(server.requests.sort(), ['/release.js', '/slow.js']);
});

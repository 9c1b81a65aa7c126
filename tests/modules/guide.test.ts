// What txiki.js documents of its modules, from the command line and from C.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { assertIncludes, C_HOST, type Files, Project, serve, TJS } from './support.ts';

for (const [name, program] of Object.entries({ 'the command line': TJS, C: C_HOST })) {
  const output = (files: Files, ...args: string[]) =>
    new Project(files).output(['run', ...(args.length > 0 ? args : ['main.js'])], { program });
  const failure = (files: Files) => new Project(files).failure(['run', 'main.js'], { program });

  describe(`from ${name}`, () => {
    test('every .js file is a module, reached by a relative or an absolute path', async () => {
      const project = new Project({
        'src/lib/utils.js': 'export const helper = this;',
        'config.js': 'export default 2',
      });
      project.write({
        'src/main.js': `import { helper } from './lib/utils.js'; import config from '../config.js';
          import again from '${project.path}/config.js'; console.log(helper, config, again);`,
      });
      assert.equal(await project.output(['run', 'src/main.js'], { program }), 'undefined 2 2');
    });

    test('extensions and index files are not guessed', async () => {
      const files = { 'a.js': '', 'lib/index.js': '' };
      assertIncludes(await failure({ ...files, 'main.js': 'import "./a"' }), 'Did you mean "./a.js"?');
      assertIncludes(await failure({ ...files, 'main.js': 'import "./lib"' }), 'Did you mean "./lib/index.js"?');
    });

    test('a URL is fetched once', async () => {
      const server = await serve({ '/m.js': 'export default 7' });
      const url = `${server.url}/m.js`;
      const main = `import a from '${url}'; import b from './b.js'; console.log(a, b, (await import('${url}')).default)`;
      assert.equal(await output({ 'main.js': main, 'b.js': `export { default } from '${url}'` }), '7 7 7');
      assert.deepEqual(server.requests, ['/m.js']);
    });

    test('json, text and bytes are default exports, and .json implies its type', async () => {
      const files = {
        'main.js': `import data from './data.json' with { type: 'json' }; import implied from './data.json';
          import query from './query.sql' with { type: 'text' }; import wasm from './m.wasm' with { type: 'bytes' };
          console.log(data.version, data === implied, query, wasm instanceof Uint8Array, wasm.join());`,
        'data.json': '{"version": "1.2"}',
        'query.sql': 'SELECT 1',
        'm.wasm': Uint8Array.of(0, 97, 255),
      };
      assert.equal(await output(files), '1.2 true SELECT 1 true 0,97,255');
    });

    test('a bare specifier needs a map', async () => {
      assertIncludes(await failure({ 'main.js': 'import "lodash"' }), '"lodash"', 'import map');
    });

    test('a map has names, URLs, prefixes and scopes, relative to its file', async () => {
      const server = await serve({ '/api.js': 'export default "api"' });
      const map = {
        imports: { pkg: './v2.js', api: `${server.url}/api.js`, 'lodash/': './vendor/lodash/' },
        scopes: { './legacy/': { pkg: './v1.js' }, './legacy/older/': { pkg: './v0.js' } },
      };
      const files = {
        'main.js': `import api from 'api'; import pkg from 'pkg'; import merge from 'lodash/merge.js';
          import old from './conf/legacy/a.js'; import older from './conf/legacy/older/a.js';
          console.log(api, pkg, merge, old, older);`,
        'conf/map.json': JSON.stringify(map),
        'conf/vendor/lodash/merge.js': 'export default "merge"',
        'conf/legacy/a.js': 'export { default } from "pkg"',
        'conf/legacy/older/a.js': 'export { default } from "pkg"',
        ...Object.fromEntries([0, 1, 2].map((version) => [`conf/v${version}.js`, `export default "v${version}"`])),
      };
      assert.equal(await output(files, '--import-map', 'conf/map.json', 'main.js'), 'api v2 merge v1 v0');
    });

    test('tjs: specifiers are mapped only when the map names them', async () => {
      const files = {
        'main.js': `import path from 'tjs:path'; console.log(path, import.meta.resolve('tjs:assert'));`,
        'map.json': JSON.stringify({ imports: { 'tjs:path': './path.js', assert: './path.js', 'tjs:/': './' } }),
        'path.js': 'export default "mine"',
      };
      assert.equal(await output(files, '--import-map', 'map.json', 'main.js'), 'mine tjs:assert');
    });

    test("an app's manifest is its map, as a folder and as a package", async () => {
      const manifest = { version: 0, build: {}, main: 'src/main.js', imports: { utils: './src/lib/utils.js' } };
      const project = new Project({
        'app/app.json': JSON.stringify(manifest),
        'app/src/main.js': 'import utils from "utils"; console.log(utils, import.meta.main)',
        'app/src/lib/utils.js': 'export default "utils"',
      });
      await project.output(['app', 'pack']);
      assert.equal(await project.output(['run', 'app'], { program }), 'utils true');
      assert.equal(await project.output(['run', 'app.tpk'], { program }), 'utils true');
    });
  });
}

/** Bundles the generator with ts-morph into one executable file, which needs Node and nothing else. */
import { chmodSync } from 'node:fs';
import { buildSync } from 'esbuild';

// The TypeScript compiler inside ts-morph is CommonJS, and expects these three.
const BANNER = `import { createRequire as bundleCreateRequire } from 'node:module';
import { fileURLToPath as bundleFileURLToPath } from 'node:url';
const require = bundleCreateRequire(import.meta.url);
const __filename = bundleFileURLToPath(import.meta.url);
const __dirname = bundleFileURLToPath(new URL('.', import.meta.url));`;

const [outfile] = process.argv.slice(2);
buildSync({
  entryPoints: ['bindings-gen/cli.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  minifyWhitespace: true,
  banner: { js: BANNER },
  logLevel: 'warning',
});
chmodSync(outfile, 0o755);

import { spawnSync } from 'node:child_process';

/** Runs a module in the tjs command. */
export function runScript(source) {
  const options = { input: source, encoding: 'utf8', timeout: 120_000, maxBuffer: 2 ** 28 };
  return spawnSync(process.env.TJS, ['run', '-'], options);
}

/** What `body(input)` returns in the tjs command. Both travel as JSON. */
export function callInRuntime(body, input) {
  const source = `console.log(JSON.stringify(await (${body})(JSON.parse(${JSON.stringify(JSON.stringify(input))}))));`;
  // tsx wraps named functions in __name().
  const { status, stdout, stderr } = runScript(`const __name = (value) => value;\n${source}`);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

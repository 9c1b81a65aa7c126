/** Where text goes: the callbacks that scripts can replace. */
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import { splitUrl } from '../../native/url.idl.ts';

export type LogType = 'log' | 'warn' | 'error';
export type LineCallback = (line: string) => void;
export type Logger = (type: LogType, text: string) => void;

function print(type: LogType, text: string): void {
  const { console } = require('../../web/console/index.ts') as typeof import('../../web/console/index.ts');
  console[type]('%s', text);
}

export const output: { stdout: LineCallback; stderr: LineCallback; logger: Logger } = {
  stdout: (line) => print('log', line),
  stderr: (line) => print('warn', line),
  logger: print,
};

export function printTrace(lines: Uint8Array): void {
  for (const line of decodeUtf8(lines.subarray(0, -1), false).split('\n')) output.stderr(line);
}

/** The rest of a URL may hold a password or a token. */
export function originOf(url: string): string {
  const { protocol, host } = splitUrl(url);
  return `${protocol}//${host}`;
}

export function logFailure(subject: string, code: number, message: string): void {
  output.logger('error', `${subject} failed with error code ${code}: ${message}`);
}

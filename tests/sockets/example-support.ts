import { join } from 'node:path';
import { ROOT } from '../support/project.ts';

export const folder = join(ROOT, 'examples/direct-sockets');
export const transcript = (size: number) => [
  'fetch: 200 hello over HTTP',
  'text: hello over WebSocket',
  `binary: ${size} bytes`,
  'closed: 1000 done',
];

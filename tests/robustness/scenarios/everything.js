// All that waits on the loop, at once.
import * as curl from './curl.js';
import * as fetching from './fetch.js';
import * as files from './files.js';
import * as remote from './remote.js';
import * as sockets from './sockets.js';
import * as timers from './timers.js';
import * as websocket from './websocket.js';

const parts = [curl, fetching, files, remote, sockets, timers, websocket];

export const expected = parts.map((part) => part.expected).join('; ');

export default async function () {
  return (await Promise.all(parts.map((part) => part.default()))).join('; ');
}

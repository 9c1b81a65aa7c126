import {
  checkString,
  countShared,
  currentFolder,
  extensionOf,
  findLastName,
  formatWith,
  isSeparatorAt,
  lastName,
  matchesGlobOn,
  parseAfterRoot,
  simplify,
  stepsBetween,
} from './names.ts';
import type { Flavour } from './types.ts';

const SEPARATORS = '\\/';
const DRIVE = /^[a-z]:/i;
const SHARE = /^[\\/]{2}([^\\/]+)[\\/]+([^\\/]+)/;
const RESERVED_DEVICE = /^(?:CON|PRN|AUX|NUL|(?:COM|LPT)[1-9¹²³]):/i;

interface Root {
  /** `C:`, `\\server\share`, `\\?` or ''. */
  device: string;
  isAbsolute: boolean;
  /** What follows the device. */
  rest: string;
}

function splitRoot(path: string): Root {
  checkString(path, 'path');
  const [whole, server, share] = SHARE.exec(path) ?? [];
  if (server === '.' || server === '?') return { device: `\\\\${server}`, isAbsolute: true, rest: path.slice(3) };
  if (whole) return { device: `\\\\${server}\\${share}`, isAbsolute: true, rest: path.slice(whole.length) };
  const device = DRIVE.exec(path)?.[0] ?? '';
  return { device, isAbsolute: isSeparatorAt(path, device.length, SEPARATORS), rest: path.slice(device.length) };
}

/** As written, with the separator that follows. */
function rootLengthOf(path: string): number {
  checkString(path, 'path');
  const length = (SHARE.exec(path) ?? DRIVE.exec(path))?.[0].length ?? 0;
  return isSeparatorAt(path, length, SEPARATORS) ? length + 1 : length;
}

function driveLengthOf(path: string): number {
  checkString(path, 'path');
  return DRIVE.test(path) ? 2 : 0;
}

function simplifyRest({ rest, isAbsolute }: Root): string {
  return simplify(rest, isAbsolute, SEPARATORS).join('\\');
}

function resolve(...paths: string[]): string {
  const found: Root = { device: '', isAbsolute: false, rest: '' };
  for (let i = paths.length - 1; i >= -1 && !(found.isAbsolute && found.device); i--) {
    if (i < 0 && found.isAbsolute) break;
    const { device, isAbsolute, rest } = splitRoot(i < 0 ? currentFolder() : paths[i]);
    if (device && found.device && device.toLowerCase() !== found.device.toLowerCase()) continue;
    found.device ||= device;
    if (found.isAbsolute) continue;
    found.rest = `${rest}\\${found.rest}`;
    found.isAbsolute = isAbsolute;
  }
  return `${found.device}${found.isAbsolute ? '\\' : ''}${simplifyRest(found)}` || '.';
}

function normalize(path: string): string {
  const root = splitRoot(path);
  if (path === ':') return path;
  const reserved = RESERVED_DEVICE.exec(path)?.[0];
  if (reserved) Object.assign(root, { device: reserved, rest: path.slice(reserved.length) });
  let tail = simplifyRest(root) || (root.isAbsolute ? '' : '.');
  if (tail !== '' && isSeparatorAt(path, path.length - 1, SEPARATORS)) tail += '\\';
  if (root.isAbsolute) return `${root.device}\\${tail}`;
  // A relative path must not come out as one that Windows would take for a drive or a device.
  const mayPassForDevice = reserved || (!root.device && (DRIVE.test(tail) || /:(?:[\\/]|$)/.test(path)));
  return `${mayPassForDevice ? '.\\' : ''}${root.device}${tail}`;
}

function join(...paths: string[]): string {
  for (const path of paths) checkString(path, 'path');
  const parts = paths.filter(Boolean);
  const joined = parts.join('\\');
  // Only a first part that names a server makes a share, not separators that happen to meet.
  const path = /^[\\/]{2}[^\\/]/.test(parts[0] ?? '') ? joined : joined.replace(/^[\\/]{2,}/, '\\');
  const namesDevice = path.split('\\').some((name) => RESERVED_DEVICE.test(name));
  return namesDevice ? path.replaceAll('/', '\\') : normalize(path);
}

function relative(from: string, to: string): string {
  checkString(from, 'from');
  checkString(to, 'to');
  if (from === to) return '';
  const target = resolve(to);
  const [fromNames, toNames] = [resolve(from), target].map((path) => path.split('\\').filter(Boolean));
  const [fromKeys, toKeys] = [fromNames, toNames].map((names) => names.map((name) => name.toLowerCase()));
  const shared = countShared(fromKeys, toKeys);
  if (shared === 0 && fromNames.length > 0 && toNames.length > 0) return target;
  return stepsBetween(fromNames, toNames, shared).join('\\');
}

function toNamespacedPath(path: string): string {
  if (typeof path !== 'string' || path === '') return path;
  const resolved = resolve(path);
  if (resolved.length <= 2) return path;
  if (/^\\\\[^?.]/.test(resolved)) return `\\\\?\\UNC\\${resolved.slice(2)}`;
  return /^[a-z]:\\/i.test(resolved) ? `\\\\?\\${resolved}` : resolved;
}

export const win32Flavour: Flavour = {
  sep: '\\',
  delimiter: ';',
  resolve,
  normalize,
  join,
  relative,
  toNamespacedPath,
  isAbsolute: (path) => splitRoot(path).isAbsolute,

  dirname(path) {
    const rootLength = rootLengthOf(path);
    const [start] = findLastName(path, rootLength, SEPARATORS);
    return start > rootLength ? path.slice(0, start - 1) : path.slice(0, rootLength) || '.';
  },

  basename: (path, suffix) => lastName(path, driveLengthOf(path), SEPARATORS, suffix),
  extname: (path) => extensionOf(lastName(path, driveLengthOf(path), SEPARATORS)),
  parse: (path) => parseAfterRoot(path, rootLengthOf(path), SEPARATORS),
  matchesGlob: (path, pattern) => matchesGlobOn('win32', path, pattern),
  format: (parts) => formatWith('\\', parts),
};

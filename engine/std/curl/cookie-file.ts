/** Cookie jars as text: the Netscape format that curl reads and writes. */
import { encodeUtf8 } from '../../native/encoding.idl.ts';

const HEADING = '# Netscape HTTP Cookie File\n';
const HTTP_ONLY = '#HttpOnly_';
const FIELD_NAMES = 'domain, subdomains, path, secure, expiry, name, value';
const EXPIRY_FIELD = 4;

/** libcurl's limits, past which it would drop the cookie without a word. */
const MAX_LINE_SIZE = 4998;
const MAX_COOKIE_SIZE = 4096;
const MAX_EXPIRY = 2n ** 63n - 1n;

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is refused
const CONTROL_CHARACTER = /[\0-\x08\x0a-\x1f\x7f]/;
const SPACED_FIELDS = /^(\S+) +(\S+) +(\S+) +(\S+) +(\S+) +(\S+)(?: +(.*))?$/;

class Problem extends Error {}

function toFlag(field: string, meaning: string): string {
  const flag = field.toUpperCase();
  if (flag === 'TRUE' || flag === 'FALSE') return flag;
  throw new Problem(`has ${JSON.stringify(field.slice(0, 20))} for ${meaning}, which must be TRUE or FALSE`);
}

/** Python writes nothing for a session's cookie, and browsers' exporters write fractions. */
function toExpiry(field: string): string {
  const seconds = /^(\d{0,19})(?:\.\d+)?$/.exec(field)?.[1];
  if (seconds !== undefined && BigInt(seconds) <= MAX_EXPIRY) return seconds || '0';
  throw new Problem(`has ${JSON.stringify(field.slice(0, 30))} for the expiry, which must be seconds since 1970, or 0`);
}

function splitFields(line: string): string[] {
  // Editors turn tabs into spaces, and trim the tab before an empty value.
  const fields = line.includes('\t') ? line.split('\t') : (SPACED_FIELDS.exec(line)?.slice(1) ?? line.split(/ +/));
  if (fields.length === 6 || fields.length === 7) return fields.map((field = '') => field.trim());
  throw new Problem(`has ${fields.length} of the 7 fields that tabs should part (${FIELD_NAMES})`);
}

function checkSize(text: string, limit: number, subject: string): void {
  if (text.length > limit || encodeUtf8(text).length > limit) throw new Problem(`${subject} more than ${limit} bytes`);
}

function toCookieLine(line: string): string {
  const prefix = line.startsWith(HTTP_ONLY) ? HTTP_ONLY : '';
  const [domain, subdomains, path, secure, expiry, name, value = ''] = splitFields(line.slice(prefix.length));
  const isShared = toFlag(subdomains, 'subdomains');
  const isSecure = toFlag(secure, 'secure');
  // libcurl would send a cookie with no domain to every host.
  if (!/^\.?[^\s.,;/"][^\s,;/"]*$/.test(domain)) throw new Problem('has no valid domain');
  if (!path.startsWith('/')) throw new Problem('has a path that does not start with /');
  if (name === '') throw new Problem('has no name');
  if (/^__(?:Secure|Host)-/.test(name) && isSecure === 'FALSE') throw new Problem(`has ${name}, which must be secure`);
  if (name.startsWith('__Host-') && (path !== '/' || isShared === 'TRUE')) {
    throw new Problem(`has ${name}, which must have the path / and no subdomains`);
  }
  checkSize(name + value, MAX_COOKIE_SIZE, 'has a name and value of');
  return [prefix + domain, isShared, path, isSecure, toExpiry(expiry), name, value].join('\t');
}

function toHeaderLine(line: string): string {
  if (!/;\s*domain\s*=\s*[^\s;]/i.test(line)) throw new Problem('is a Set-Cookie header with no Domain');
  return line;
}

function toLine(line: string): string {
  if (CONTROL_CHARACTER.test(line)) {
    throw new Problem(line.includes('\0') ? 'holds a NUL: was the file saved as UTF-16?' : 'holds a control character');
  }
  if (line.includes('\ufffd')) throw new Problem('holds U+FFFD: was the file saved in another encoding than UTF-8?');
  const converted = /^set-cookie:/i.test(line) ? toHeaderLine(line) : toCookieLine(line);
  checkSize(converted, MAX_LINE_SIZE, 'has');
  return converted;
}

/** The file's cookies, each as a line that libcurl takes. Errors never show a value, which is a secret. */
export function parseCookieFile(text: string, place: string): string[] {
  return text.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim(); // of a byte order mark too
    if (line === '' || (line.startsWith('#') && !line.startsWith(HTTP_ONLY))) return [];
    try {
      return toLine(line);
    } catch (error) {
      throw error instanceof Problem ? new SyntaxError(`${place}: line ${index + 1} ${error.message}`) : error;
    }
  });
}

function isAlive(line: string): boolean {
  const expiry = Number(line.split('\t')[EXPIRY_FIELD]);
  return expiry === 0 || expiry > Date.now() / 1000;
}

/** A server can set a cookie that the format cannot hold, which must not make the whole file unreadable. */
function isReadable(line: string): boolean {
  try {
    return toLine(line) === line;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
}

/** From libcurl's list. It is sorted, so that the same cookies give the same text. */
export function formatCookieFile(list: string): string {
  const lines = list
    .split('\n')
    .filter((line) => isAlive(line) && isReadable(line))
    .sort();
  return lines.length === 0 ? '' : `${HEADING}${lines.join('\n')}\n`;
}

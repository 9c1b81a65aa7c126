import { parseUrl, serializeForm, setUrlPart, splitUrl, type UrlPart, type UrlParts } from '../../native/url.idl.ts';
import { createSlot, defineInterface, requireArguments, toDOMString, toOptional } from '../webidl/index.ts';
import { type ParamsState, paramsSlot, parseQuery, URLSearchParams } from './search-params.ts';

interface UrlState {
  href: string;
  /** Made when a part is first read. */
  parts: UrlParts | undefined;
  search: { params: URLSearchParams; state: ParamsState } | undefined;
}

const LONGEST_QUOTE = 200;
const slot = createSlot<UrlState>('URL');

function invalidUrl(place: string, text: string): TypeError {
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return Object.assign(new TypeError(`${place} is not a valid URL: '${quote}'`), { code: 'ERR_INVALID_URL' });
}

function tryParse(url: unknown, base: unknown, operation: string): string | null {
  return parseUrl(toDOMString(url, `${operation}: url`), toOptional(base, toDOMString, `${operation}: base`));
}

function changePart(state: UrlState, part: UrlPart, value: string): void {
  state.parts = setUrlPart(state.href, part, value);
  state.href = state.parts.href;
}

/** The state, with any changes to `searchParams` written into it. */
function stateOf(url: URL, member: string): UrlState {
  const state = slot.get(url, member);
  if (state.search?.state.isChanged) {
    changePart(state, 'search', serializeForm(state.search.state.list.pairs));
    state.search.state.isChanged = false;
  }
  return state;
}

function getPart(url: URL, part: keyof UrlParts): string {
  const state = stateOf(url, part);
  state.parts ??= splitUrl(state.href);
  return state.parts[part];
}

function setPart(url: URL, part: UrlPart, value: unknown): void {
  const text = toDOMString(value, `URL.${part}`);
  const state = stateOf(url, part);
  if (part === 'href') {
    const href = parseUrl(text);
    if (href === null) throw invalidUrl('URL.href', text);
    state.href = href;
    state.parts = undefined;
  } else {
    changePart(state, part, text);
  }
  if (state.search && (part === 'href' || part === 'search')) {
    state.search.state.list.replace(parseQuery(getPart(url, 'search')));
  }
}

/** A parsed URL. Setting a part to a value that it cannot have changes nothing, except that `href` throws. @global */
export class URL {
  /** A TypeError if `url`, resolved against `base`, is not a valid URL. */
  constructor(url: string | URL, base: string | URL | undefined = undefined) {
    requireArguments(arguments.length, 1, 'URL()');
    const text = toDOMString(url, 'URL(): url');
    const baseText = toOptional(base, toDOMString, 'URL(): base');
    const href = parseUrl(text, baseText);
    if (href === null) {
      const isBaseInvalid = baseText !== undefined && parseUrl(baseText) === null;
      throw isBaseInvalid ? invalidUrl('URL(): base', baseText) : invalidUrl('URL(): url', text);
    }
    slot.set(this, { href, parts: undefined, search: undefined });
  }

  /** As the constructor, but gives null where that throws. */
  static parse(url: string | URL, base: string | URL | undefined = undefined): URL | null {
    requireArguments(arguments.length, 1, 'URL.parse()');
    const href = tryParse(url, base, 'URL.parse()');
    return href === null ? null : slot.set(Object.create(URL.prototype), { href, parts: undefined, search: undefined });
  }

  static canParse(url: string | URL, base: string | URL | undefined = undefined): boolean {
    requireArguments(arguments.length, 1, 'URL.canParse()');
    return tryParse(url, base, 'URL.canParse()') !== null;
  }

  /** The whole URL. */
  get href(): string {
    return stateOf(this, 'href').href;
  }

  set href(value: string) {
    setPart(this, 'href', value);
  }

  /** The scheme, host and port, or `'null'` for a scheme without an origin. */
  get origin(): string {
    return getPart(this, 'origin');
  }

  /** The scheme, with its `:`. */
  get protocol(): string {
    return getPart(this, 'protocol');
  }

  set protocol(value: string) {
    setPart(this, 'protocol', value);
  }

  get username(): string {
    return getPart(this, 'username');
  }

  set username(value: string) {
    setPart(this, 'username', value);
  }

  get password(): string {
    return getPart(this, 'password');
  }

  set password(value: string) {
    setPart(this, 'password', value);
  }

  /** The host name, and the port unless that is the default. */
  get host(): string {
    return getPart(this, 'host');
  }

  set host(value: string) {
    setPart(this, 'host', value);
  }

  get hostname(): string {
    return getPart(this, 'hostname');
  }

  set hostname(value: string) {
    setPart(this, 'hostname', value);
  }

  /** Empty for the scheme's default port. */
  get port(): string {
    return getPart(this, 'port');
  }

  set port(value: string) {
    setPart(this, 'port', value);
  }

  get pathname(): string {
    return getPart(this, 'pathname');
  }

  set pathname(value: string) {
    setPart(this, 'pathname', value);
  }

  /** The query with its `?`, or empty. */
  get search(): string {
    return getPart(this, 'search');
  }

  set search(value: string) {
    setPart(this, 'search', value);
  }

  /** The fragment with its `#`, or empty. */
  get hash(): string {
    return getPart(this, 'hash');
  }

  set hash(value: string) {
    setPart(this, 'hash', value);
  }

  /** The query as names and values. Changing them changes the URL. */
  get searchParams(): URLSearchParams {
    const state = slot.get(this, 'searchParams');
    if (!state.search) {
      const params = new URLSearchParams(getPart(this, 'search'));
      state.search = { params, state: paramsSlot.get(params, 'size') };
    }
    return state.search.params;
  }

  toJSON(): string {
    return stateOf(this, 'toJSON').href;
  }

  toString(): string {
    return stateOf(this, 'toString').href;
  }
}
defineInterface(URL);

import {
  type FormPair,
  originOf,
  type ParsedUrl,
  parseForm,
  parseUrl,
  parseUrlWithBounds,
  serializeForm,
  setUrlPart,
  type UrlPart,
} from '../../native/url.idl.ts';
import { PairList } from '../pair-list.ts';
import { createSlot, defineInterface, requireArguments, toDOMString, toOptional } from '../webidl/index.ts';
import { changedLists, paramsSlot, URLSearchParams } from './search-params.ts';

const SEARCH_PARAMS: unique symbol = Symbol();

/** The parser's result serves as the state. `searchParams` joins it on first use, under a key that nothing inherits. */
type UrlState = ParsedUrl & { [SEARCH_PARAMS]?: URLSearchParams };

type SlicedPart = Exclude<UrlPart, 'href'>;

/** Where each part's start stands in `bounds`. Its end follows. */
const BOUNDS_INDEX: Record<SlicedPart, number> = {
  protocol: 0,
  username: 2,
  password: 4,
  host: 6,
  hostname: 8,
  port: 10,
  pathname: 12,
  search: 14,
  hash: 16,
};

const SEARCH_INDEX = BOUNDS_INDEX.search;

const LONGEST_QUOTE = 200;
const slot = createSlot<UrlState>('URL');

function invalidUrl(place: string, text: string): TypeError {
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return Object.assign(new TypeError(`${place} is not a valid URL: '${quote}'`), { code: 'ERR_INVALID_URL' });
}

function replaceUrl(state: UrlState, parsed: ParsedUrl): void {
  state.href = parsed.href;
  state.bounds = parsed.bounds;
}

/** The state, with any changes to `searchParams` written into it. */
function stateOf(url: URL, member: string): UrlState {
  const state = slot.get(url, member);
  const params = state[SEARCH_PARAMS];
  if (!params) return state;
  const list = paramsSlot.get(params, member);
  if (changedLists.has(list)) {
    replaceUrl(state, setUrlPart(state.href, 'search', serializeForm(list.pairs)));
    changedLists.delete(list);
  }
  return state;
}

/** The query without its `?`, as names and values. */
function pairsOf(state: UrlState): FormPair[] {
  const { href, bounds } = state;
  return parseForm(href.slice(bounds[SEARCH_INDEX] + 1, bounds[SEARCH_INDEX + 1]));
}

function getPart(url: URL, part: SlicedPart): string {
  const { href, bounds } = stateOf(url, part);
  const index = BOUNDS_INDEX[part];
  return href.slice(bounds[index], bounds[index + 1]);
}

function setPart(url: URL, part: UrlPart, value: unknown): void {
  const text = toDOMString(value, `URL.${part}`);
  const state = stateOf(url, part);
  const parsed = part === 'href' ? parseUrlWithBounds(text) : setUrlPart(state.href, part, text);
  if (!parsed) throw invalidUrl('URL.href', text);
  replaceUrl(state, parsed);
  const params = state[SEARCH_PARAMS];
  if (params && (part === 'href' || part === 'search')) paramsSlot.get(params, part).replace(pairsOf(state));
}

/** A parsed URL. Setting a part to a value that it cannot have changes nothing, except that `href` throws. @global */
export class URL {
  /** A TypeError if `url`, resolved against `base`, is not a valid URL. */
  constructor(url: string | URL, base?: string | URL) {
    if (!url) requireArguments(arguments.length, 1, 'URL()');
    const text = typeof url === 'string' ? url : toDOMString(url, 'URL(): url');
    const baseText = base === undefined ? base : toDOMString(base, 'URL(): base');
    const parsed = parseUrlWithBounds(text, baseText);
    if (!parsed) {
      const isBaseInvalid = baseText !== undefined && parseUrl(baseText) === null;
      throw isBaseInvalid ? invalidUrl('URL(): base', baseText) : invalidUrl('URL(): url', text);
    }
    slot.set(this, parsed);
  }

  /** As the constructor, but gives null where that throws. */
  static parse(url: string | URL, base: string | URL | undefined = undefined): URL | null {
    requireArguments(arguments.length, 1, 'URL.parse()');
    const text = toDOMString(url, 'URL.parse(): url');
    const parsed = parseUrlWithBounds(text, toOptional(base, toDOMString, 'URL.parse(): base'));
    return parsed && slot.set(Object.create(URL.prototype), parsed);
  }

  static canParse(url: string | URL, base: string | URL | undefined = undefined): boolean {
    requireArguments(arguments.length, 1, 'URL.canParse()');
    const text = toDOMString(url, 'URL.canParse(): url');
    return parseUrl(text, toOptional(base, toDOMString, 'URL.canParse(): base')) !== null;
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
    return originOf(stateOf(this, 'origin').href);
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
    state[SEARCH_PARAMS] ??= paramsSlot.set(Object.create(URLSearchParams.prototype), new PairList(pairsOf(state)));
    return state[SEARCH_PARAMS] as URLSearchParams;
  }

  toJSON(): string {
    return stateOf(this, 'toJSON').href;
  }

  toString(): string {
    return stateOf(this, 'toString').href;
  }
}
defineInterface(URL);
// A default value for `base` would give the same length, at a cost to every call.
Object.defineProperty(URL, 'length', { value: 1 });

/**
 * The engine builds an object's shape anew, a property at a time, unless a live object has each step. Most URLs are gone
 * before the next is made, so these stay.
 * @internal
 */
export const shapeSamples: object[] = [
  ...[URL, URLSearchParams, PairList].map(({ prototype }) => Object.create(prototype)),
  Object.assign(Object.create(PairList.prototype), { pairs: [] }),
  new URL('about:blank'),
  ...[new URL('about:blank')].flatMap((url) => [url, url.searchParams]),
];

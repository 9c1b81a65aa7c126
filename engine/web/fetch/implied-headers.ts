/** The headers that a request's cache mode and referrer stand for. */
import { splitUrl, type UrlParts } from '../../native/url.idl.ts';
import type { ReferrerPolicy } from './request-init.ts';
import type { RequestRecord } from './request-record.ts';
import { NO_REFERRER_GIVEN } from './request-settings.ts';

const MAX_REFERRER_LENGTH = 4096;
const LOOPBACK_HOST = /^(?:127(?:\.\d+){3}|\[::1\]|(?:.*\.)?localhost\.?)$/;

function isTrustworthy({ protocol, hostname }: UrlParts): boolean {
  return protocol === 'https:' || LOOPBACK_HOST.test(hostname);
}

/** The Referrer Policy standard's "determine request's referrer". */
function chooseReferrer(source: UrlParts, target: UrlParts, policy: ReferrerPolicy): string | undefined {
  if (source.protocol !== 'http:' && source.protocol !== 'https:') return undefined;
  const origin = `${source.origin}/`;
  const whole = source.origin + source.pathname + source.search;
  const url = whole.length > MAX_REFERRER_LENGTH ? origin : whole;
  const isSameOrigin = source.origin === target.origin;
  const isDowngrade = isTrustworthy(source) && !isTrustworthy(target);
  switch (policy) {
    case 'no-referrer':
      return undefined;
    case 'origin':
      return origin;
    case 'unsafe-url':
      return url;
    case 'strict-origin':
      return isDowngrade ? undefined : origin;
    case 'same-origin':
      return isSameOrigin ? url : undefined;
    case 'origin-when-cross-origin':
      return isSameOrigin ? url : origin;
    case 'no-referrer-when-downgrade':
      return isDowngrade ? undefined : url;
    default:
      return isSameOrigin ? url : isDowngrade ? undefined : origin;
  }
}

export function addImpliedHeaders({ head, settings }: RequestRecord): void {
  const { cache, referrer, referrerPolicy } = settings;
  if (cache === 'no-cache') head.setDefault('Cache-Control', 'max-age=0');
  if (cache === 'no-store' || cache === 'reload') {
    head.setDefault('Pragma', 'no-cache');
    head.setDefault('Cache-Control', 'no-cache');
  }
  if (referrer === '' || referrer === NO_REFERRER_GIVEN) return;
  const value = chooseReferrer(splitUrl(referrer), splitUrl(head.url), referrerPolicy);
  if (value !== undefined) head.setDefault('Referer', value);
}

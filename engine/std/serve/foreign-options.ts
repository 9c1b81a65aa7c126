/**
 * Options of other servers that this one cannot honour. The options may be a whole app with members of its own, so a
 * member is refused only when its value has the shape that the other server takes.
 */
import { isIpAddress } from '../../native/sockets.idl.ts';
import type { Dictionary } from '../../web/webidl/index.ts';

type Rule = readonly [names: readonly string[], applies: (value: unknown) => boolean, advice: string];

const isOn = (value: unknown): boolean => !!value && typeof value !== 'function';
const isNumber = (value: unknown): boolean => typeof value === 'number';
const isPositive = (value: unknown): boolean => typeof value === 'number' && value > 0;
const isFunction = (value: unknown): boolean => typeof value === 'function';

function matches(pattern: RegExp): (value: unknown) => boolean {
  return (value) => typeof value === 'string' && pattern.test(value);
}

const isPem = matches(/-----BEGIN |\.(?:pem|key)$/);
const isSocketPath = matches(/\.sock(?:et)?$|^(?:\0|\\\\[.?]\\pipe\\|(?:\/var)?\/run\/|\/tmp\/[^.]*$)/);

function isPrivateKey(value: unknown): boolean {
  return isPem(value) || ArrayBuffer.isView(value) || (Array.isArray(value) && value.some(isPem));
}

const NO_TLS = 'the server has no TLS, and would serve plain text; put it behind a proxy that has';
const ONLY_TCP = 'the server listens only on a TCP port of its own';

export const SERVER_RULES: readonly Rule[] = [
  [['tls', 'https', 'ssl', 'cert', 'certFile', 'keyFile', 'pfx', 'secureContext', 'requestCert'], isOn, NO_TLS],
  [['key'], isPrivateKey, NO_TLS],
  [['http2', 'http3', 'h2', 'h3'], isOn, 'the server speaks only HTTP/1.0 and HTTP/1.1'],
  [['unix', 'unixSocket', 'socketPath'], isOn, ONLY_TCP],
  [['path'], isSocketPath, ONLY_TCP],
  [['transport'], matches(/^(?:unix|vsock|tunnel)/), ONLY_TCP],
  [['fd', 'cid'], isNumber, ONLY_TCP],
  [['reusePort'], isOn, 'the server cannot share its port'],
  [['maxRequestBodySize'], isNumber, 'use maxBodySize, which limits a body that is read whole'],
  [['headersTimeout', 'keepAliveTimeout', 'requestTimeout'], isPositive, 'use idleTimeout'],
  [['maxConnections', 'maxRequestsPerSocket'], isPositive, 'the server has no such limit'],
  [['automaticCompression'], isOn, 'pipe the body through a CompressionStream'],
];

export const WEBSOCKET_RULES: readonly Rule[] = [
  [['maxPayloadLength', 'maxPayload'], isNumber, 'use maxMessageSize'],
  [['idleTimeout'], isPositive, 'a quiet WebSocket stays open; close it from a timer'],
  [['backpressureLimit', 'closeOnBackpressureLimit'], isOn, "check the socket's bufferedAmount"],
  [['perMessageDeflate'], isOn, 'the server has no compression for WebSockets'],
  [['sendPings'], isOn, 'the server sends no pings'],
  [['verifyClient', 'handleProtocols'], isFunction, 'decide in fetch, before server.upgrade()'],
];

export const UPGRADE_RULES: readonly Rule[] = WEBSOCKET_RULES.filter(([[name]]) => name === 'idleTimeout');

export function refuseForeignOptions(options: Dictionary, rules: readonly Rule[], place: string): void {
  for (const [names, applies, advice] of rules) {
    const name = names.find((candidate) => applies(options[candidate]));
    if (name) throw new TypeError(`${place}.${name} is not supported: ${advice}`);
  }
}

const ADDRESS_SPELLINGS = ['host', 'hostName', 'address', 'ip', 'bind', 'listenAddress', 'listenIP', 'listenip'];

/** The name of a member that asks for another address than those in `spellings`, which are the server's. */
export function findOtherAddress(options: Dictionary, spellings: readonly string[]): string | undefined {
  return ADDRESS_SPELLINGS.find((name) => {
    const value = options[name];
    return typeof value === 'string' && !spellings.includes(value) && (value === 'localhost' || isIpAddress(value));
  });
}

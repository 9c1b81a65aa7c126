/** The limits and the ways to close that all WebSockets share. */
import { encodeUtf8 } from '../../native/encoding.idl.ts';
import type { WebSocketLimits } from '../../native/sockets.idl.ts';
import { DOMException } from '../dom-exception.ts';
import { type Dictionary, toEnforcedUnsigned } from '../webidl/index.ts';

export const NORMAL_CLOSURE = 1000;

const MAX_REASON_SIZE = 123;
const MAX_U32 = 2 ** 32 - 1;

export interface WebSocketLimitOptions {
  /** Milliseconds that the closing handshake may stall before the connection is cut. Default: 10,000. */
  closeTimeout?: number;
  /** Bytes in a message that is received. A larger one closes the connection with 1009. Default: 64 MiB. */
  maxMessageSize?: number;
}

export function toPositive(value: unknown, fallback: number, place: string): number {
  if (value === undefined) return fallback;
  const number = toEnforcedUnsigned(value, MAX_U32, place);
  if (number === 0) throw new TypeError(`${place} must be above 0`);
  return number;
}

export function toLimits(options: Dictionary, place: string): WebSocketLimits {
  return {
    closeTimeout: toPositive(options.closeTimeout, 10_000, `${place}.closeTimeout`),
    maxMessageSize: toPositive(options.maxMessageSize, 64 * 2 ** 20, `${place}.maxMessageSize`),
  };
}

export function checkCloseReason(reason: string, operation: string): void {
  if (reason.length > MAX_REASON_SIZE || encodeUtf8(reason).length > MAX_REASON_SIZE) {
    throw new DOMException(`${operation}: the reason is longer than ${MAX_REASON_SIZE} bytes`, 'SyntaxError');
  }
}

/** The code that a client sends: 0 for none. */
export function toCloseCode(code: number | undefined, reason: string, operation: string): number {
  if (code !== undefined && code !== NORMAL_CLOSURE && (code < 3000 || code > 4999)) {
    throw new DOMException(`${operation}: the code must be 1000, or 3000 to 4999, got ${code}`, 'InvalidAccessError');
  }
  checkCloseReason(reason, operation);
  return code ?? (reason ? NORMAL_CLOSURE : 0);
}

import type { Failure } from '../../native/sockets.idl.ts';
import { DOMException } from '../dom-exception.ts';
import {
  createSlot,
  defineInterface,
  toDictionary,
  toEnforcedUnsigned,
  toOptional,
  toUSVString,
} from '../webidl/index.ts';
import { toCloseCode } from './closing.ts';
import { toCause } from './connect.ts';

export interface WebSocketCloseInfo {
  /** 1000, or 3000 to 4999. */
  closeCode?: number;
  /** At most 123 bytes of UTF-8. */
  reason?: string;
}

/** A code of 0 is none. */
export interface Farewell {
  code: number;
  reason: string;
}

export const errorSlot = createSlot<Farewell>('WebSocketError');

export function toFarewell(value: unknown, operation: string): Farewell {
  const info = toDictionary(value, `${operation}: closeInfo`);
  const toCode = (code: unknown, place: string) => toEnforcedUnsigned(code, 0xffff, place);
  const code = toOptional(info.closeCode, toCode, `${operation}: closeCode`);
  const reason = toOptional(info.reason, toUSVString, `${operation}: reason`) ?? '';
  return { code: toCloseCode(code, reason, operation), reason };
}

/** Why a `WebSocketStream` failed. Cancel or abort one of its streams with this to choose the closing code. @global */
export class WebSocketError extends DOMException {
  constructor(message = '', init: WebSocketCloseInfo | undefined = undefined) {
    super(message, 'WebSocketError');
    errorSlot.set(this, toFarewell(init, 'WebSocketError()'));
  }

  get closeCode(): number | null {
    return errorSlot.get(this, 'closeCode').code || null;
  }

  get reason(): string {
    return errorSlot.get(this, 'reason').reason;
  }
}
defineInterface(WebSocketError);

/** Its code may be one that scripts cannot give. */
export function createWebSocketError(failure: Failure, farewell: Farewell): WebSocketError {
  const error = new WebSocketError(`WebSocket failed: ${failure.message}`);
  Object.assign(errorSlot.get(error, 'closeCode'), farewell);
  return Object.defineProperty(error, 'cause', { value: toCause(failure), writable: true, configurable: true });
}

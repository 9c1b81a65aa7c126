/** Version 1 of the Wisp protocol: a type, a stream's number and a payload, with numbers little-endian. */
import { encodeUtf8 } from '../../../native/encoding.idl.ts';
import type { Failure } from '../../../native/http.idl.ts';
import { COULD_NOT_CONNECT, HOST_NOT_FOUND, PROXY_ERROR, RECEIVE_ERROR, TIMED_OUT } from '../codes.ts';
import { tunnelFailure } from './link.ts';

const CONNECT = 1;
export const DATA = 2;
export const CONTINUE = 3;
export const CLOSE = 4;

export const HEADER_SIZE = 5;

const TCP = 1;
const UNSPECIFIED = 0x01;
const VOLUNTARY = 0x02;
const NETWORK_ERROR = 0x03;

const CLOSE_REASONS = new Map<number, [code: number, meaning: string]>([
  [NETWORK_ERROR, [RECEIVE_ERROR, 'had a network error with']],
  [0x41, [PROXY_ERROR, 'does not accept the address']],
  [0x42, [HOST_NOT_FOUND, 'cannot find or reach']],
  [0x43, [TIMED_OUT, 'timed out connecting to']],
  [0x44, [COULD_NOT_CONNECT, 'was refused by']],
  [0x47, [TIMED_OUT, 'timed out on its connection to']],
  [0x48, [PROXY_ERROR, 'blocks']],
  [0x49, [PROXY_ERROR, 'throttled the connection to']],
]);

export function readU32(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

function packet(type: number, id: number, payload: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(HEADER_SIZE + payload.length);
  bytes.set([type, id, id >>> 8, id >>> 16, id >>> 24]);
  bytes.set(payload, HEADER_SIZE);
  return bytes;
}

/** `host` is as in a URL. */
export function connectPacket(id: number, host: string, port: number): Uint8Array {
  return packet(CONNECT, id, [TCP, port, port >>> 8, ...encodeUtf8(host.replace(/^\[|\]$/g, ''))]);
}

export function dataPacket(id: number, bytes: Uint8Array): Uint8Array {
  return packet(DATA, id, bytes);
}

export function closePacket(id: number): Uint8Array {
  return packet(CLOSE, id, [VOLUNTARY]);
}

/** Undefined for an orderly end. */
export function closeFailure(reason: number, destination: string, hasAnswered: boolean): Failure | undefined {
  if (reason === UNSPECIFIED || reason === VOLUNTARY) return undefined;
  const [code, meaning] = CLOSE_REASONS.get(reason) ?? [PROXY_ERROR, 'closed the connection to'];
  // Some servers give this one reason for every failure to connect.
  const isEarly = reason === NETWORK_ERROR && !hasAnswered;
  return tunnelFailure(
    isEarly ? COULD_NOT_CONNECT : code,
    `the Wisp server ${meaning} ${destination} (reason 0x${reason.toString(16)})`,
  );
}

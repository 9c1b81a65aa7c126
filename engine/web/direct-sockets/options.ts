/** The members that the options of several sockets have. */
import { isIpAddress, type SocketOptions } from '../../native/sockets.idl.ts';
import { type Dictionary, toDOMString, toEnforcedUnsigned, toEnum } from '../webidl/index.ts';

export type SocketDnsQueryType = 'ipv4' | 'ipv6';

export interface SocketBufferOptions {
  /** What to ask of the system, in bytes. */
  receiveBufferSize?: number;
  sendBufferSize?: number;
}

export const MAX_PORT = 0xffff;
export const MAX_UNSIGNED_LONG = 2 ** 32 - 1;

export function toRanged(value: unknown, min: number, max: number, place: string): number | undefined {
  const number = value === undefined ? undefined : toEnforcedUnsigned(value, max, place);
  if (number !== undefined && number < min) throw new TypeError(`${place} must be at least ${min}, got ${number}`);
  return number;
}

export function toQueryType(value: unknown, place: string): SocketDnsQueryType | undefined {
  return value === undefined ? undefined : toEnum(value, ['ipv4', 'ipv6'] as const, `${place}.dnsQueryType`);
}

export function toBufferSizes(options: Dictionary, place: string): SocketOptions {
  return {
    receiveBufferSize: toRanged(options.receiveBufferSize, 1, MAX_UNSIGNED_LONG, `${place}.receiveBufferSize`),
    sendBufferSize: toRanged(options.sendBufferSize, 1, MAX_UNSIGNED_LONG, `${place}.sendBufferSize`),
  };
}

export function toIpAddress(value: unknown, place: string): string {
  const address = toDOMString(value, place);
  if (!isIpAddress(address)) throw new TypeError(`${place} must be an IP address, got ${JSON.stringify(address)}`);
  return address;
}

export function checkIpv6Only(address: string, place: string): void {
  if (!/^[0:]+$/.test(address)) throw new TypeError(`${place}.ipv6Only needs the local address '::'`);
}

/** HeadersInit, and its conversion straight into a header list. */
import { type HeaderFault, HeaderList } from '../../native/records.idl.ts';
import { toSequence, toSequenceWith, wrongType } from '../webidl/index.ts';
import { notBytesError, toByteString } from './syntax.ts';

/** Pairs of name and value, or an object with a property for each header. */
export type HeadersInit = Iterable<readonly [string, string] | readonly string[]> | Record<string, string>;

export function headerError(fault: HeaderFault, name: string, operation: string): TypeError {
  if (fault === 'name') return new TypeError(`${operation}: ${JSON.stringify(name)} is not a valid header name`);
  // The value may be a secret, so it is not repeated.
  return new TypeError(`${operation}: the value of ${name} holds CR, LF or NUL`);
}

function toPair(value: unknown, place: string): string[] {
  return toSequence(value, toByteString, place);
}

function appendPairs(list: HeaderList, pairs: readonly string[][], operation: string): TypeError | undefined {
  for (let index = 0; index < pairs.length; index++) {
    const pair = pairs[index];
    if (pair.length !== 2) {
      return new TypeError(`${operation}: a header must be a name and a value, got ${pair.length} items`);
    }
    const fault = list.append(pair[0], pair[1]);
    if (fault) return headerError(fault, pair[0], operation);
  }
  return undefined;
}

/**
 * Converts a HeadersInit, which `operation` was given as `argument`, and appends it to `list`. It throws what Web IDL's
 * conversion does. The error for an invalid header is returned, since it is due only once all arguments are converted.
 */
export function appendHeaders(
  list: HeaderList,
  init: unknown,
  operation: string,
  argument: string,
): TypeError | undefined {
  if (typeof init === 'object' ? init === null : typeof init !== 'function') {
    throw wrongType(`${operation}: ${argument}`, 'an object', init);
  }
  const method = (init as Partial<Iterable<unknown>>)[Symbol.iterator];
  if (method !== undefined && method !== null) {
    return appendPairs(list, toSequenceWith(init, method, toPair, `${operation}: ${argument}`), operation);
  }

  const fault = list.appendRecord(init);
  if (!fault) return undefined;
  if (fault.kind === 'symbol') throw new TypeError(`${operation}: ${argument} must be a string, got symbol`);
  if (fault.kind === 'not-bytes') throw notBytesError(fault.text, `${operation}: ${argument}`);
  return headerError(fault.kind, fault.text, operation);
}

/** For the `headers` option of other APIs. */
export function toHeaderList(init: unknown, operation: string): HeaderList {
  const list = new HeaderList();
  const refusal = appendHeaders(list, init, operation, 'headers');
  if (refusal) throw refusal;
  return list;
}

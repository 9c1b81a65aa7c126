import { isObject, requireArguments, toDictionary, toSequence, wrongType } from '../webidl/index.ts';
import { deserialize, serialize } from './serializer.ts';

export { deserialize, type Serialized, serialize } from './serializer.ts';

export interface StructuredSerializeOptions {
  /** ArrayBuffers, MessagePorts and streams to move rather than copy. The originals become unusable. */
  transfer?: Iterable<object>;
}

export function toTransferable(value: unknown, place: string): object {
  if (!isObject(value)) throw wrongType(place, 'an object', value);
  return value;
}

/** The transfer list in a `StructuredSerializeOptions` argument. */
export function toTransferList(options: unknown, place: string): object[] {
  const { transfer } = toDictionary(options, place);
  return transfer === undefined ? [] : toSequence(transfer, toTransferable, `${place}.transfer`);
}

/**
 * A deep copy that keeps cycles, collections, buffers, dates, errors and Blobs, but not prototypes. A function, a
 * symbol or another value that cannot be copied is a `DataCloneError`.
 * @global
 */
export function structuredClone<Value>(
  value: Value,
  options: StructuredSerializeOptions | undefined = undefined,
): Value {
  requireArguments(arguments.length, 1, 'structuredClone()');
  const transferList = toTransferList(options, 'structuredClone(): options');
  return deserialize(serialize(value, transferList, structuredClone, 'this runtime')) as Value;
}

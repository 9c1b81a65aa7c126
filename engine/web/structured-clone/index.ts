import { isObject, requireArguments, toDictionary, toSequence, wrongType } from '../webidl/index.ts';
import { Cloner } from './cloner.ts';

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

/** The clone, and the new object for each entry of `transferList`. */
export function cloneWithTransfer(value: unknown, transferList: object[]): { clone: unknown; transferred: object[] } {
  const cloner = new Cloner(transferList);
  return cloner.finish(cloner.clone(value), structuredClone);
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
  return cloneWithTransfer(value, toTransferList(options, 'structuredClone(): options')).clone as Value;
}

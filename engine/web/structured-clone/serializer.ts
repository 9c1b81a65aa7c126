/**
 * HTML's structured serialization. A value becomes bytes, which any runtime on any thread can read, and attachments,
 * which the bytes refer to by index. The attachments are what is handed over whole: buffers and platform objects, each
 * either transferred or a fresh copy. Nothing else can change them, so within one runtime the reader takes them as they
 * are. Whoever carries a value to another runtime moves each attachment there.
 */
import { classOf } from '../../native/platform.idl.ts';
import { readValue, writeValue } from '../../native/serializer.idl.ts';
import { type CloneFunction, interfaceOf } from '../webidl/index.ts';
import {
  type Attachment,
  create,
  type Described,
  type Description,
  dataCloneError,
  describe,
  fill,
} from './descriptions.ts';

/** It can be deserialized once. */
export interface Serialized {
  bytes: ArrayBuffer;
  /** Starts with the new object for each entry of the transfer list. */
  attachments: Attachment[];
  /** The strings that the bytes leave out, if the value stays in its runtime. */
  strings: string[] | undefined;
}

function checkTransferable(object: object): void {
  const className = classOf(object);
  if (className === 'ArrayBuffer') {
    if ((object as ArrayBuffer).detached) throw dataCloneError('A detached ArrayBuffer cannot be transferred');
    return;
  }
  const type = className === 'Proxy' ? undefined : interfaceOf(object);
  if (!type?.canTransfer) throw dataCloneError(`${type?.name ?? className} objects cannot be transferred`);
  if (!type.canTransfer(object)) throw dataCloneError(`The ${type.name} is locked, closed or already transferred`);
}

function indexTransferList(transferList: object[]): Map<unknown, number> {
  const indices = new Map<unknown, number>();
  for (const object of transferList) {
    checkTransferable(object);
    if (indices.has(object)) throw dataCloneError('An object is in the transfer list twice');
    indices.set(object, indices.size);
  }
  return indices;
}

/** Replaces each object of the transfer list, at the start of `attachments`, with the one that it has moved to. */
function transferAll(transferList: object[], attachments: Attachment[], cloneChunk: CloneFunction): void {
  // Again, since a getter may have changed one of them.
  for (const object of transferList) checkTransferable(object);
  for (let index = 0; index < transferList.length; index++) {
    const object = transferList[index];
    // Moving a TransformStream locks its two sides, which may be in the list too.
    checkTransferable(object);
    attachments[index] =
      interfaceOf(object)?.transfer?.(object, cloneChunk) ?? ArrayBuffer.prototype.transfer.call(object);
  }
}

/**
 * Nothing is moved until all else has been written. A stream that is moved passes its chunks through `cloneChunk`. A
 * value that stays in its runtime shares its strings with the original.
 */
export function serialize(
  value: unknown,
  transferList: object[],
  cloneChunk: CloneFunction,
  destination: 'this runtime' | 'any runtime' = 'any runtime',
): Serialized {
  const strings = destination === 'this runtime' ? [] : undefined;
  const indices = transferList.length > 0 ? indexTransferList(transferList) : undefined;
  const attachments: Attachment[] = indices ? transferList.slice() : [];
  const describeOrAttach = (unusual: Described): Description | undefined => {
    const index = indices?.get(unusual);
    return index === undefined ? describe(unusual, attachments) : ['attached', index];
  };
  const bytes = writeValue(value, describeOrAttach, strings);
  if (indices) transferAll(transferList, attachments, cloneChunk);
  return { bytes, attachments, strings };
}

export function deserialize({ bytes, attachments, strings }: Serialized): unknown {
  return readValue(bytes, strings, (kind: Description[0], state: unknown) => create(kind, state, attachments), fill);
}

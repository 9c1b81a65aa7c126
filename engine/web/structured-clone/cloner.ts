import { classOf } from '../../native/platform.idl.ts';
import { type CloneFunction, interfaceOf, isObject } from '../webidl/index.ts';
import { copyBuffer, describeView, isInBounds } from './buffers.ts';

type Properties = Record<string, unknown>;

const ERROR_TYPES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const WRAPPER_TYPES: Record<string, { prototype: { valueOf(): unknown } }> = { Boolean, Number, String, BigInt };

/** Holds the place of a transferred object, or of a view of one: nothing is moved until all else has been copied. */
class Pending {
  readonly #create: () => object;
  #value: object | undefined;

  constructor(create: () => object) {
    this.#create = create;
  }

  static resolve(value: unknown): unknown {
    if (!(value instanceof Pending)) return value;
    value.#value ??= value.#create();
    return value.#value;
  }
}

function dataCloneError(message: string): Error {
  const { DOMException } = require('../dom-exception.ts') as typeof import('../dom-exception.ts');
  return new DOMException(message, 'DataCloneError');
}

function defineValue(object: object, key: string, value: unknown, enumerable: boolean): void {
  Object.defineProperty(object, key, { value, enumerable, writable: true, configurable: true });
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

function resolveWithin(container: object): void {
  if (container instanceof Map) {
    const entries = [...container];
    container.clear();
    for (const [key, value] of entries) container.set(Pending.resolve(key), Pending.resolve(value));
  } else if (container instanceof Set) {
    const values = [...container];
    container.clear();
    for (const value of values) container.add(Pending.resolve(value));
  } else {
    const properties = container as Properties;
    for (const key of Object.getOwnPropertyNames(container)) properties[key] = Pending.resolve(properties[key]);
  }
}

/** HTML's structured serialization and deserialization, as one pass. */
export class Cloner {
  readonly #transferList: object[];
  readonly #copies = new Map<object, unknown>();
  readonly #holdersOfPending = new Set<object>();
  #cloneChunk!: CloneFunction;

  constructor(transferList: object[]) {
    this.#transferList = transferList;
    for (const object of transferList) {
      checkTransferable(object);
      if (this.#copies.has(object)) throw dataCloneError('An object is in the transfer list twice');
      this.#copies.set(object, new Pending(() => this.#transfer(object)));
    }
  }

  clone(value: unknown): unknown {
    if (typeof value === 'symbol') throw dataCloneError('A symbol cannot be cloned');
    if (!isObject(value)) return value;
    return this.#copies.get(value) ?? this.#cloneObject(value);
  }

  /** Moves what is to be transferred, and puts it in its places. Streams pass their chunks through `cloneChunk`. */
  finish(root: unknown, cloneChunk: CloneFunction): { clone: unknown; transferred: object[] } {
    this.#cloneChunk = cloneChunk;
    // Again, since a getter may have changed one of them.
    for (const object of this.#transferList) checkTransferable(object);
    const transferred = this.#transferList.map((object) => Pending.resolve(this.#copies.get(object)) as object);
    for (const holder of this.#holdersOfPending) resolveWithin(holder);
    return { clone: Pending.resolve(root), transferred };
  }

  #transfer(object: object): object {
    // Moving a TransformStream locks its two sides, which may be in the list too.
    checkTransferable(object);
    return interfaceOf(object)?.transfer?.(object, this.#cloneChunk) ?? ArrayBuffer.prototype.transfer.call(object);
  }

  #remember<Copy>(original: object, copy: Copy): Copy {
    this.#copies.set(original, copy);
    return copy;
  }

  #cloneInto(holder: object, value: unknown): unknown {
    const copy = this.clone(value);
    if (copy instanceof Pending) this.#holdersOfPending.add(holder);
    return copy;
  }

  #cloneObject(object: object): unknown {
    const className = classOf(object);
    const type = className === 'Object' || className === 'Error' ? interfaceOf(object) : undefined;
    if (type?.clone) return this.#remember(object, type.clone(object));
    if (type) throw dataCloneError(`${type.name} objects cannot be cloned`);

    switch (className) {
      case 'Object':
        return this.#copyProperties(object, {});
      case 'Array':
        return this.#copyProperties(object, Object.assign([], { length: (object as unknown[]).length }));
      case 'Map':
        return this.#cloneMap(object);
      case 'Set':
        return this.#cloneSet(object);
      case 'Error':
        return this.#cloneError(object as Error);
      default:
        return this.#remember(object, this.#cloneLeaf(object, className));
    }
  }

  #cloneLeaf(object: object, className: string): object {
    if (className === 'Date') return new Date(Date.prototype.getTime.call(object));
    if (className === 'RegExp') return new RegExp(object as RegExp);
    if (Object.hasOwn(WRAPPER_TYPES, className)) return Object(WRAPPER_TYPES[className].prototype.valueOf.call(object));
    if (className === 'ArrayBuffer') {
      if ((object as ArrayBuffer).detached) throw dataCloneError('A detached ArrayBuffer cannot be cloned');
      return copyBuffer(object as ArrayBuffer);
    }
    if (!ArrayBuffer.isView(object)) throw dataCloneError(`${className} objects cannot be cloned`);
    if (!isInBounds(object)) throw dataCloneError(`A detached or out-of-bounds ${className} cannot be cloned`);
    const buffer = this.clone(object.buffer);
    const createView = describeView(object, className);
    return buffer instanceof Pending
      ? new Pending(() => createView(Pending.resolve(buffer) as ArrayBuffer))
      : createView(buffer as ArrayBuffer);
  }

  #copyProperties(object: object, copy: object): object {
    this.#remember(object, copy);
    for (const key of Object.keys(object)) {
      if (!Object.hasOwn(object, key)) continue;
      const value = this.#cloneInto(copy, (object as Properties)[key]);
      // Assigning is faster, but would run an inherited setter such as __proto__.
      if (key in copy) defineValue(copy, key, value, true);
      else (copy as Properties)[key] = value;
    }
    return copy;
  }

  #cloneMap(map: object): object {
    const copy = this.#remember(map, new Map());
    for (const [key, value] of [...Map.prototype.entries.call(map)]) {
      copy.set(this.#cloneInto(copy, key), this.#cloneInto(copy, value));
    }
    return copy;
  }

  #cloneSet(set: object): object {
    const copy = this.#remember(set, new Set());
    for (const value of [...Set.prototype.values.call(set)]) copy.add(this.#cloneInto(copy, value));
    return copy;
  }

  #cloneError(error: Error): Error {
    const { name, stack } = error;
    const copy = this.#remember(error, new (ERROR_TYPES.find((type) => type.name === name) ?? Error)());
    const message = Object.getOwnPropertyDescriptor(error, 'message');
    if (message && 'value' in message) defineValue(copy, 'message', `${message.value}`, false);
    if (typeof stack === 'string') defineValue(copy, 'stack', stack, false);
    const cause = Object.getOwnPropertyDescriptor(error, 'cause');
    if (cause && 'value' in cause) defineValue(copy, 'cause', this.#cloneInto(copy, cause.value), false);
    return copy;
  }
}

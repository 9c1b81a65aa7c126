/**
 * The values that the serializer's C does not know, each as a kind, a state and contents, and made again from those.
 * The state comes before the value exists, so it cannot lead back to the value. The contents can.
 */
import { classOf } from '../../native/platform.idl.ts';
import { interfaceOf } from '../webidl/index.ts';
import { copyBuffer, createView, describeView, isInBounds, type ViewState } from './buffers.ts';

type ErrorState = [name: string, message: string | undefined, stack: string | undefined];

export type Description =
  | [kind: 'attached', index: number]
  | [kind: 'bigint', hex: string]
  | [kind: 'boxed', primitive: unknown]
  | [kind: 'date', time: number]
  | [kind: 'regexp', state: [source: string, flags: string]]
  | [kind: 'view', state: ViewState]
  | [kind: 'error', state: ErrorState, cause?: unknown]
  | [kind: 'map' | 'set', state: undefined, ...contents: unknown[]];

/** What the C asks about. */
export type Described = object | symbol | bigint;

/** What travels beside the bytes, because writing it into them would copy it twice, or cannot be done. */
export type Attachment = object;

type Kind = Description[0];

const ERROR_TYPES = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
const WRAPPER_TYPES: Record<string, { prototype: { valueOf(): unknown } }> = { Boolean, Number, String, BigInt };

export function dataCloneError(message: string): Error {
  const { DOMException } = require('../dom-exception.ts') as typeof import('../dom-exception.ts');
  return new DOMException(message, 'DataCloneError');
}

function attach(attachments: Attachment[], copy: Attachment): Description {
  return ['attached', attachments.push(copy) - 1];
}

function describeError(error: Error): Description {
  const { name, stack } = error;
  const message = Object.getOwnPropertyDescriptor(error, 'message');
  const state: ErrorState = [
    typeof name === 'string' ? name : 'Error',
    message && 'value' in message ? `${message.value}` : undefined,
    typeof stack === 'string' ? stack : undefined,
  ];
  const cause = Object.getOwnPropertyDescriptor(error, 'cause');
  return cause && 'value' in cause ? ['error', state, cause.value] : ['error', state];
}

function describeMap(map: object): Description {
  const description: Description = ['map', undefined];
  Map.prototype.forEach.call(map, (value, key) => description.push(key, value));
  return description;
}

function describeBuiltIn(object: object, className: string, attachments: Attachment[]): Description {
  switch (className) {
    case 'Date':
      return ['date', Date.prototype.getTime.call(object)];
    case 'Map':
      return describeMap(object);
    case 'Set':
      return ['set', undefined, ...Set.prototype.values.call(object)];
    case 'Error':
      return describeError(object as Error);
    case 'RegExp': {
      // The copy has none of the original's own properties, which could hide these two.
      const { source, flags } = new RegExp(object as RegExp);
      return ['regexp', [source, flags]];
    }
    case 'ArrayBuffer':
      if ((object as ArrayBuffer).detached) throw dataCloneError('A detached ArrayBuffer cannot be cloned');
      return attach(attachments, copyBuffer(object as ArrayBuffer));
  }
  if (Object.hasOwn(WRAPPER_TYPES, className))
    return ['boxed', WRAPPER_TYPES[className].prototype.valueOf.call(object)];
  if (!ArrayBuffer.isView(object)) throw dataCloneError(`${className} objects cannot be cloned`);
  if (!isInBounds(object)) throw dataCloneError(`A detached or out-of-bounds ${className} cannot be cloned`);
  return ['view', describeView(object, className)];
}

/** Undefined for an ordinary object. The copy of a buffer or a platform object joins `attachments`. */
export function describe(value: Described, attachments: Attachment[]): Description | undefined {
  if (typeof value === 'symbol') throw dataCloneError('A symbol cannot be cloned');
  if (typeof value === 'bigint') return ['bigint', value.toString(16)];
  const className = classOf(value);
  const type = className === 'Object' || className === 'Error' ? interfaceOf(value) : undefined;
  if (type?.clone) return attach(attachments, type.clone(value));
  if (type) throw dataCloneError(`${type.name} objects cannot be cloned`);
  return className === 'Object' ? undefined : describeBuiltIn(value, className, attachments);
}

function defineHidden(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: false, writable: true, configurable: true });
}

function createError([name, message, stack]: ErrorState): Error {
  const error = new (ERROR_TYPES.find((type) => type.name === name) ?? Error)();
  if (message !== undefined) defineHidden(error, 'message', message);
  if (stack !== undefined) defineHidden(error, 'stack', stack);
  return error;
}

function parseHex(hex: string): bigint {
  return hex[0] === '-' ? -BigInt(`0x${hex.slice(1)}`) : BigInt(`0x${hex}`);
}

/** The value, still without its contents. */
export function create(kind: Kind, state: unknown, attachments: readonly Attachment[]): unknown {
  switch (kind) {
    case 'date':
      return new Date(state as number);
    case 'attached':
      return attachments[state as number];
    case 'view':
      return createView(state as ViewState);
    case 'map':
      return new Map();
    case 'set':
      return new Set();
    case 'error':
      return createError(state as ErrorState);
    case 'regexp':
      return new RegExp(...(state as [string, string]));
    case 'boxed':
      return Object(state);
    case 'bigint':
      return parseHex(state as string);
  }
}

export function fill(kind: Kind, value: object, contents: unknown[]): void {
  if (kind === 'map') {
    const map = value as Map<unknown, unknown>;
    for (let index = 0; index < contents.length; index += 2) map.set(contents[index], contents[index + 1]);
  } else if (kind === 'set') {
    for (const item of contents) (value as Set<unknown>).add(item);
  } else {
    defineHidden(value, 'cause', contents[0]);
  }
}

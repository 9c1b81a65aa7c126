import { wrongType } from './conversions.ts';

/** The hidden state of an interface's instances. Having it is their brand. */
export interface Slot<State> {
  /** Gives `object` its state, once, and returns it. */
  set<Instance extends object>(object: Instance, state: State): Instance;
  /** The state of `this` in the member of that name. */
  get(value: unknown, member: string): State;
  /** The state of an argument that must be an instance. */
  require(value: unknown, place: string): State;
  /** The state, or undefined for anything but an instance. */
  find(value: unknown): State | undefined;
}

export type CloneFunction = <Value>(value: Value) => Value;

export interface InterfaceOptions<Instance = object> {
  /** Defined on both the class and its prototype. */
  constants?: Record<string, number>;
  /** Whether iterating over an instance is its `entries()`. */
  isPairIterable?: boolean;
  /** For a serializable interface: the copy that `structuredClone` gives. */
  clone?(instance: Instance): object;
  /** For a transferable one: whether this instance can be moved now. */
  canTransfer?(instance: Instance): boolean;
  /** Moves the instance's contents to a new one. */
  transfer?(instance: Instance, structuredClone: CloneFunction): object;
}

export type Interface = InterfaceOptions & { name: string };

const brands: Record<string, ((value: unknown) => unknown) | undefined> = Object.create(null);
const interfaceByPrototype = new Map<unknown, Interface>();

/** Makes the private fields of a subclass land on an object that already exists. With a null base, no other is made. */
class Existing extends null {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is this class's whole job
    return object;
  }
}

/** Unlike a class's own private field, a slot is open to its whole unit, and its errors name the member. */
export function createSlot<State extends object>(interfaceName: string): Slot<State> {
  class Field extends Existing {
    readonly #state: State;

    constructor(object: object, state: State) {
      super(object);
      this.#state = state;
    }

    static set<Instance extends object>(object: Instance, state: State): Instance {
      new Field(object, state);
      return object;
    }

    static get(value: unknown, member: string): State {
      try {
        return (value as Field).#state;
      } catch {
        throw wrongType(`${interfaceName}.${member}: this`, `an instance of ${interfaceName}`, value);
      }
    }

    static require(value: unknown, place: string): State {
      const state = Field.find(value);
      if (!state) throw wrongType(place, `an instance of ${interfaceName}`, value);
      return state;
    }

    static find(value: unknown): State | undefined {
      return typeof value === 'object' && value !== null && #state in value ? value.#state : undefined;
    }
  }
  defineBrand(interfaceName, Field.find);
  return Field;
}

/** For an interface without a slot: says how `implementsInterface` recognises it. */
export function defineBrand(interfaceName: string, test: (value: unknown) => unknown): void {
  brands[interfaceName] = test;
}

/** A brand check that loads nothing: a unit that has not been loaded has no instances. */
export function implementsInterface(value: unknown, interfaceName: string): boolean {
  return !!brands[interfaceName]?.(value);
}

/** The nearest interface that `value` inherits from, if any. */
export function interfaceOf(value: object): Interface | undefined {
  for (let object = Object.getPrototypeOf(value); object; object = Object.getPrototypeOf(object)) {
    const found = interfaceByPrototype.get(object);
    if (found) return found;
  }
  return undefined;
}

/** What the constructor throws when scripts cannot make instances. The runtime makes them with `Object.create`. */
export function illegalConstructor(interfaceName: string): TypeError {
  return new TypeError(`${interfaceName}(): illegal constructor`);
}

function makeEnumerable(object: object, exceptions: readonly string[]): void {
  for (const key of Object.getOwnPropertyNames(object)) {
    if (!exceptions.includes(key)) Object.defineProperty(object, key, { enumerable: true });
  }
}

/** Gives a class the shape of an interface: enumerable members, a class string and constants. */
export function defineInterface<Instance extends object>(
  type: { name: string; prototype: Instance },
  options: InterfaceOptions<Instance> = {},
): void {
  const { name, prototype } = type;
  interfaceByPrototype.set(prototype, { ...options, name });
  makeEnumerable(type, ['length', 'name', 'prototype']);
  makeEnumerable(prototype, ['constructor']);
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true });
  if (options.isPairIterable) {
    const value = (prototype as { entries: unknown }).entries;
    Object.defineProperty(prototype, Symbol.iterator, { value, writable: true, configurable: true });
  }
  for (const [key, value] of Object.entries(options.constants ?? {})) {
    const descriptor = { value, enumerable: true, writable: false, configurable: false };
    Object.defineProperty(type, key, descriptor);
    Object.defineProperty(prototype, key, descriptor);
  }
}

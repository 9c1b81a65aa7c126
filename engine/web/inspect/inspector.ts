import { proxyTarget } from '../../native/inspect.idl.ts';
import { layOut } from './layout.ts';
import { atomLabel, isList, labelOf, outlineOf } from './outlines.ts';
import { showKey, showPrimitive } from './primitives.ts';

export interface InspectOptions {
  /** How many levels of nesting are shown. Default: 2. */
  depth?: number;
}

/** The method by which an object describes itself, under the name that libraries already use. */
const CUSTOM = Symbol.for('nodejs.util.inspect.custom');

/** Listing the keys of a longer array, to find the few that are no index, would cost as much as the array. */
const LONGEST_LIST_WITH_KEYS = 10_000;

const INDEX = /^(0|[1-9]\d*)$/;

function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

function ownKeys(value: object): PropertyKey[] {
  if (!isList(value) && !(value instanceof String)) return Reflect.ownKeys(value);
  if (value.length > LONGEST_LIST_WITH_KEYS) return [];
  return Reflect.ownKeys(value).filter((key) => typeof key !== 'string' || !INDEX.test(key));
}

class Inspector {
  readonly #depth: number;
  readonly #ancestors: object[] = [];
  /** The objects that contain themselves, and the number by which each is referred to. */
  readonly #cycles = new Map<object, number>();

  constructor(depth: number) {
    this.#depth = depth;
  }

  show(value: unknown): string {
    if (!isObject(value)) return showPrimitive(value);
    const target = proxyTarget(value);
    if (!isObject(target)) return '<revoked proxy>';
    if (this.#ancestors.includes(target)) {
      if (!this.#cycles.has(target)) this.#cycles.set(target, this.#cycles.size + 1);
      return `[Circular *${this.#cycles.get(target)}]`;
    }

    const level = this.#ancestors.length;
    this.#ancestors.push(target);
    try {
      const text = this.#showCustom(target, level) ?? this.#showObject(target, level);
      return this.#cycles.has(target) ? `<ref *${this.#cycles.get(target)}> ${text}` : text;
    } catch (error) {
      return `[cannot be shown: ${error instanceof Error ? error.message : typeof error}]`;
    } finally {
      this.#ancestors.pop();
    }
  }

  #showCustom(value: object, level: number): string | undefined {
    const custom: unknown = Reflect.get(value, CUSTOM);
    if (typeof custom !== 'function' || value.constructor?.prototype === value) return undefined;
    const depth = this.#depth - level;
    const result: unknown = custom.call(value, depth, { depth, stylize: String }, inspect);
    if (result === value) return undefined;
    return typeof result === 'string' ? result : this.show(result);
  }

  #showObject(value: object, level: number): string {
    if (level > this.#depth && !(value instanceof Error)) {
      const label = labelOf(value);
      return atomLabel(value) ?? (label.startsWith('[') ? label : `[${label}]`);
    }
    const isTooDeep = level > this.#depth;
    const outline = outlineOf(value, (child) => (isTooDeep ? '...' : this.show(child)));
    for (const key of isTooDeep ? [] : ownKeys(value)) {
      const shown = this.#showProperty(value, key);
      if (shown !== undefined) outline.entries.push(`${showKey(key)}: ${shown}`);
    }
    return layOut(outline, level);
  }

  /** Runs no getter. Undefined for a property that is not enumerable. */
  #showProperty(owner: object, key: PropertyKey): string | undefined {
    let property: PropertyDescriptor | undefined;
    try {
      property = Object.getOwnPropertyDescriptor(owner, key);
    } catch {
      return '<uninitialized>'; // an export of a module that is still running
    }
    if (!property?.enumerable) return undefined;
    if (property.get) return property.set ? '[Getter/Setter]' : '[Getter]';
    return property.set ? '[Setter]' : this.show(property.value);
  }
}

export function inspect(value: unknown, options: InspectOptions = {}): string {
  return new Inspector(options.depth ?? 2).show(value);
}

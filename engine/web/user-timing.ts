/** The marks and measures behind `performance`. */
import { now } from '../native/events.idl.ts';
import {
  createSlot,
  defineInterface,
  illegalConstructor,
  isObject,
  requireArguments,
  toDictionary,
  toDOMString,
  toDouble,
  toOptional,
} from './webidl/index.ts';

export interface PerformanceMarkOptions {
  /** Stored as a structured clone. */
  detail?: unknown;
  /** Default: now. */
  startTime?: number;
}

/** Give one or two of `start`, `end` and `duration`. A string is the name of a mark. */
export interface PerformanceMeasureOptions {
  /** Stored as a structured clone. */
  detail?: unknown;
  duration?: number;
  end?: string | number;
  start?: string | number;
}

interface EntryState {
  name: string;
  entryType: string;
  startTime: number;
  duration: number;
}

const entrySlot = createSlot<EntryState>('PerformanceEntry');
const markSlot = createSlot<{ detail: unknown }>('PerformanceMark');
const measureSlot = createSlot<{ detail: unknown }>('PerformanceMeasure');

/** By type and then by name, oldest first. */
const entries = { mark: new Map<string, PerformanceEntry[]>(), measure: new Map<string, PerformanceEntry[]>() };

function cloneDetail(detail: unknown): unknown {
  if (detail === undefined || detail === null) return null;
  const cloning = require('./structured-clone/index.ts') as typeof import('./structured-clone/index.ts');
  return cloning.structuredClone(detail);
}

function toTime(value: unknown, place: string): number {
  const time = toDouble(value, place);
  if (time < 0) throw new TypeError(`${place} must not be negative, got ${time}`);
  return time;
}

/** A time, or the name of a mark. */
function toMoment(value: unknown, place: string): number {
  if (typeof value === 'number') return toTime(value, place);
  const name = toDOMString(value, place);
  const mark = entries.mark.get(name)?.at(-1);
  if (mark) return entrySlot.get(mark, 'startTime').startTime;
  const { DOMException } = require('./dom-exception.ts') as typeof import('./dom-exception.ts');
  throw new DOMException(`${place} names no mark: '${name}'`, 'SyntaxError');
}

/** What marks and measures have in common. @global */
export class PerformanceEntry {
  protected constructor() {
    if (new.target === PerformanceEntry) throw illegalConstructor('PerformanceEntry');
  }

  get name(): string {
    return entrySlot.get(this, 'name').name;
  }

  /** `'mark'` or `'measure'`. */
  get entryType(): string {
    return entrySlot.get(this, 'entryType').entryType;
  }

  get startTime(): number {
    return entrySlot.get(this, 'startTime').startTime;
  }

  get duration(): number {
    return entrySlot.get(this, 'duration').duration;
  }

  toJSON(): { name: string; entryType: string; startTime: number; duration: number } {
    return { ...entrySlot.get(this, 'toJSON') };
  }
}
defineInterface(PerformanceEntry);

/** A named moment. One made with `new` is not recorded. @global */
export class PerformanceMark extends PerformanceEntry {
  constructor(markName: string, markOptions: PerformanceMarkOptions | undefined = undefined) {
    requireArguments(arguments.length, 1, 'PerformanceMark()');
    super();
    const name = toDOMString(markName, 'PerformanceMark(): markName');
    const { detail, startTime: givenTime } = toDictionary(markOptions, 'PerformanceMark(): markOptions');
    const startTime = toOptional(givenTime, toTime, 'PerformanceMark(): markOptions.startTime') ?? now();
    entrySlot.set(this, { name, entryType: 'mark', startTime, duration: 0 });
    markSlot.set(this, { detail: cloneDetail(detail) });
  }

  get detail(): unknown {
    return markSlot.get(this, 'detail').detail;
  }
}
defineInterface(PerformanceMark);

/** A named span of time. @global */
export class PerformanceMeasure extends PerformanceEntry {
  private constructor() {
    super();
    throw illegalConstructor('PerformanceMeasure');
  }

  get detail(): unknown {
    return measureSlot.get(this, 'detail').detail;
  }
}
defineInterface(PerformanceMeasure);

function record<Entry extends PerformanceEntry>(type: keyof typeof entries, entry: Entry): Entry {
  const { name } = entrySlot.get(entry, 'name');
  const list = entries[type].get(name);
  if (list) list.push(entry);
  else entries[type].set(name, [entry]);
  return entry;
}

export function addMark(name: string, options: PerformanceMarkOptions | undefined): PerformanceMark {
  return record('mark', new PerformanceMark(name, options));
}

export function addMeasure(givenName: unknown, startOrOptions: unknown, givenEndMark: unknown): PerformanceMeasure {
  const operation = 'Performance.measure()';
  const name = toDOMString(givenName, `${operation}: measureName`);
  const hasOptions = isObject(startOrOptions) || startOrOptions === undefined || startOrOptions === null;
  const { detail, duration, end, start } = toDictionary(
    hasOptions ? startOrOptions : { start: toDOMString(startOrOptions, `${operation}: start`) },
    `${operation}: options`,
  );
  const endMark = toOptional(givenEndMark, toDOMString, `${operation}: endMark`);
  if (hasOptions && [detail, duration, end, start].some((member) => member !== undefined)) {
    if (endMark !== undefined) throw new TypeError(`${operation}: give either options or endMark, not both`);
    if (start === undefined && end === undefined) throw new TypeError(`${operation}: options needs start or end`);
    if (start !== undefined && end !== undefined && duration !== undefined) {
      throw new TypeError(`${operation}: options cannot have all of start, end and duration`);
    }
  }

  const length = toOptional(duration, toTime, `${operation}: duration`);
  const from = toOptional(start, toMoment, `${operation}: start`);
  const endTime =
    toOptional(endMark ?? end, toMoment, `${operation}: end`) ?? (length === undefined ? now() : (from ?? 0) + length);
  const startTime = from ?? (length === undefined ? 0 : endTime - length);
  const measure: PerformanceMeasure = Object.create(PerformanceMeasure.prototype);
  entrySlot.set(measure, { name, entryType: 'measure', startTime, duration: endTime - startTime });
  return record('measure', measureSlot.set(measure, { detail: cloneDetail(detail) }));
}

export function clearEntries(type: keyof typeof entries, name: string | undefined): void {
  if (name === undefined) entries[type].clear();
  else entries[type].delete(name);
}

export function findEntries(type: string | undefined, name: string | undefined): PerformanceEntry[] {
  const startOf = (entry: PerformanceEntry): number => entrySlot.get(entry, 'startTime').startTime;
  return Object.entries(entries)
    .filter(([entryType]) => type === undefined || type === entryType)
    .flatMap(([, byName]) => (name === undefined ? [...byName.values()].flat() : (byName.get(name) ?? [])))
    .sort((first, second) => startOf(first) - startOf(second));
}

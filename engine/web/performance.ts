import { now } from '../native/events.idl.ts';
import { createEventTarget, EventTarget } from './events/index.ts';
import type {
  PerformanceEntry,
  PerformanceMark,
  PerformanceMarkOptions,
  PerformanceMeasure,
  PerformanceMeasureOptions,
} from './user-timing.ts';
import {
  createSlot,
  defineInterface,
  illegalConstructor,
  requireArguments,
  toDOMString,
  toOptional,
} from './webidl/index.ts';

const slot = createSlot<{ timeOrigin: number }>('Performance');

function timeline(self: Performance, member: string): typeof import('./user-timing.ts') {
  slot.get(self, member);
  return require('./user-timing.ts') as typeof import('./user-timing.ts');
}

/** The class of `performance`. @global */
export class Performance extends EventTarget {
  private constructor() {
    super();
    throw illegalConstructor('Performance');
  }

  /** Milliseconds since the runtime was made, with a fraction, on a clock that never goes back. */
  now(): number {
    slot.get(this, 'now');
    return now();
  }

  /** When the runtime was made, in milliseconds since 1970. */
  get timeOrigin(): number {
    return slot.get(this, 'timeOrigin').timeOrigin;
  }

  /** Records a named moment. */
  mark(markName: string, markOptions: PerformanceMarkOptions | undefined = undefined): PerformanceMark {
    requireArguments(arguments.length, 1, 'Performance.mark()');
    return timeline(this, 'mark').addMark(markName, markOptions);
  }

  /** Records the time between two marks or times. The start defaults to 0, and the end to now. */
  measure(
    measureName: string,
    startOrMeasureOptions: string | PerformanceMeasureOptions | undefined = undefined,
    endMark: string | undefined = undefined,
  ): PerformanceMeasure {
    requireArguments(arguments.length, 1, 'Performance.measure()');
    return timeline(this, 'measure').addMeasure(measureName, startOrMeasureOptions, endMark);
  }

  /** Forgets the marks of that name, or all of them. */
  clearMarks(markName: string | undefined = undefined): void {
    const name = toOptional(markName, toDOMString, 'Performance.clearMarks(): markName');
    timeline(this, 'clearMarks').clearEntries('mark', name);
  }

  /** Forgets the measures of that name, or all of them. */
  clearMeasures(measureName: string | undefined = undefined): void {
    const name = toOptional(measureName, toDOMString, 'Performance.clearMeasures(): measureName');
    timeline(this, 'clearMeasures').clearEntries('measure', name);
  }

  /** The marks and measures, by their start. */
  getEntries(): PerformanceEntry[] {
    return timeline(this, 'getEntries').findEntries(undefined, undefined);
  }

  getEntriesByType(type: string): PerformanceEntry[] {
    requireArguments(arguments.length, 1, 'Performance.getEntriesByType()');
    const entryType = toDOMString(type, 'Performance.getEntriesByType(): type');
    return timeline(this, 'getEntriesByType').findEntries(entryType, undefined);
  }

  getEntriesByName(name: string, type: string | undefined = undefined): PerformanceEntry[] {
    requireArguments(arguments.length, 1, 'Performance.getEntriesByName()');
    const entryName = toDOMString(name, 'Performance.getEntriesByName(): name');
    const entryType = toOptional(type, toDOMString, 'Performance.getEntriesByName(): type');
    return timeline(this, 'getEntriesByName').findEntries(entryType, entryName);
  }

  toJSON(): { timeOrigin: number } {
    return { ...slot.get(this, 'toJSON') };
  }
}
defineInterface(Performance);

/** A precise clock, and named marks and measures on it. @global */
export const performance: Performance = slot.set(createEventTarget(Object.create(Performance.prototype)), {
  timeOrigin: Date.now() - now(),
});

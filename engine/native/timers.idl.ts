/** @module tjs:native/timers */
import type { i32, u32 } from 'libtxiki/idl';

export type Tick = () => void;

/** Returns the timer's id, which is above 0. */
export declare function start(tick: Tick, delayMs: u32, repeats: boolean, keepsLoopAlive: boolean): i32;

export declare function cancel(id: i32): void;

/** @module bench:bindings */
import type { i32 } from 'libtxiki/idl';

export interface Point {
  x: number;
  y: number;
}

export declare function add(a: i32, b: i32): i32;
export declare function midpoint(a: Point, b: Point): Point;
export declare function sum(values: number[]): number;
export declare function scale(values: number[], factor: number): number[];
export declare function byteLength(text: string): i32;

export declare class Counter {
  constructor();
  add(amount: i32): i32;
}

/** @module app:scene */

export interface Point {
  x: number;
  y: number;
}

/** A box in the scene, implemented in C. */
export declare class Item {
  constructor(type: string);
  /** As the document names it, such as `Rectangle`. */
  readonly type: string;
  x: number;
  y: number;
  width: number;
  height: number;
  text: string;
  readonly center: Point;
  contains(point: Point): boolean;
}

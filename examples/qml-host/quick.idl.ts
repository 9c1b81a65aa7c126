/** @module app:quick */
import type { u16 } from 'libtxiki/idl';

export interface Point {
  x: number;
  y: number;
}

/** Places an item on its parent or on a sibling. */
export interface Anchors {
  /** The item whose area this one covers. */
  fill: Item | null;
  /** The item in whose middle this one stands. */
  centerIn: Item | null;
  /** The gap that `fill` leaves on each side. */
  margins: number;
  /** Lets go of both anchors. The item stays where it is. */
  clear(): void;
}

/** A box in the window. A binding that reads one of its properties runs again when that changes. */
export interface Item {
  readonly parent: Item | null;
  readonly children: Item[];
  readonly anchors: Anchors;
  x: number;
  y: number;
  width: number;
  height: number;
  /** From 0 to 1. */
  opacity: number;
  /** Clockwise, in degrees. */
  rotation: number;
  visible: boolean;
  /** Whether `point`, relative to the item, is inside it. */
  contains(point: Point): boolean;
}

export interface Rectangle extends Item {
  /** An SVG colour name, `#rrggbb` or `#aarrggbb`. */
  color: string;
  radius: number;
}

export interface Window extends Rectangle {
  title: string;
}

export interface Font {
  pixelSize: u16;
  bold: boolean;
  /** The width that `text` has in this font. */
  measure(text: string): number;
}

/** Plain text. It is as large as its text unless it is given a size. */
export interface Text extends Item {
  text: string;
  /** An SVG colour name, `#rrggbb` or `#aarrggbb`. */
  color: string;
  readonly font: Font;
}

/** Sends `onPressed`, `onReleased` and `onClicked`, each with the pointer's `Point` as `mouse`. */
export interface MouseArea extends Item {
  readonly pressed: boolean;
  readonly containsMouse: boolean;
}

/** Where the host's loopback server streams its lines. */
export declare const feedUrl: string;

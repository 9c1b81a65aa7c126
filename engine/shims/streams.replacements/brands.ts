import {
  ReadableByteStreamController,
  ReadableStreamDefaultController,
  ReadableStreamDefaultReader,
} from 'web-streams-polyfill';
import { ChunkIterator } from './iterator.ts';

const { hasOwn } = Object;

/** @replaces D */
export function isDefaultReader(value: unknown): boolean {
  return value instanceof ReadableStreamDefaultReader && hasOwn(value, '_readRequests');
}

/** @replaces Fr */
export function isDefaultController(value: unknown): boolean {
  return value instanceof ReadableStreamDefaultController && hasOwn(value, '_controlledReadableStream');
}

/** @replaces M */
export function isByteController(value: unknown): boolean {
  return value instanceof ReadableByteStreamController && hasOwn(value, '_controlledReadableByteStream');
}

/** @replaces it */
export function isAsyncIterator(value: { _asyncIteratorImpl?: unknown }): boolean {
  try {
    return hasOwn(value, '_asyncIteratorImpl') && value._asyncIteratorImpl instanceof ChunkIterator;
  } catch {
    return false;
  }
}

/**
 * What scripts cannot see of a value, and a console shows.
 * @module tjs:native/inspect
 */

/** In the order of JSPromiseStateEnum, after the first. */
export type PromiseState = 'none' | 'pending' | 'fulfilled' | 'rejected';

export declare function promiseState(value: unknown): PromiseState;

export declare function promiseResult(promise: unknown): unknown;

/** The object behind any number of proxies, so that showing it runs no trap. Null for a revoked proxy. */
export declare function proxyTarget(value: unknown): unknown;

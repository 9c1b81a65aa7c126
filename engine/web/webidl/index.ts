/** Web IDL's JavaScript binding: what every web API does with its arguments, and how its classes look to scripts. */
export * from './buffers.ts';
export * from './conversions.ts';
export * from './interfaces.ts';
export * from './iterators.ts';
export * from './promises.ts';

// Types for interface files (NAME.idl.ts). To scripts each of these numbers is a plain number or bigint; the optional
// member only tells txiki-bindgen which C type to use.

/** An integer from -128 to 127: `int8_t`. */
export type i8 = number & { readonly __i8?: never };
/** An integer from 0 to 255: `uint8_t`. */
export type u8 = number & { readonly __u8?: never };
/** An integer from -32768 to 32767: `int16_t`. */
export type i16 = number & { readonly __i16?: never };
/** An integer from 0 to 65535: `uint16_t`. */
export type u16 = number & { readonly __u16?: never };
/** An integer from -(2 ** 31) to 2 ** 31 - 1: `int32_t`. */
export type i32 = number & { readonly __i32?: never };
/** An integer from 0 to 2 ** 32 - 1: `uint32_t`. */
export type u32 = number & { readonly __u32?: never };
/** A bigint from -(2n ** 63n) to 2n ** 63n - 1n: `int64_t`. */
export type i64 = bigint & { readonly __i64?: never };
/** A bigint from 0n to 2n ** 64n - 1n: `uint64_t`. */
export type u64 = bigint & { readonly __u64?: never };
/** A number that is rounded to a `float`. A finite one must stay finite. */
export type f32 = number & { readonly __f32?: never };
/** Any number: `double`. */
export type f64 = number;

/** Stands for the global AbortSignal in a project that has no declaration of it. */
export interface AbortSignal {
  readonly aborted: boolean;
  readonly reason: unknown;
}

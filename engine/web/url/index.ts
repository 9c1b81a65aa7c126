/** The URL Standard's classes. To parse a URL and no more, native/url.idl.ts is all that a unit needs. */
export { serializeSearchParams, URLSearchParams, type URLSearchParamsInit } from './search-params.ts';
export { shapeSamples, URL } from './url.ts';

// Generated from the source in engine/ by `npm run format`. Do not edit.
/// <reference lib="esnext" />

/** Calls `callback` as a promise job: after the running script, and before any timer or I/O. */
declare function queueMicrotask(callback: () => void): void;

/** What the engine throws when it runs out of memory. */
declare var InternalError: ErrorConstructor;

interface ImportMeta {
  /** The module's URL, after any redirects. */
  url: string;
  /** Whether this is the module that the program was started with. */
  main: boolean;
  /** The URL that `specifier` has in this module. */
  resolve(specifier: string): string;
  /** The folder of the module's file. Undefined for a module that is no file. */
  dirname?: string;
  /** The name of the module's file. Undefined for a module that is no file. */
  basename?: string;
  /** The absolute path of the module's file. Undefined for a module that is no file. */
  path?: string;
}

/** Aborts the operations that were given its `signal`. */
declare var AbortController: typeof import('./runtime.js').AbortController;
/** Aborts the operations that were given its `signal`. */
type AbortController = import('./runtime.js').AbortController;

/** Tells an operation to stop. An `AbortController` or one of the static methods makes it. */
declare var AbortSignal: typeof import('./runtime.js').AbortSignal;
/** Tells an operation to stop. An `AbortController` or one of the static methods makes it. */
type AbortSignal = import('./runtime.js').AbortSignal;

type AddEventListenerOptions = import('./runtime.js').AddEventListenerOptions;

/** An algorithm's name, in any case, or an object with that and its parameters. */
type AlgorithmIdentifier = import('./runtime.js').AlgorithmIdentifier;

/** Bytes, which may be in shared memory. */
type AllowSharedBufferSource = import('./runtime.js').AllowSharedBufferSource;

type BinaryType = import('./runtime.js').BinaryType;

/** Bytes that never change, with a MIME type. */
declare var Blob: typeof import('./runtime.js').Blob;
/** Bytes that never change, with a MIME type. */
type Blob = import('./runtime.js').Blob;

type BlobPart = import('./runtime.js').BlobPart;

type BlobPropertyBag = import('./runtime.js').BlobPropertyBag;

type BodyInit = import('./runtime.js').BodyInit;

/** The ways to read a body. It can be read only once, and is refused past the host's size limit unless streamed. */
type BodyMembers = import('./runtime.js').BodyMembers;

/** Bytes: an ArrayBuffer, a typed array or a DataView. */
type BufferSource = import('./runtime.js').BufferSource;

/** Measures a stream's queue in bytes. */
declare var ByteLengthQueuingStrategy: typeof import('./runtime.js').ByteLengthQueuingStrategy;
/** Measures a stream's queue in bytes. */
type ByteLengthQueuingStrategy = import('./runtime.js').ByteLengthQueuingStrategy;

/** How a WebSocket ended. */
declare var CloseEvent: typeof import('./runtime.js').CloseEvent;
/** How a WebSocket ended. */
type CloseEvent = import('./runtime.js').CloseEvent;

type CloseEventInit = import('./runtime.js').CloseEventInit;

/** `'deflate'` is the zlib format, and `'deflate-raw'` has no header or checksum. */
type CompressionFormat = import('./runtime.js').CompressionFormat;

/** Compresses a stream of bytes. */
declare var CompressionStream: typeof import('./runtime.js').CompressionStream;
/** Compresses a stream of bytes. */
type CompressionStream = import('./runtime.js').CompressionStream;

/** Writes to the host's log. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o`, `%O`, `%j` and `%c`. */
type Console = import('./runtime.js').Console;

/** Measures a stream's queue in chunks. */
declare var CountQueuingStrategy: typeof import('./runtime.js').CountQueuingStrategy;
/** Measures a stream's queue in chunks. */
type CountQueuingStrategy = import('./runtime.js').CountQueuingStrategy;

/** The class of `crypto`. */
declare var Crypto: typeof import('./runtime.js').Crypto;
/** The class of `crypto`. */
type Crypto = import('./runtime.js').Crypto;

/** A key that `crypto.subtle` made or imported. */
declare var CryptoKey: typeof import('./runtime.js').CryptoKey;
/** A key that `crypto.subtle` made or imported. */
type CryptoKey = import('./runtime.js').CryptoKey;

type CryptoKeyPair = import('./runtime.js').CryptoKeyPair;

/** An event that carries a value of your own. */
declare var CustomEvent: typeof import('./runtime.js').CustomEvent;
/** An event that carries a value of your own. */
type CustomEvent<Detail = unknown> = import('./runtime.js').CustomEvent<Detail>;

type CustomEventInit<Detail = unknown> = import('./runtime.js').CustomEventInit<Detail>;

/** An error from a web API. Its `name`, such as `'AbortError'`, tells what went wrong. */
declare var DOMException: typeof import('./runtime.js').DOMException;
/** An error from a web API. Its `name`, such as `'AbortError'`, tells what went wrong. */
type DOMException = import('./runtime.js').DOMException;

/** Decompresses a stream of bytes, as fast as it is read. Bad data fails both sides with a TypeError. */
declare var DecompressionStream: typeof import('./runtime.js').DecompressionStream;
/** Decompresses a stream of bytes, as fast as it is read. Bad data fails both sides with a TypeError. */
type DecompressionStream = import('./runtime.js').DecompressionStream;

/** An uncaught error. Canceling the event keeps the error from reaching the host. */
declare var ErrorEvent: typeof import('./runtime.js').ErrorEvent;
/** An uncaught error. Canceling the event keeps the error from reaching the host. */
type ErrorEvent = import('./runtime.js').ErrorEvent;

type ErrorEventInit = import('./runtime.js').ErrorEventInit;

/** Something that happened, as the listeners of an `EventTarget` receive it. */
declare var Event: typeof import('./runtime.js').Event;
/** Something that happened, as the listeners of an `EventTarget` receive it. */
type Event = import('./runtime.js').Event;

/** The type of an attribute such as `onload`. */
type EventHandler<Type extends Event = Event> = import('./runtime.js').EventHandler<Type>;

type EventInit = import('./runtime.js').EventInit;

/** Written as a method so that a listener may declare the subclass of `Event` that it expects. */
type EventListener = import('./runtime.js').EventListener;

type EventListenerObject = import('./runtime.js').EventListenerObject;

type EventListenerOptions = import('./runtime.js').EventListenerOptions;

/** A stream of events from a server. It reconnects by itself, and keeps the loop alive until it is closed. */
declare var EventSource: typeof import('./runtime.js').EventSource;
/** A stream of events from a server. It reconnects by itself, and keeps the loop alive until it is closed. */
type EventSource = import('./runtime.js').EventSource;

type EventSourceInit = import('./runtime.js').EventSourceInit;

/** An object that has listeners, and dispatches events to them. */
declare var EventTarget: typeof import('./runtime.js').EventTarget;
/** An object that has listeners, and dispatches events to them. */
type EventTarget = import('./runtime.js').EventTarget;

/** Bytes of a body as they cross the network, so before decompression. */
type FetchProgress = import('./runtime.js').FetchProgress;

/** Certificates and keys are PEM. The files need the host's permission to read. */
type FetchTlsOptions = import('./runtime.js').FetchTlsOptions;

/** A Blob with a name and a date. */
declare var File: typeof import('./runtime.js').File;
/** A Blob with a name and a date. */
type File = import('./runtime.js').File;

type FilePropertyBag = import('./runtime.js').FilePropertyBag;

/** Reads a Blob, and reports through events. The Blob's own methods do the same with promises. */
declare var FileReader: typeof import('./runtime.js').FileReader;
/** Reads a Blob, and reports through events. The Blob's own methods do the same with promises. */
type FileReader = import('./runtime.js').FileReader;

/** The fields of a form, in order. As a body, it is sent as multipart/form-data. */
declare var FormData: typeof import('./runtime.js').FormData;
/** The fields of a form, in order. As a body, it is sent as multipart/form-data. */
type FormData = import('./runtime.js').FormData;

type FormDataEntryValue = import('./runtime.js').FormDataEntryValue;

type GlobalEventListener<Type extends string> = import('./runtime.js').GlobalEventListener<Type>;

type GlobalEventMap = import('./runtime.js').GlobalEventMap;

/** The headers of a request or a response. Names are matched in any case. */
declare var Headers: typeof import('./runtime.js').Headers;
/** The headers of a request or a response. Names are matched in any case. */
type Headers = import('./runtime.js').Headers;

/** Pairs of name and value, or an object with a property for each header. */
type HeadersInit = import('./runtime.js').HeadersInit;

/** A key as JSON, by RFC 7517. These are the members that HMAC and Ed25519 use. */
type JsonWebKey = import('./runtime.js').JsonWebKey;

type KeyAlgorithm = import('./runtime.js').KeyAlgorithm;

type KeyFormat = import('./runtime.js').KeyFormat;

type KeyUsage = import('./runtime.js').KeyUsage;

/** Two ports within one runtime: what is posted to one arrives at the other. */
declare var MessageChannel: typeof import('./runtime.js').MessageChannel;
/** Two ports within one runtime: what is posted to one arrives at the other. */
type MessageChannel = import('./runtime.js').MessageChannel;

/** A message from a WebSocket, an EventSource or a MessagePort. */
declare var MessageEvent: typeof import('./runtime.js').MessageEvent;
/** A message from a WebSocket, an EventSource or a MessagePort. */
type MessageEvent<Data = unknown> = import('./runtime.js').MessageEvent<Data>;

type MessageEventInit<Data = unknown> = import('./runtime.js').MessageEventInit<Data>;

/** One end of a `MessageChannel`. An open port does not keep the program running. */
declare var MessagePort: typeof import('./runtime.js').MessagePort;
/** One end of a `MessageChannel`. An open port does not keep the program running. */
type MessagePort = import('./runtime.js').MessagePort;

/** The class of `navigator`. */
declare var Navigator: typeof import('./runtime.js').Navigator;
/** The class of `navigator`. */
type Navigator = import('./runtime.js').Navigator;

type OnErrorEventHandler = import('./runtime.js').OnErrorEventHandler;

/** PEM, as text or bytes, or several pieces of it. */
type Pem = import('./runtime.js').Pem;

/** The class of `performance`. */
declare var Performance: typeof import('./runtime.js').Performance;
/** The class of `performance`. */
type Performance = import('./runtime.js').Performance;

/** What marks and measures have in common. */
declare var PerformanceEntry: typeof import('./runtime.js').PerformanceEntry;
/** What marks and measures have in common. */
type PerformanceEntry = import('./runtime.js').PerformanceEntry;

/** A named moment. One made with `new` is not recorded. */
declare var PerformanceMark: typeof import('./runtime.js').PerformanceMark;
/** A named moment. One made with `new` is not recorded. */
type PerformanceMark = import('./runtime.js').PerformanceMark;

type PerformanceMarkOptions = import('./runtime.js').PerformanceMarkOptions;

/** A named span of time. */
declare var PerformanceMeasure: typeof import('./runtime.js').PerformanceMeasure;
/** A named span of time. */
type PerformanceMeasure = import('./runtime.js').PerformanceMeasure;

/** Give one or two of `start`, `end` and `duration`. A string is the name of a mark. */
type PerformanceMeasureOptions = import('./runtime.js').PerformanceMeasureOptions;

/** How far a transfer or a read has come. */
declare var ProgressEvent: typeof import('./runtime.js').ProgressEvent;
/** How far a transfer or a read has come. */
type ProgressEvent = import('./runtime.js').ProgressEvent;

type ProgressEventInit = import('./runtime.js').ProgressEventInit;

/** A rejection that nothing handled. Canceling the event keeps it from reaching the host. */
declare var PromiseRejectionEvent: typeof import('./runtime.js').PromiseRejectionEvent;
/** A rejection that nothing handled. Canceling the event keeps it from reaching the host. */
type PromiseRejectionEvent = import('./runtime.js').PromiseRejectionEvent;

type PromiseRejectionEventInit = import('./runtime.js').PromiseRejectionEventInit;

/** Says that more was asked for than is allowed. */
declare var QuotaExceededError: typeof import('./runtime.js').QuotaExceededError;
/** Says that more was asked for than is allowed. */
type QuotaExceededError = import('./runtime.js').QuotaExceededError;

type QuotaExceededErrorOptions = import('./runtime.js').QuotaExceededErrorOptions;

/** What a source of bytes fills its stream through. */
declare var ReadableByteStreamController: typeof import('./runtime.js').ReadableByteStreamController;
/** What a source of bytes fills its stream through. */
type ReadableByteStreamController = import('./runtime.js').ReadableByteStreamController;

/** A source of chunks, read with a reader, `for await` or a pipe. */
declare var ReadableStream: typeof import('./runtime.js').ReadableStream;
/** A source of chunks, read with a reader, `for await` or a pipe. */
type ReadableStream<Chunk = unknown> = import('./runtime.js').ReadableStream<Chunk>;

/** Reads a byte stream into buffers of your own. */
declare var ReadableStreamBYOBReader: typeof import('./runtime.js').ReadableStreamBYOBReader;
/** Reads a byte stream into buffers of your own. */
type ReadableStreamBYOBReader = import('./runtime.js').ReadableStreamBYOBReader;

/** A reader's buffer, for a source of bytes to fill. */
declare var ReadableStreamBYOBRequest: typeof import('./runtime.js').ReadableStreamBYOBRequest;
/** A reader's buffer, for a source of bytes to fill. */
type ReadableStreamBYOBRequest = import('./runtime.js').ReadableStreamBYOBRequest;

/** What a source fills its stream through. */
declare var ReadableStreamDefaultController: typeof import('./runtime.js').ReadableStreamDefaultController;
/** What a source fills its stream through. */
type ReadableStreamDefaultController<Chunk = unknown> = import('./runtime.js').ReadableStreamDefaultController<Chunk>;

/** Reads a stream chunk by chunk. */
declare var ReadableStreamDefaultReader: typeof import('./runtime.js').ReadableStreamDefaultReader;
/** Reads a stream chunk by chunk. */
type ReadableStreamDefaultReader<Chunk = unknown> = import('./runtime.js').ReadableStreamDefaultReader<Chunk>;

type ReferrerPolicy = import('./runtime.js').ReferrerPolicy;

/** What `fetch()` sends. */
declare var Request: typeof import('./runtime.js').Request;
/** What `fetch()` sends. */
type Request = import('./runtime.js').Request;

type RequestCache = import('./runtime.js').RequestCache;

type RequestCredentials = import('./runtime.js').RequestCredentials;

type RequestInfo = import('./runtime.js').RequestInfo;

type RequestInit = import('./runtime.js').RequestInit;

type RequestMode = import('./runtime.js').RequestMode;

type RequestRedirect = import('./runtime.js').RequestRedirect;

/** What `fetch()` receives. */
declare var Response: typeof import('./runtime.js').Response;
/** What `fetch()` receives. */
type Response = import('./runtime.js').Response;

type ResponseInit = import('./runtime.js').ResponseInit;

type ResponseType = import('./runtime.js').ResponseType;

type SocketDnsQueryType = import('./runtime.js').SocketDnsQueryType;

type StructuredSerializeOptions = import('./runtime.js').StructuredSerializeOptions;

/** The class of `crypto.subtle`. An algorithm that it lacks rejects with a `NotSupportedError`. */
declare var SubtleCrypto: typeof import('./runtime.js').SubtleCrypto;
/** The class of `crypto.subtle`. An algorithm that it lacks rejects with a `NotSupportedError`. */
type SubtleCrypto = import('./runtime.js').SubtleCrypto;

/** Listens for TCP connections. It keeps the event loop alive while a read waits for one. */
declare var TCPServerSocket: typeof import('./runtime.js').TCPServerSocket;
/** Listens for TCP connections. It keeps the event loop alive while a read waits for one. */
type TCPServerSocket = import('./runtime.js').TCPServerSocket;

type TCPServerSocketOpenInfo = import('./runtime.js').TCPServerSocketOpenInfo;

type TCPServerSocketOptions = import('./runtime.js').TCPServerSocketOptions;

/** A TCP connection. */
declare var TCPSocket: typeof import('./runtime.js').TCPSocket;
/** A TCP connection. */
type TCPSocket = import('./runtime.js').TCPSocket;

type TCPSocketOpenInfo = import('./runtime.js').TCPSocketOpenInfo;

type TCPSocketOptions = import('./runtime.js').TCPSocketOptions;

type TextDecodeOptions = import('./runtime.js').TextDecodeOptions;

/** Turns bytes into text, from UTF-8, UTF-16 or any legacy encoding of the web. */
declare var TextDecoder: typeof import('./runtime.js').TextDecoder;
/** Turns bytes into text, from UTF-8, UTF-16 or any legacy encoding of the web. */
type TextDecoder = import('./runtime.js').TextDecoder;

type TextDecoderOptions = import('./runtime.js').TextDecoderOptions;

/** Turns a stream of bytes into a stream of text. */
declare var TextDecoderStream: typeof import('./runtime.js').TextDecoderStream;
/** Turns a stream of bytes into a stream of text. */
type TextDecoderStream = import('./runtime.js').TextDecoderStream;

/** Turns text into UTF-8. A lone surrogate becomes U+FFFD. */
declare var TextEncoder: typeof import('./runtime.js').TextEncoder;
/** Turns text into UTF-8. A lone surrogate becomes U+FFFD. */
type TextEncoder = import('./runtime.js').TextEncoder;

type TextEncoderEncodeIntoResult = import('./runtime.js').TextEncoderEncodeIntoResult;

/** Turns a stream of text into a stream of UTF-8. A surrogate pair may be split between chunks. */
declare var TextEncoderStream: typeof import('./runtime.js').TextEncoderStream;
/** Turns a stream of text into a stream of UTF-8. A surrogate pair may be split between chunks. */
type TextEncoderStream = import('./runtime.js').TextEncoderStream;

/** A writable and a readable stream, with a transformation between them. */
declare var TransformStream: typeof import('./runtime.js').TransformStream;
/** A writable and a readable stream, with a transformation between them. */
type TransformStream<Input = unknown, Output = unknown> = import('./runtime.js').TransformStream<Input, Output>;

/** What a transformer passes its output to. */
declare var TransformStreamDefaultController: typeof import('./runtime.js').TransformStreamDefaultController;
/** What a transformer passes its output to. */
type TransformStreamDefaultController<Output = unknown> = import('./runtime.js').TransformStreamDefaultController<Output>;

/** It has an address and a port exactly when the socket is bound. */
type UDPMessage<Data = BufferSource> = import('./runtime.js').UDPMessage<Data>;

/** Sends and receives datagrams. It keeps the event loop alive while a read waits for one. */
declare var UDPSocket: typeof import('./runtime.js').UDPSocket;
/** Sends and receives datagrams. It keeps the event loop alive while a read waits for one. */
type UDPSocket = import('./runtime.js').UDPSocket;

type UDPSocketOpenInfo = import('./runtime.js').UDPSocketOpenInfo;

/** With `remoteAddress` and `remotePort` the socket is connected to one peer; with `localAddress` it is bound. */
type UDPSocketOptions = import('./runtime.js').UDPSocketOptions;

/** A parsed URL. Setting a part to a value that it cannot have changes nothing, except that `href` throws. */
declare var URL: typeof import('./runtime.js').URL;
/** A parsed URL. Setting a part to a value that it cannot have changes nothing, except that `href` throws. */
type URL = import('./runtime.js').URL;

/** The names and values of a query string, in order. A name may occur more than once. */
declare var URLSearchParams: typeof import('./runtime.js').URLSearchParams;
/** The names and values of a query string, in order. A name may occur more than once. */
type URLSearchParams = import('./runtime.js').URLSearchParams;

type URLSearchParamsInit = import('./runtime.js').URLSearchParamsInit;

/** A WebSocket client. It keeps the event loop alive until it has closed. */
declare var WebSocket: typeof import('./runtime.js').WebSocket;
/** A WebSocket client. It keeps the event loop alive until it has closed. */
type WebSocket = import('./runtime.js').WebSocket;

type WebSocketCloseInfo = import('./runtime.js').WebSocketCloseInfo;

/** Why a `WebSocketStream` failed. Cancel or abort one of its streams with this to choose the closing code. */
declare var WebSocketError: typeof import('./runtime.js').WebSocketError;
/** Why a `WebSocketStream` failed. Cancel or abort one of its streams with this to choose the closing code. */
type WebSocketError = import('./runtime.js').WebSocketError;

type WebSocketLimitOptions = import('./runtime.js').WebSocketLimitOptions;

type WebSocketOpenInfo = import('./runtime.js').WebSocketOpenInfo;

type WebSocketOptions = import('./runtime.js').WebSocketOptions;

/** A WebSocket client as a pair of streams, with back-pressure both ways. */
declare var WebSocketStream: typeof import('./runtime.js').WebSocketStream;
/** A WebSocket client as a pair of streams, with back-pressure both ways. */
type WebSocketStream = import('./runtime.js').WebSocketStream;

type WebSocketStreamOptions = import('./runtime.js').WebSocketStreamOptions;

/** A destination for chunks, with back-pressure. */
declare var WritableStream: typeof import('./runtime.js').WritableStream;
/** A destination for chunks, with back-pressure. */
type WritableStream<Chunk = unknown> = import('./runtime.js').WritableStream<Chunk>;

/** What a sink fails its stream through. */
declare var WritableStreamDefaultController: typeof import('./runtime.js').WritableStreamDefaultController;
/** What a sink fails its stream through. */
type WritableStreamDefaultController<Chunk = unknown> = import('./runtime.js').WritableStreamDefaultController<Chunk>;

/** Writes to a stream chunk by chunk. */
declare var WritableStreamDefaultWriter: typeof import('./runtime.js').WritableStreamDefaultWriter;
/** Writes to a stream chunk by chunk. */
type WritableStreamDefaultWriter<Chunk = unknown> = import('./runtime.js').WritableStreamDefaultWriter<Chunk>;

/** An HTTP request that reports through events. It is always asynchronous, and can be opened again. */
declare var XMLHttpRequest: typeof import('./runtime.js').XMLHttpRequest;
/** An HTTP request that reports through events. It is always asynchronous, and can be opened again. */
type XMLHttpRequest = import('./runtime.js').XMLHttpRequest;

type XMLHttpRequestBodyInit = import('./runtime.js').XMLHttpRequestBodyInit;

/** The progress events of an XMLHttpRequest, and of its upload. */
declare var XMLHttpRequestEventTarget: typeof import('./runtime.js').XMLHttpRequestEventTarget;
/** The progress events of an XMLHttpRequest, and of its upload. */
type XMLHttpRequestEventTarget = import('./runtime.js').XMLHttpRequestEventTarget;

type XMLHttpRequestResponseType = import('./runtime.js').XMLHttpRequestResponseType;

/** Tells how far an XMLHttpRequest's body has been sent. */
declare var XMLHttpRequestUpload: typeof import('./runtime.js').XMLHttpRequestUpload;
/** Tells how far an XMLHttpRequest's body has been sent. */
type XMLHttpRequestUpload = import('./runtime.js').XMLHttpRequestUpload;

/**
 * Listens on the global object. A listener for `error` or `unhandledrejection` that calls `preventDefault()` keeps
 * the error from reaching the host.
 */
declare var addEventListener: typeof import('./runtime.js').addEventListener;

/** Decodes Base64 to a string with one character for each byte. White space and missing padding are fine. */
declare var atob: typeof import('./runtime.js').atob;

/** Encodes a string of bytes, one for each character, as Base64. */
declare var btoa: typeof import('./runtime.js').btoa;

/**
 * Cancels a timer. An unknown id does nothing.
 */
declare var clearInterval: typeof import('./runtime.js').clearInterval;

/**
 * Cancels a timer. An unknown id does nothing.
 */
declare var clearTimeout: typeof import('./runtime.js').clearTimeout;

/**
 * Writes to the host's log.
 */
declare var console: typeof import('./runtime.js').console;

/** Secure random values, and cryptography in `subtle`. */
declare var crypto: typeof import('./runtime.js').crypto;

/** Dispatches an event on the global object, and returns false if a listener canceled it. */
declare var dispatchEvent: typeof import('./runtime.js').dispatchEvent;

/**
 * Makes an HTTP request, and resolves once the response's headers are in, whatever its status. A failure is a TypeError
 * whose `cause` has libcurl's `code` and `message`; an abort rejects with the signal's reason.
 */
declare var fetch: typeof import('./runtime.js').fetch;

/** Tells which runtime this is. */
declare var navigator: typeof import('./runtime.js').navigator;

/** Sees each uncaught error, and keeps it from reaching the host by returning true. */
declare var onerror: typeof import('./runtime.js').onerror;

/** Sees each unhandled rejection, and keeps it from reaching the host with `preventDefault()`. */
declare var onunhandledrejection: typeof import('./runtime.js').onunhandledrejection;

/** A precise clock, and named marks and measures on it. */
declare var performance: typeof import('./runtime.js').performance;

/** Removes a listener from the global object. */
declare var removeEventListener: typeof import('./runtime.js').removeEventListener;

/** Treats `error` as an uncaught error, without ending the code that is running. */
declare var reportError: typeof import('./runtime.js').reportError;

/** The global object. */
declare var self: typeof import('./runtime.js').self;

/**
 * Calls `handler` with `args` every `timeout` milliseconds, and returns an id for `clearInterval`.
 */
declare var setInterval: typeof import('./runtime.js').setInterval;

/**
 * Calls `handler` with `args` once, after at least `timeout` milliseconds, and returns an id for `clearTimeout`.
 */
declare var setTimeout: typeof import('./runtime.js').setTimeout;

/**
 * A deep copy that keeps cycles, collections, buffers, dates, errors and Blobs, but not prototypes. A function, a
 * symbol or another value that cannot be copied is a `DataCloneError`.
 */
declare var structuredClone: typeof import('./runtime.js').structuredClone;

/** The process, its standard streams and its files, as far as the host allows. */
declare var tjs: typeof import('./runtime.js').tjs;

declare module 'tjs:assert' {
  /** Deep equality: the same prototypes, enumerable properties and contents. NaN equals NaN, and 0 equals -0. */
  const equal: typeof import('./runtime.js').equal;
  /** The opposite of `equal`. */
  const notEqual: typeof import('./runtime.js').notEqual;
  /** The same value, as `Object.is` decides. */
  const is: typeof import('./runtime.js').is;
  /** The opposite of `is`. */
  const isNot: typeof import('./runtime.js').isNot;
  /** A truthy value. */
  const ok: typeof import('./runtime.js').ok;
  /** A falsy value. */
  const notOk: typeof import('./runtime.js').notOk;
  /** Always fails. */
  const fail: typeof import('./runtime.js').fail;
  /** `fn` throws, and its error fits `expected`. A string in place of `expected` is the description. */
  const throws: typeof import('./runtime.js').throws;
  /** `fn` does not throw. An error that does not fit `expected` is passed on as it is. */
  const doesNotThrow: typeof import('./runtime.js').doesNotThrow;
  /** A class that the error must be an instance of, or a pattern for its message or for the whole as text. */
  type ErrorMatcher = import('./runtime.js').ErrorMatcher;
  /** What a failed assertion throws. */
  const AssertionError: typeof import('./runtime.js').AssertionError;
  /** What a failed assertion throws. */
  type AssertionError = import('./runtime.js').AssertionError;
  type Assert = import('./runtime.js').Assert;
  const defaultExport: typeof import('./runtime.js').assert;
  export { equal, notEqual, is, isNot, ok, notOk, fail, throws, doesNotThrow, ErrorMatcher, AssertionError, Assert, defaultExport as default };
}

declare module 'tjs:curl' {
  type CurlSocketOptions = import('./runtime.js').CurlSocketOptions;
  /** The options that `fetch()` has too are for the requests that do not set them. */
  type HTTPSessionOptions = import('./runtime.js').HTTPSessionOptions;
  type TLSSocketOptions = import('./runtime.js').TLSSocketOptions;
  /** The part of WebSocket that a transport needs. Its `on...` members are set for it to call. */
  type TransportSocket = import('./runtime.js').TransportSocket;
  type CurlWebSocketOptions = import('./runtime.js').CurlWebSocketOptions;
  type CurlRequestInit = import('./runtime.js').CurlRequestInit;
  type CurlResponse = import('./runtime.js').CurlResponse;
  /** A class is made for each connection, with the proxy's URL and `HOST:PORT` after it. */
  type Transport = import('./runtime.js').Transport;
  /** A string is empty for a library that libcurl was built without. */
  type CurlVersions = import('./runtime.js').CurlVersions;
  /** The API of libcurl.js, on the system's libcurl. */
  type Libcurl = import('./runtime.js').Libcurl;
  const libcurl: typeof import('./runtime.js').libcurl;
  export { CurlSocketOptions, HTTPSessionOptions, TLSSocketOptions, TransportSocket, CurlWebSocketOptions, CurlRequestInit, CurlResponse, Transport, CurlVersions, Libcurl, libcurl };
}

declare module 'tjs:path' {
  type ParsedPath = import('./runtime.js').ParsedPath;
  /** Node's `path`. These functions work on text, and touch no file. */
  type PathApi = import('./runtime.js').PathApi;
  /** For paths such as `/home/user/notes.txt`. */
  const posix: typeof import('./runtime.js').posix;
  /** For paths such as `C:\Users\user\notes.txt` and `\\server\share\notes.txt`. */
  const win32: typeof import('./runtime.js').win32;
  const sep: typeof import('./runtime.js').sep;
  const delimiter: typeof import('./runtime.js').delimiter;
  const resolve: typeof import('./runtime.js').resolve;
  const normalize: typeof import('./runtime.js').normalize;
  const isAbsolute: typeof import('./runtime.js').isAbsolute;
  const join: typeof import('./runtime.js').join;
  const relative: typeof import('./runtime.js').relative;
  const dirname: typeof import('./runtime.js').dirname;
  const basename: typeof import('./runtime.js').basename;
  const extname: typeof import('./runtime.js').extname;
  const parse: typeof import('./runtime.js').parse;
  const format: typeof import('./runtime.js').format;
  const matchesGlob: typeof import('./runtime.js').matchesGlob;
  const toNamespacedPath: typeof import('./runtime.js').toNamespacedPath;
  /** For paths such as `/home/user/notes.txt`. */
  const defaultExport: typeof import('./runtime.js').posix;
  export { ParsedPath, PathApi, posix, win32, sep, delimiter, resolve, normalize, isAbsolute, join, relative, dirname, basename, extname, parse, format, matchesGlob, toNamespacedPath, defaultExport as default };
}

declare module 'tjs:sqlite' {
  /** A connection to an SQLite database. Every method is synchronous. */
  const Database: typeof import('./runtime.js').Database;
  /** A connection to an SQLite database. Every method is synchronous. */
  type Database = import('./runtime.js').Database;
  type DatabaseOptions = import('./runtime.js').DatabaseOptions;
  /** A function that runs inside a transaction. Its members differ in when they take their locks. */
  type Transaction<Body> = import('./runtime.js').Transaction<Body>;
  /** A boolean is stored as 0 or 1. */
  type Parameter = import('./runtime.js').Parameter;
  type StatementParameters = import('./runtime.js').StatementParameters;
  type Row = import('./runtime.js').Row;
  /** A compiled statement, from `Database.prepare()`. */
  const Statement: typeof import('./runtime.js').Statement;
  /** A compiled statement, from `Database.prepare()`. */
  type Statement<Result = Row> = import('./runtime.js').Statement<Result>;
  /** An integer is a bigint only where a number could not hold it. */
  type Value = import('./runtime.js').Value;
  export { Database, DatabaseOptions, Transaction, Parameter, StatementParameters, Row, Statement, Value };
}

// Generated from the source in engine/ by `npm run format`. Do not edit.

import type * as web_streams_polyfill from 'web-streams-polyfill';

/** Aborts the operations that were given its `signal`. */
export declare class AbortController {
    constructor();
    get signal(): AbortSignal;
    /** `reason` defaults to a `DOMException` named `AbortError`. Only the first call counts. */
    abort(reason?: unknown): void;
}

/** Tells an operation to stop. An `AbortController` or one of the static methods makes it. */
export declare class AbortSignal extends EventTarget {
    onabort: EventHandler;
    private constructor();
    /** A signal that has already aborted. */
    static abort(reason?: unknown): AbortSignal;
    /** A signal that aborts with a `TimeoutError` after that long. Its timer does not keep the program running. */
    static timeout(milliseconds: number): AbortSignal;
    /** A signal that aborts as soon as any of `signals` does, with the same reason. */
    static any(signals: Iterable<AbortSignal>): AbortSignal;
    get aborted(): boolean;
    /** Why it aborted; undefined until then. */
    get reason(): unknown;
    /** Throws `reason` once the signal has aborted. */
    throwIfAborted(): void;
}

export interface AddEventListenerOptions extends EventListenerOptions {
    /** Remove the listener before its first call. */
    once?: boolean;
    /** Ignore the listener's calls to `preventDefault()`. */
    passive?: boolean;
    /** Remove the listener when this aborts. */
    signal?: AbortSignal;
}

/** An algorithm's name, in any case, or an object with that and its parameters. */
export type AlgorithmIdentifier = string | {
    name: string;
    hash?: AlgorithmIdentifier;
    length?: number;
};

/** Bytes, which may be in shared memory. */
export type AllowSharedBufferSource = ArrayBufferLike | ArrayBufferView;

export interface Assert {
    equal: typeof equal;
    equals: typeof equal;
    eq: typeof equal;
    deepEqual: typeof equal;
    notEqual: typeof notEqual;
    notEquals: typeof notEqual;
    notEq: typeof notEqual;
    notDeepEqual: typeof notEqual;
    is: typeof is;
    same: typeof is;
    isNot: typeof isNot;
    notSame: typeof isNot;
    ok: typeof ok;
    truthy: typeof ok;
    notOk: typeof notOk;
    falsy: typeof notOk;
    fail: typeof fail;
    throws: typeof throws;
    doesNotThrow: typeof doesNotThrow;
    AssertionError: typeof AssertionError;
}

/** What a failed assertion throws. */
export declare class AssertionError extends Error {
    readonly actual: unknown;
    readonly expected: unknown;
    /** The assertion's main name, such as `equal`. */
    readonly operator: string;
    constructor(message: string, operator?: string, actual?: unknown, expected?: unknown);
}

export type BinaryType = 'arraybuffer' | 'blob';

/** Bytes that never change, with a MIME type. */
export declare class Blob {
    /** Buffers are copied, strings are encoded as UTF-8, and other blobs are shared. */
    constructor(blobParts?: Iterable<BlobPart> | undefined, options?: BlobPropertyBag | undefined);
    /** In bytes. */
    get size(): number;
    /** The MIME type in lower case, or empty. */
    get type(): string;
    /** A part of the bytes, without a copy. A negative position counts from the end. */
    slice(start?: number, end?: number | undefined, contentType?: string): Blob;
    stream(): ReadableStream<Uint8Array>;
    /** The bytes decoded as UTF-8, whatever `type` says. */
    text(): Promise<string>;
    /** As `text()`, in chunks. */
    textStream(): ReadableStream<string>;
    arrayBuffer(): Promise<ArrayBuffer>;
    bytes(): Promise<Uint8Array<ArrayBuffer>>;
}

export type BlobPart = BufferSource | Blob | string;

export interface BlobPropertyBag {
    /** `'native'` turns the line breaks of string parts into `\n`. */
    endings?: 'transparent' | 'native';
    /** A MIME type. */
    type?: string;
}

export type BodyInit = XMLHttpRequestBodyInit | ReadableStream<Uint8Array>;

/** The ways to read a body. It can be read only once, and is refused past the host's size limit unless streamed. */
export interface BodyMembers {
    /** A stream of bytes, or null when there is no body. */
    readonly body: ReadableStream<Uint8Array> | null;
    /** Whether reading has begun. */
    readonly bodyUsed: boolean;
    arrayBuffer(): Promise<ArrayBuffer>;
    /** Its type is the Content-Type. */
    blob(): Promise<Blob>;
    bytes(): Promise<Uint8Array<ArrayBuffer>>;
    /** Parses multipart/form-data or application/x-www-form-urlencoded, as the Content-Type says. */
    formData(): Promise<FormData>;
    json(): Promise<unknown>;
    /** Decodes it as UTF-8, whatever the Content-Type says. */
    text(): Promise<string>;
    /** As `text()`, in chunks. */
    textStream(): ReadableStream<string>;
}

/** Bytes: an ArrayBuffer, a typed array or a DataView. */
export type BufferSource = ArrayBuffer | ArrayBufferView;

/** Measures a stream's queue in bytes. */
export declare const ByteLengthQueuingStrategy: typeof web_streams_polyfill.ByteLengthQueuingStrategy;
export type ByteLengthQueuingStrategy = web_streams_polyfill.ByteLengthQueuingStrategy;

export declare const CACHE_MODES: readonly ["default", "no-store", "reload", "no-cache", "force-cache", "only-if-cached"];

export declare const CREDENTIALS_MODES: readonly ["omit", "same-origin", "include"];

/** It ends with one call of `onclose` or of `onerror`, and keeps the event loop alive until then. */
export declare abstract class CallbackSocket<Message> {
    onopen: (() => void) | null;
    onmessage: ((data: Message) => void) | null;
    onclose: (() => void) | null;
    /** `code` is one of libcurl's. Extension: `cause` has a message that says more. */
    onerror: ((code: number, cause: Error) => void) | null;
    /** Extension. Called when `bufferedAmount` has fallen to 0. */
    ondrain: (() => void) | null;
}

/** How a WebSocket ended. */
export declare class CloseEvent extends Event {
    constructor(type: string, eventInitDict?: CloseEventInit | undefined);
    /** Whether both sides finished the closing handshake. */
    get wasClean(): boolean;
    get code(): number;
    get reason(): string;
}

export interface CloseEventInit extends EventInit {
    code?: number;
    reason?: string;
    wasClean?: boolean;
}

/** `'deflate'` is the zlib format, and `'deflate-raw'` has no header or checksum. */
export type CompressionFormat = 'brotli' | 'deflate' | 'deflate-raw' | 'gzip';

/** Compresses a stream of bytes. */
export declare class CompressionStream {
    constructor(format: CompressionFormat);
    get readable(): ReadableStream<Uint8Array>;
    get writable(): WritableStream<BufferSource>;
}

/** Writes to the host's log. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o`, `%O`, `%j` and `%c`. */
export interface Console {
    /** Logs an error unless `condition` holds. */
    assert(condition?: unknown, ...data: unknown[]): void;
    /** Ends every open group. */
    clear(): void;
    /** Logs how often it has been called with `label`. */
    count(label?: string): void;
    countReset(label?: string): void;
    debug(...data: unknown[]): void;
    /** Shows a value, nested down to `depth` levels (default 2; null for all). */
    dir(item?: unknown, options?: {
        depth?: number | null;
    }): void;
    dirxml(...data: unknown[]): void;
    error(...data: unknown[]): void;
    /** Indents what follows, until `groupEnd`. */
    group(...data: unknown[]): void;
    groupCollapsed(...data: unknown[]): void;
    groupEnd(): void;
    info(...data: unknown[]): void;
    /** Writes its arguments to the host's log, separated by spaces. */
    log(...data: unknown[]): void;
    /** Shows the properties of `data` as rows, and their properties, or only `columns`, as columns. */
    table(data?: unknown, columns?: string[]): void;
    /** Starts a stopwatch, which `timeLog` and `timeEnd` read. */
    time(label?: string): void;
    timeEnd(label?: string): void;
    timeLog(label?: string, ...data: unknown[]): void;
    /** Logs its arguments and the call stack. */
    trace(...data: unknown[]): void;
    warn(...data: unknown[]): void;
}

/** Measures a stream's queue in chunks. */
export declare const CountQueuingStrategy: typeof web_streams_polyfill.CountQueuingStrategy;
export type CountQueuingStrategy = web_streams_polyfill.CountQueuingStrategy;

/** The class of `crypto`. */
export declare class Crypto {
    private constructor();
    /** Digests, HMAC and Ed25519. */
    get subtle(): SubtleCrypto;
    /** Fills an array of integers, of at most 65,536 bytes, with secure random values, and returns it. */
    getRandomValues<Integers extends ArrayBufferView>(array: Integers): Integers;
    /** A random UUID of version 4, in lower case. */
    randomUUID(): string;
}

/** A key that `crypto.subtle` made or imported. */
export declare class CryptoKey {
    private constructor();
    get type(): KeyType;
    /** Whether `exportKey` gives it out. */
    get extractable(): boolean;
    get algorithm(): KeyAlgorithm;
    get usages(): KeyUsage[];
}

export interface CryptoKeyPair {
    privateKey: CryptoKey;
    publicKey: CryptoKey;
}

export interface CurlRequestInit extends RequestInit {
    /** Sends what `curl -v` would print to `libcurl.stderr`. */
    _libcurl_verbose?: boolean | number;
    /** 1.1 is `httpVersion: '1.1'`. 2 is the default: HTTP/2 where TLS negotiates it. */
    _libcurl_http_version?: 1.1 | 2;
}

export interface CurlResponse extends Response {
    /** The headers as they were received: in their order and case, and not combined. */
    raw_headers: [name: string, value: string][];
}

export interface CurlSocketOptions {
    /** Sends what `curl -v` would print to `libcurl.stderr`. */
    verbose?: boolean | number;
    /** As for `fetch()`. */
    proxy?: string | null;
    tls?: FetchTlsOptions;
    unixSocket?: string;
}

/** A string is empty for a library that libcurl was built without. */
export interface CurlVersions {
    /** Of libtxiki. */
    lib: string;
    curl: string;
    /** The TLS library's name and version. */
    ssl: string;
    zlib: string;
    brotli: string;
    nghttp2: string;
}

/** A WebSocket client with callbacks in place of events. */
export declare class CurlWebSocket extends CallbackSocket<string | Uint8Array> {
    #private;
    constructor(url: string | URL, protocols?: Iterable<string> | string | undefined, options?: CurlWebSocketOptions | undefined);
    /** Extension. The bytes given to `send()` that have not been handed to the system. */
    get bufferedAmount(): number;
    /** Queues a message. It throws unless the socket is open. */
    send(data: string | BufferSource): void;
    /** Extension. Stops reading, which holds the peer back. */
    pause(): void;
    resume(): void;
    /** Closes after the messages that are queued. */
    close(): void;
}

export interface CurlWebSocketOptions extends CurlSocketOptions, WebSocketOptions {
}

/** An event that carries a value of your own. */
export declare class CustomEvent<Detail = unknown> extends Event {
    constructor(type: string, eventInitDict?: CustomEventInit<Detail> | undefined);
    get detail(): Detail;
    /** A legacy way to set what the constructor sets. */
    initCustomEvent(type: string, bubbles?: boolean, cancelable?: boolean, detail?: Detail | null): void;
}

export interface CustomEventInit<Detail = unknown> extends EventInit {
    detail?: Detail;
}

/** An error from a web API. Its `name`, such as `'AbortError'`, tells what went wrong. */
export declare class DOMException extends ErrorWithCodes {
    constructor(message?: string, name?: string);
    get name(): string;
    get message(): string;
    /** The legacy number for `name`, or 0. */
    get code(): number;
}

/** A connection to an SQLite database. Every method is synchronous. */
export declare class Database {
    #private;
    /** `name` is a path, `':memory:'`, or one of SQLite's `file:` URIs. */
    constructor(name?: string | {
        href: string;
    }, options?: DatabaseOptions);
    /** Whether a transaction is open. */
    get inTransaction(): boolean;
    /** Runs any number of statements, and drops their rows. */
    exec(sql: string): void;
    /** Compiles one statement, to run many times. */
    prepare<Result = Row>(sql: string): Statement<Result>;
    /**
     * Wraps `body` so that each call commits when it returns and rolls back when it throws. Inside another transaction it
     * is a savepoint. `body` must be synchronous. If SQLite rolls back by itself, the rest of `body` cannot use the
     * database, and the call throws even if `body` catches the error.
     */
    transaction<Body extends (...args: never[]) => unknown>(body: Body): Transaction<Body>;
    /** Finalizes its statements and rolls back an open transaction. Closing twice is harmless. */
    close(): void;
    [Symbol.dispose](): void;
}

export interface DatabaseOptions {
    /** Whether a missing file is made. Default: true. */
    create?: boolean;
    /** Needs no permission to write. Default: false. */
    readOnly?: boolean;
}

/** Decompresses a stream of bytes, as fast as it is read. Bad data fails both sides with a TypeError. */
export declare class DecompressionStream {
    constructor(format: CompressionFormat);
    get readable(): ReadableStream<Uint8Array>;
    get writable(): WritableStream<BufferSource>;
}

/** One entry of a folder. A symbolic link is not followed. */
export declare class DirEnt extends FileType {
    readonly name: string;
}

/** The entries that a folder had when it was read, sorted by name. It holds no descriptor, so closing is optional. */
export declare class DirHandle implements AsyncIterableIterator<DirEnt> {
    #private;
    readonly path: string;
    next(): Promise<IteratorResult<DirEnt, undefined>>;
    /** Drops the entries that are left. */
    close(): Promise<void>;
    [Symbol.asyncIterator](): this;
    [Symbol.asyncDispose](): Promise<void>;
}

/** An uncaught error. Canceling the event keeps the error from reaching the host. */
export declare class ErrorEvent extends Event {
    constructor(type: string, eventInitDict?: ErrorEventInit | undefined);
    get message(): string;
    get filename(): string;
    get lineno(): number;
    get colno(): number;
    /** The value that was thrown. */
    get error(): unknown;
}

export interface ErrorEventInit extends EventInit {
    colno?: number;
    error?: unknown;
    filename?: string;
    lineno?: number;
    message?: string;
}

/** A class that the error must be an instance of, or a pattern for its message or for the whole as text. */
export type ErrorMatcher = RegExp | (abstract new (...args: never[]) => unknown);

/** Only for the types: `defineInterface` adds the constants. */
export declare const ErrorWithCodes: Readonly<Record<keyof typeof LEGACY_NAMES, number>> & (new () => Error & Readonly<Record<keyof typeof LEGACY_NAMES, number>>);

/** Something that happened, as the listeners of an `EventTarget` receive it. */
export declare class Event {
    static readonly NONE: 0;
    static readonly CAPTURING_PHASE: 1;
    static readonly AT_TARGET: 2;
    static readonly BUBBLING_PHASE: 3;
    readonly NONE: 0;
    readonly CAPTURING_PHASE: 1;
    readonly AT_TARGET: 2;
    readonly BUBBLING_PHASE: 3;
    /** True when the runtime dispatched the event, false when a script did. */
    readonly isTrusted: boolean;
    constructor(type: string, eventInitDict?: EventInit | undefined);
    get type(): string;
    get target(): EventTarget | null;
    /** A legacy name for `target`. */
    get srcElement(): EventTarget | null;
    /** The target while its listeners run, and null otherwise. */
    get currentTarget(): EventTarget | null;
    composedPath(): EventTarget[];
    get eventPhase(): number;
    stopPropagation(): void;
    /** A legacy form of `stopPropagation()`. */
    get cancelBubble(): boolean;
    set cancelBubble(value: boolean);
    /** Keeps the remaining listeners from being called. */
    stopImmediatePropagation(): void;
    get bubbles(): boolean;
    get cancelable(): boolean;
    /** A legacy form of `preventDefault()`: false once the event is canceled. */
    get returnValue(): boolean;
    set returnValue(value: boolean);
    /** Cancels the event, if it is cancelable and the listener is not passive. */
    preventDefault(): void;
    get defaultPrevented(): boolean;
    get composed(): boolean;
    /** When the event was made, on the clock of `performance.now()`. */
    get timeStamp(): number;
    /** A legacy way to set what the constructor sets. */
    initEvent(type: string, bubbles?: boolean, cancelable?: boolean): void;
}

/** The type of an attribute such as `onload`. */
export type EventHandler<Type extends Event = Event> = ((event: Type) => unknown) | null;

export interface EventInit {
    bubbles?: boolean;
    cancelable?: boolean;
    composed?: boolean;
}

/** Written as a method so that a listener may declare the subclass of `Event` that it expects. */
export type EventListener = {
    listen(event: Event): void;
}['listen'];

export interface EventListenerObject {
    handleEvent(event: Event): void;
}

export interface EventListenerOptions {
    capture?: boolean;
}

/** A stream of events from a server. It reconnects by itself, and keeps the loop alive until it is closed. */
export declare class EventSource extends EventTarget {
    static readonly CONNECTING: 0;
    static readonly OPEN: 1;
    static readonly CLOSED: 2;
    readonly CONNECTING: 0;
    readonly OPEN: 1;
    readonly CLOSED: 2;
    onopen: EventHandler;
    onmessage: EventHandler<MessageEvent<string>>;
    /** The event's `message` and `error` say what went wrong. `readyState` tells whether it will reconnect. */
    onerror: EventHandler<ErrorEvent>;
    /** `url` must be absolute. */
    constructor(url: string | URL, eventSourceInitDict?: EventSourceInit | undefined);
    get url(): string;
    get withCredentials(): boolean;
    get readyState(): number;
    /** Ends the connection for good. No event follows. */
    close(): void;
}

export interface EventSourceInit {
    /** Has no effect, as there is no CORS and no cookies are kept. */
    withCredentials?: boolean;
}

/** An object that has listeners, and dispatches events to them. */
export declare class EventTarget {
    constructor();
    /** Adds a listener, unless the same callback already listens for that type with the same `capture`. */
    addEventListener(type: string, callback: EventListener | EventListenerObject | null, options?: AddEventListenerOptions | boolean): void;
    removeEventListener(type: string, callback: EventListener | EventListenerObject | null, options?: EventListenerOptions | boolean): void;
    /** Calls the listeners now, and returns false if one canceled the event. What a listener throws is reported. */
    dispatchEvent(event: Event): boolean;
}

/** Returns a Response, or nothing after `server.upgrade()`. What it throws is logged, and answered with 500. */
export type FetchHandler<Data = unknown> = (request: Request, context: RequestContext<Data>) => Response | void | Promise<Response | void>;

/** Bytes of a body as they cross the network, so before decompression. */
export interface FetchProgress {
    loaded: number;
    /** 0 unless `lengthComputable`. */
    total: number;
    lengthComputable: boolean;
}

/** Certificates and keys are PEM. The files need the host's permission to read. */
export interface FetchTlsOptions {
    /** The authorities to trust, in place of the default ones. */
    ca?: Pem;
    caFile?: string;
    /** The client's certificate. */
    cert?: Pem;
    certFile?: string;
    /** Its private key. */
    key?: Pem;
    keyFile?: string;
    /** For a key that is encrypted. */
    passphrase?: string;
    /** `false` accepts any certificate, if the host allows that. */
    rejectUnauthorized?: boolean;
}

/** A Blob with a name and a date. */
export declare class File extends Blob {
    constructor(fileBits: Iterable<BlobPart>, fileName: string, options?: FilePropertyBag | undefined);
    get name(): string;
    /** Milliseconds since 1970. */
    get lastModified(): number;
    /** Always empty, as for any file that was not picked with its folder. */
    get webkitRelativePath(): string;
}

export interface FilePropertyBag extends BlobPropertyBag {
    /** Milliseconds since 1970. Default: now. */
    lastModified?: number;
}

/** Reads a Blob, and reports through events. The Blob's own methods do the same with promises. */
export declare class FileReader extends EventTarget {
    static readonly EMPTY: 0;
    static readonly LOADING: 1;
    static readonly DONE: 2;
    readonly EMPTY: 0;
    readonly LOADING: 1;
    readonly DONE: 2;
    onloadstart: EventHandler<ProgressEvent>;
    onprogress: EventHandler<ProgressEvent>;
    onload: EventHandler<ProgressEvent>;
    onabort: EventHandler<ProgressEvent>;
    onerror: EventHandler<ProgressEvent>;
    onloadend: EventHandler<ProgressEvent>;
    constructor();
    readAsArrayBuffer(blob: Blob): void;
    /** Gives a string with one character for each byte. */
    readAsBinaryString(blob: Blob): void;
    /** Decodes by the byte order mark, else by `encoding`, else by the charset in the Blob's type, else as UTF-8. */
    readAsText(blob: Blob, encoding?: string | undefined): void;
    readAsDataURL(blob: Blob): void;
    /** Drops the result. If a read is under way, ends it and fires `abort`. */
    abort(): void;
    /** `EMPTY`, `LOADING` or `DONE`. */
    get readyState(): number;
    get result(): string | ArrayBuffer | null;
    get error(): DOMException | null;
}

/** Exactly one of these is true. */
export declare class FileType {
    readonly isFile: boolean;
    readonly isDirectory: boolean;
    readonly isSymbolicLink: boolean;
    readonly isFIFO: boolean;
    readonly isSocket: boolean;
    readonly isCharacterDevice: boolean;
    readonly isBlockDevice: boolean;
}

/** The fields of a form, in order. As a body, it is sent as multipart/form-data. */
export declare class FormData {
    [Symbol.iterator]: () => IterableIterator<[string, FormDataEntryValue]>;
    /** There are no form elements to read, so `form` can only be left out. */
    constructor(form?: undefined);
    /** A Blob is stored as a File, named `filename` or else `'blob'`. */
    append(name: string, value: string | Blob, filename?: string | undefined): void;
    delete(name: string): void;
    /** The first value of that name. */
    get(name: string): FormDataEntryValue | null;
    getAll(name: string): FormDataEntryValue[];
    has(name: string): boolean;
    /** Replaces the first value of that name and removes the others, or else appends. */
    set(name: string, value: string | Blob, filename?: string | undefined): void;
    entries(): IterableIterator<[string, FormDataEntryValue]>;
    keys(): IterableIterator<string>;
    values(): IterableIterator<FormDataEntryValue>;
    forEach(callback: (value: FormDataEntryValue, name: string, form: FormData) => void, thisArg?: unknown): void;
}

export type FormDataEntryValue = File | string;

export type GlobalEventListener<Type extends string> = (Type extends keyof GlobalEventMap ? (event: GlobalEventMap[Type]) => void : EventListener) | EventListenerObject | null;

export interface GlobalEventMap {
    error: ErrorEvent;
    unhandledrejection: PromiseRejectionEvent;
}

/** Requests with connections of their own, and cookies if asked for. */
export declare class HTTPSession {
    #private;
    /** What relative URLs are resolved against. Without it they are refused. */
    base_url: string | URL | null | undefined;
    constructor(options?: HTTPSessionOptions | undefined);
    /** As `libcurl.fetch()`. With `credentials: 'omit'`, the session's cookies are neither sent nor changed. */
    fetch(input: RequestInfo, init?: CurlRequestInit | undefined): Promise<CurlResponse>;
    /**
     * Limits the connections that are open, that are kept for reuse, and that go to one host, from the next request on.
     * Further requests wait. 0 is no limit but the host's.
     */
    set_connections(total?: number, cached?: number, perHost?: number): void;
    /** The text of a Netscape cookie file; empty when there are no cookies. It still works after `close()`. */
    export_cookies(): string;
    /** Closes its connections, which fails the requests that are running. */
    close(): void;
    [Symbol.dispose](): void;
}

/** The options that `fetch()` has too are for the requests that do not set them. */
export interface HTTPSessionOptions extends RouteOptions {
    /** Keeps the cookies that servers set, and sends them back. Default: whether there is a `cookie_jar`. */
    enable_cookies?: boolean;
    /** The cookies to start with: the text of a Netscape cookie file, such as `export_cookies()` gives. */
    cookie_jar?: string | null;
}

/** The headers of a request or a response. Names are matched in any case. */
export declare class Headers {
    [Symbol.iterator]: () => IterableIterator<[string, string]>;
    constructor(init?: HeadersInit);
    /** Adds a value, beside any that the name has. A TypeError if it holds CR, LF or NUL. */
    append(name: string, value: string): void;
    delete(name: string): void;
    /** All the values of that name, joined with `, `. */
    get(name: string): string | null;
    /** The values of Set-Cookie, which cannot be joined. */
    getSetCookie(): string[];
    has(name: string): boolean;
    /** Replaces all the values of that name. */
    set(name: string, value: string): void;
    /** Sorted by name, in lower case. */
    entries(): IterableIterator<[string, string]>;
    keys(): IterableIterator<string>;
    values(): IterableIterator<string>;
    forEach(callback: (value: string, name: string, headers: Headers) => void, thisArg?: unknown): void;
}

/** Pairs of name and value, or an object with a property for each header. */
export type HeadersInit = Iterable<readonly [string, string] | readonly string[]> | Record<string, string>;

/** A key as JSON, by RFC 7517. These are the members that HMAC and Ed25519 use. */
export interface JsonWebKey {
    alg?: string;
    crv?: string;
    d?: string;
    ext?: boolean;
    k?: string;
    key_ops?: string[];
    kty?: string;
    use?: string;
    x?: string;
}

export interface KeyAlgorithm {
    name: string;
    /** For HMAC. */
    hash?: {
        name: string;
    };
    /** For HMAC, in bits. */
    length?: number;
}

export type KeyFormat = 'raw' | 'spki' | 'pkcs8' | 'jwk';

export type KeyType = 'public' | 'private' | 'secret';

export type KeyUsage = 'encrypt' | 'decrypt' | 'sign' | 'verify' | 'deriveKey' | 'deriveBits' | 'wrapKey' | 'unwrapKey';

/** The constants for the legacy codes, which count from 1, each with its error name if it still has one. */
export declare const LEGACY_NAMES: {
    INDEX_SIZE_ERR: string;
    DOMSTRING_SIZE_ERR: null;
    HIERARCHY_REQUEST_ERR: string;
    WRONG_DOCUMENT_ERR: string;
    INVALID_CHARACTER_ERR: string;
    NO_DATA_ALLOWED_ERR: null;
    NO_MODIFICATION_ALLOWED_ERR: string;
    NOT_FOUND_ERR: string;
    NOT_SUPPORTED_ERR: string;
    INUSE_ATTRIBUTE_ERR: string;
    INVALID_STATE_ERR: string;
    SYNTAX_ERR: string;
    INVALID_MODIFICATION_ERR: string;
    NAMESPACE_ERR: string;
    INVALID_ACCESS_ERR: string;
    VALIDATION_ERR: null;
    TYPE_MISMATCH_ERR: string;
    SECURITY_ERR: string;
    NETWORK_ERR: string;
    ABORT_ERR: string;
    URL_MISMATCH_ERR: string;
    QUOTA_EXCEEDED_ERR: string;
    TIMEOUT_ERR: string;
    INVALID_NODE_TYPE_ERR: string;
    DATA_CLONE_ERR: string;
};

/** The API of libcurl.js, on the system's libcurl. */
export interface Libcurl {
    /** As the global `fetch()`, but through the tunnel if one is set. It keeps no cookies. */
    fetch(input: RequestInfo, init?: CurlRequestInit): Promise<CurlResponse>;
    readonly HTTPSession: typeof HTTPSession;
    readonly CurlWebSocket: typeof CurlWebSocket;
    readonly WebSocket: typeof TunnelledWebSocket;
    readonly TLSSocket: typeof TLSSocket;
    /**
     * Sends the connections that are made from now on through the WebSocket proxy at `url`, which ends with a slash.
     * Extension: null makes them direct again.
     */
    set_websocket(url: string | URL | null): void;
    /** What that proxy speaks. Default: `'wisp'`. */
    transport: Transport;
    /** Gets each line of verbose output. Default: `console.warn`. */
    stderr: LineCallback;
    /** libcurl writes nothing there, so it is never called. */
    stdout: LineCallback;
    /** Is told of each request or socket that fails. Default: the console's method of that type. */
    logger: Logger;
    /** What one of libcurl's error codes means. */
    get_error_string(code: number): string;
    /** The certificates of the authorities that are trusted by default, as PEM. */
    get_cacert(): string;
    readonly version: CurlVersions;
    /** Always true: there is nothing to load. */
    readonly ready: boolean;
    /** Resolves at once. */
    load_wasm(url?: string | URL): Promise<void>;
    /** Called once, soon after it is set. */
    onload: (() => void) | null;
    /** Fires `libcurl_load` once, soon after it is first used. */
    readonly events: EventTarget;
}

export type LineCallback = (line: string) => void;

export type LogType = 'log' | 'warn' | 'error';

export type Logger = (type: LogType, text: string) => void;

export declare const MODES: readonly ["navigate", "same-origin", "no-cors", "cors"];

/** Two ports within one runtime: what is posted to one arrives at the other. */
export declare class MessageChannel {
    constructor();
    get port1(): MessagePort;
    get port2(): MessagePort;
}

/** A message from a WebSocket, an EventSource or a MessagePort. */
export declare class MessageEvent<Data = unknown> extends Event {
    constructor(type: string, eventInitDict?: MessageEventInit<Data> | undefined);
    get data(): Data;
    get origin(): string;
    get lastEventId(): string;
    get source(): MessagePort | null;
    /** The ports that were transferred with the message. */
    get ports(): readonly MessagePort[];
    /** A legacy way to set what the constructor sets. */
    initMessageEvent(type: string, bubbles?: boolean, cancelable?: boolean, data?: Data | null, origin?: string, lastEventId?: string, source?: MessagePort | null, ports?: Iterable<MessagePort>): void;
}

export interface MessageEventInit<Data = unknown> extends EventInit {
    data?: Data;
    lastEventId?: string;
    origin?: string;
    ports?: Iterable<MessagePort>;
    source?: MessagePort | null;
}

/** One end of a `MessageChannel`. An open port does not keep the program running. */
export declare class MessagePort extends EventTarget {
    /** Setting it also calls `start()`. */
    onmessage: EventHandler<MessageEvent>;
    onmessageerror: EventHandler<MessageEvent>;
    private constructor();
    /** Sends a structured clone of `message`, which the other port receives in a later task. */
    postMessage(message: unknown, transfer?: Iterable<object> | StructuredSerializeOptions | undefined): void;
    /** Begins to deliver messages. Until then they wait. */
    start(): void;
    /** Ends the channel. The other port still receives what was sent before. */
    close(): void;
}

/** The class of `navigator`. */
export declare class Navigator {
    private constructor();
    /** `'libtxiki/'` and the library's version. */
    get userAgent(): string;
    /** How many threads can run at once. */
    get hardwareConcurrency(): number;
}

export type OnErrorEventHandler = ((message: string, filename: string, lineno: number, colno: number, error: unknown) => unknown) | null;

export type Output = string | ArrayBufferView | ArrayBuffer;

/** A boolean is stored as 0 or 1. */
export type Parameter = null | boolean | number | bigint | string | ArrayBufferView | ArrayBuffer;

export interface ParsedPath {
    /** `/`, `C:\` or ''. */
    root: string;
    /** All before the last name, with the root. */
    dir: string;
    /** The last name. */
    base: string;
    /** The end of `base`, from its last dot. */
    ext: string;
    /** `base` without `ext`. */
    name: string;
}

/** A path, or a `file:` URL object. */
export type Path = string | {
    readonly href: string;
};

/** Node's `path`. These functions work on text, and touch no file. */
export interface PathApi {
    /** What stands between the names of a path. */
    readonly sep: '/' | '\\';
    /** What stands between the paths of a list such as `PATH`. */
    readonly delimiter: ':' | ';';
    readonly posix: PathApi;
    readonly win32: PathApi;
    /** The absolute path that following each of `paths` in turn reaches, from the current folder. */
    resolve(...paths: string[]): string;
    /** Takes out `.`, `..` and repeated separators. */
    normalize(path: string): string;
    isAbsolute(path: string): boolean;
    /** Puts the parts together, and normalizes the result. */
    join(...paths: string[]): string;
    /** The way from one path to the other. */
    relative(from: string, to: string): string;
    /** All but the last name. */
    dirname(path: string): string;
    /** The last name, without `suffix` if it ends in that. */
    basename(path: string, suffix?: string): string;
    /** The end of the last name, from its last dot. A leading dot does not count. */
    extname(path: string): string;
    parse(path: string): ParsedPath;
    /** The reverse of `parse`. `dir` wins over `root`, and `base` over `name` and `ext`. */
    format(parts: Partial<ParsedPath>): string;
    /** Whether the path fits a pattern such as `src/*.{js,ts}`. */
    matchesGlob(path: string, pattern: string): boolean;
    /** On Windows, the `\\?\` form that lifts the limit on length. Otherwise the path itself. */
    toNamespacedPath(path: string): string;
}

/** PEM, as text or bytes, or several pieces of it. */
export type Pem = string | BufferSource | readonly (string | BufferSource)[];

/** The class of `performance`. */
export declare class Performance extends EventTarget {
    private constructor();
    /** Milliseconds since the runtime was made, with a fraction, on a clock that never goes back. */
    now(): number;
    /** When the runtime was made, in milliseconds since 1970. */
    get timeOrigin(): number;
    /** Records a named moment. */
    mark(markName: string, markOptions?: PerformanceMarkOptions | undefined): PerformanceMark;
    /** Records the time between two marks or times. The start defaults to 0, and the end to now. */
    measure(measureName: string, startOrMeasureOptions?: string | PerformanceMeasureOptions | undefined, endMark?: string | undefined): PerformanceMeasure;
    /** Forgets the marks of that name, or all of them. */
    clearMarks(markName?: string | undefined): void;
    /** Forgets the measures of that name, or all of them. */
    clearMeasures(measureName?: string | undefined): void;
    /** The marks and measures, by their start. */
    getEntries(): PerformanceEntry[];
    getEntriesByType(type: string): PerformanceEntry[];
    getEntriesByName(name: string, type?: string | undefined): PerformanceEntry[];
    toJSON(): {
        timeOrigin: number;
    };
}

/** What marks and measures have in common. */
export declare class PerformanceEntry {
    protected constructor();
    get name(): string;
    /** `'mark'` or `'measure'`. */
    get entryType(): string;
    get startTime(): number;
    get duration(): number;
    toJSON(): {
        name: string;
        entryType: string;
        startTime: number;
        duration: number;
    };
}

/** A named moment. One made with `new` is not recorded. */
export declare class PerformanceMark extends PerformanceEntry {
    constructor(markName: string, markOptions?: PerformanceMarkOptions | undefined);
    get detail(): unknown;
}

export interface PerformanceMarkOptions {
    /** Stored as a structured clone. */
    detail?: unknown;
    /** Default: now. */
    startTime?: number;
}

/** A named span of time. */
export declare class PerformanceMeasure extends PerformanceEntry {
    private constructor();
    get detail(): unknown;
}

/** Give one or two of `start`, `end` and `duration`. A string is the name of a mark. */
export interface PerformanceMeasureOptions {
    /** Stored as a structured clone. */
    detail?: unknown;
    duration?: number;
    end?: string | number;
    start?: string | number;
}

/** How far a transfer or a read has come. */
export declare class ProgressEvent extends Event {
    constructor(type: string, eventInitDict?: ProgressEventInit | undefined);
    /** Whether `total` is known. */
    get lengthComputable(): boolean;
    get loaded(): number;
    get total(): number;
}

export interface ProgressEventInit extends EventInit {
    lengthComputable?: boolean;
    loaded?: number;
    total?: number;
}

/** A rejection that nothing handled. Canceling the event keeps it from reaching the host. */
export declare class PromiseRejectionEvent extends Event {
    constructor(type: string, eventInitDict: PromiseRejectionEventInit);
    get promise(): Promise<unknown>;
    get reason(): unknown;
}

export interface PromiseRejectionEventInit extends EventInit {
    promise: Promise<unknown>;
    reason?: unknown;
}

/** Says that more was asked for than is allowed. */
export declare class QuotaExceededError extends DOMException {
    constructor(message?: string, options?: QuotaExceededErrorOptions);
    get quota(): number | null;
    get requested(): number | null;
}

export interface QuotaExceededErrorOptions {
    quota?: number;
    requested?: number;
}

export declare const REDIRECT_MODES: readonly ["follow", "error", "manual"];

export declare const REFERRER_POLICIES: readonly ["", "no-referrer", "no-referrer-when-downgrade", "same-origin", "origin", "strict-origin", "origin-when-cross-origin", "strict-origin-when-cross-origin", "unsafe-url"];

export interface ReadFileOptions {
    /** An abort rejects with its reason, once the read that is running has ended. */
    signal?: AbortSignal;
}

/** What a source of bytes fills its stream through. */
export declare const ReadableByteStreamController: typeof web_streams_polyfill.ReadableByteStreamController;
export type ReadableByteStreamController = web_streams_polyfill.ReadableByteStreamController;

/** A source of chunks, read with a reader, `for await` or a pipe. */
export declare const ReadableStream: typeof web_streams_polyfill.ReadableStream;
export type ReadableStream<Chunk = unknown> = web_streams_polyfill.ReadableStream<Chunk>;

/** Reads a byte stream into buffers of your own. */
export declare const ReadableStreamBYOBReader: typeof web_streams_polyfill.ReadableStreamBYOBReader;
export type ReadableStreamBYOBReader = web_streams_polyfill.ReadableStreamBYOBReader;

/** A reader's buffer, for a source of bytes to fill. */
export declare const ReadableStreamBYOBRequest: typeof web_streams_polyfill.ReadableStreamBYOBRequest;
export type ReadableStreamBYOBRequest = web_streams_polyfill.ReadableStreamBYOBRequest;

/** What a source fills its stream through. */
export declare const ReadableStreamDefaultController: typeof web_streams_polyfill.ReadableStreamDefaultController;
export type ReadableStreamDefaultController<Chunk = unknown> = web_streams_polyfill.ReadableStreamDefaultController<Chunk>;

/** Reads a stream chunk by chunk. */
export declare const ReadableStreamDefaultReader: typeof web_streams_polyfill.ReadableStreamDefaultReader;
export type ReadableStreamDefaultReader<Chunk = unknown> = web_streams_polyfill.ReadableStreamDefaultReader<Chunk>;

export type ReferrerPolicy = (typeof REFERRER_POLICIES)[number];

export interface RemoveOptions {
    /** `false` makes a missing path an error. */
    force?: boolean;
    /** How often to try again when a folder is busy or refills. Default: 0. */
    maxRetries?: number;
    /** `false` removes a folder only if it is empty. */
    recursive?: boolean;
    /** Milliseconds before the first retry. Each further one waits that much longer. Default: 100. */
    retryDelay?: number;
}

export interface Request extends BodyMembers {
}
/** What `fetch()` sends. */
export declare class Request {
    /** A URL must be absolute. A Request as `input` gives up its body, unless `init` has one. */
    constructor(input: RequestInfo, init?: RequestInit);
    get method(): string;
    get url(): string;
    get headers(): Headers;
    /** Always empty: only a browser's own requests have one. */
    get destination(): '';
    get referrer(): string;
    get referrerPolicy(): ReferrerPolicy;
    get mode(): RequestMode;
    get credentials(): RequestCredentials;
    get cache(): RequestCache;
    get redirect(): RequestRedirect;
    get integrity(): string;
    get keepalive(): boolean;
    get isReloadNavigation(): boolean;
    get isHistoryNavigation(): boolean;
    /** Aborts when the signal that the request was given does. */
    get signal(): AbortSignal;
    get duplex(): 'half';
    /** A copy with a body of its own. A TypeError once the body is being read. */
    clone(): Request;
}

export type RequestCache = (typeof CACHE_MODES)[number];

export interface RequestContext<Data = unknown> {
    server: Server<Data>;
    /** The client's IP address. */
    remoteAddress: string;
    remotePort: number;
}

export type RequestCredentials = (typeof CREDENTIALS_MODES)[number];

export type RequestInfo = Request | URL | string;

export interface RequestInit {
    /** A stream needs `duplex`. */
    body?: BodyInit | null;
    /** There is no cache; this only sets the Cache-Control and Pragma headers. */
    cache?: RequestCache;
    /** Has no effect, as no cookies are kept. */
    credentials?: RequestCredentials;
    /** Required with a stream as the body. The response can still be read while the stream is being sent. */
    duplex?: 'half';
    headers?: HeadersInit;
    /** Hashes such as `sha256-BASE64`, one of which the response's body must have. */
    integrity?: string;
    /** Has no effect on how the request is sent. */
    keepalive?: boolean;
    method?: string;
    /** There is no CORS. `'no-cors'` still restricts the method and the headers. */
    mode?: RequestMode;
    /** A hint, which has no effect. */
    priority?: 'high' | 'low' | 'auto';
    /** With `'manual'` the redirect is the response, and its status and headers can be read. */
    redirect?: RequestRedirect;
    /** A URL for the Referer header. */
    referrer?: string;
    referrerPolicy?: ReferrerPolicy;
    signal?: AbortSignal | null;
    window?: null;
    /** Extension. Default: HTTP/2 where TLS negotiates it. `'2'` also speaks it without TLS. */
    httpVersion?: '1.1' | '2';
    /** Extension. Called as the response's body arrives, while it is being read. */
    onDownloadProgress?: (progress: FetchProgress) => void;
    /** Extension. Called as the request's body is sent. */
    onUploadProgress?: (progress: FetchProgress) => void;
    /** Extension. An http, https, socks4, socks4a, socks5 or socks5h URL; `null` for none. Default: the environment's. */
    proxy?: string | null;
    /** Extension. How many milliseconds the server may stay silent; 0 for ever. Default: the host's limit. */
    stallTimeout?: number;
    /** Extension. */
    tls?: FetchTlsOptions;
    /** Extension. The path of a socket to connect to, in place of the URL's host. */
    unixSocket?: string;
}

export type RequestMode = (typeof MODES)[number];

export type RequestRedirect = (typeof REDIRECT_MODES)[number];

export interface Response extends BodyMembers {
}
/** What `fetch()` receives. */
export declare class Response {
    constructor(body?: BodyInit | null, init?: ResponseInit);
    /** A response that stands for a network error. */
    static error(): Response;
    /** `url` must be absolute. */
    static redirect(url: string | URL, status?: number): Response;
    /** A response whose body is `data` as JSON. */
    static json(data: unknown, init?: ResponseInit | undefined): Response;
    /** `'basic'` for a response that was fetched. */
    get type(): ResponseType;
    /** After any redirects, and without a fragment. */
    get url(): string;
    get redirected(): boolean;
    get status(): number;
    /** Whether the status is 200 to 299. */
    get ok(): boolean;
    /** Empty over HTTP/2. */
    get statusText(): string;
    get headers(): Headers;
    /** Extension. The headers as they were received: in their order and case, and not combined. */
    get rawHeaders(): [name: string, value: string][];
    /** A copy with a body of its own. What only one of the two has read is held for the other. */
    clone(): Response;
}

export interface ResponseInit {
    headers?: HeadersInit;
    /** From 200 to 599. Default: 200. */
    status?: number;
    statusText?: string;
}

export type ResponseType = 'basic' | 'cors' | 'default' | 'error' | 'opaque' | 'opaqueredirect';

export type RouteOptions = Pick<RequestInit, 'httpVersion' | 'proxy' | 'stallTimeout' | 'tls' | 'unixSocket'>;

export type Row = Record<string, Value>;

export interface ServeOptions<Data = unknown> {
    /** Connections that the system keeps waiting to be accepted. Default: 4,096. */
    backlog?: number;
    fetch: FetchHandler<Data>;
    /** Another name for `listenIp`. */
    hostname?: string;
    /** Milliseconds that a client may keep the server waiting; 0 for ever. Default: 60,000. */
    idleTimeout?: number;
    /** Keeps a server on `'::'` from accepting IPv4. */
    ipv6Only?: boolean;
    /** An IP address. Default: `'127.0.0.1'`, which other machines cannot reach. `'::'` is every address. */
    listenIp?: string;
    /** Bytes in a request's body that is read whole, not streamed. Past it the answer is 413. Default: 128 MiB. */
    maxBodySize?: number;
    /** Bytes in a request's first line and headers. Past it the answer is 431. Default: 64 KiB. */
    maxHeaderSize?: number;
    /** Gives the response to what `fetch` has thrown. Without one, the error is logged and the answer is 500. */
    onError?(error: unknown): Response | undefined | Promise<Response | undefined>;
    /** Called once the server listens, just after `tjs.serve()` has returned. */
    onListen?(address: {
        hostname: string;
        port: number;
    }): void;
    /** Default: 0, for any free one. */
    port?: number;
    /** Closes the server, as `close()` does. */
    signal?: AbortSignal;
    websocket?: WebSocketHandlers<Data>;
}

/** It keeps the event loop alive until it is closed. */
export interface Server<Data = unknown> {
    /** The port that it listens on. */
    readonly port: number;
    /**
     * Accepts a WebSocket handshake, and hands the connection to the `websocket` handlers. False when the request is no
     * such handshake, or its client has left.
     */
    upgrade(request: Request, options?: UpgradeOptions<Data>): boolean;
    /**
     * Stops listening, and closes WebSockets with 1001. Responses that are under way get `timeout` milliseconds
     * (default: 1,000) before their connections are cut. Resolves once every connection has ended.
     */
    close(options?: {
        timeout?: number;
    }): Promise<void>;
}

/** The server's end of a WebSocket. Messages that are sent once closing has begun are dropped. */
export interface ServerWebSocket<Data = unknown> {
    /** What `server.upgrade()` was given. */
    data: Data;
    /** The subprotocol, or empty. */
    readonly protocol: string;
    /** The bytes of messages that have not been handed to the system. Wait for `drain` while this is large. */
    readonly bufferedAmount: number;
    sendText(text: string): void;
    sendBinary(bytes: BufferSource): void;
    /** Closes after the messages that are queued. `code` is 1000 by default; `reason` is at most 123 bytes. */
    close(code?: number, reason?: string): void;
}

export interface SocketBufferOptions {
    /** What to ask of the system, in bytes. */
    receiveBufferSize?: number;
    sendBufferSize?: number;
}

export type SocketDnsQueryType = 'ipv4' | 'ipv6';

/** The fields of stat(2). */
export declare class StatResult extends FileType {
    readonly dev: number;
    /** The type and the permission bits. */
    readonly mode: number;
    readonly nlink: number;
    readonly uid: number;
    readonly gid: number;
    readonly rdev: number;
    readonly ino: number;
    /** In bytes. */
    readonly size: number;
    readonly blksize: number;
    readonly blocks: number;
    readonly flags: number;
    /** When it was last read. */
    readonly atim: Date;
    /** When its contents last changed. */
    readonly mtim: Date;
    /** When its contents or metadata last changed. */
    readonly ctim: Date;
    /** When it was made, where the file system records that. */
    readonly birthtim: Date;
}

/** A compiled statement, from `Database.prepare()`. */
export declare class Statement<Result = Row> {
    #private;
    /** Runs it, and drops its rows. Parameters come one by one, in an array, or by name in an object. */
    run(...parameters: StatementParameters): void;
    /** Runs it, and returns an object for each row. */
    all(...parameters: StatementParameters): Result[];
    /** Frees it now, rather than when it is collected. Finalizing twice is harmless. */
    finalize(): void;
    [Symbol.dispose](): void;
    /** Its SQL. */
    toString(): string;
}

export type StatementParameters = Parameter[] | [readonly Parameter[]] | [Readonly<Record<string, Parameter>>];

/** Standard input. Nothing is read ahead, so an idle stream does not keep the run alive. */
export declare class StdioInputStream extends ReadableStream<Uint8Array> {
    get type(): StdioType;
    get isTerminal(): boolean;
    /** In raw mode a terminal passes on each key at once, with no echo. It is restored when the runtime is freed. */
    setRawMode(enable: boolean): void;
    /** Reads into `buffer`, and returns the count of bytes, or null at the end. The stream must not be locked. */
    read(buffer: ArrayBufferView): Promise<number | null>;
}

/** Standard output or standard error. Text is written as UTF-8. Closing the stream leaves the descriptor open. */
export declare class StdioOutputStream extends WritableStream<Output> {
    #private;
    get type(): StdioType;
    get isTerminal(): boolean;
    /** A terminal's columns; otherwise 0. */
    get width(): number;
    /** A terminal's rows; otherwise 0. */
    get height(): number;
    /** Writes at once, in order with `console`, and returns the count of bytes. It needs no writer. */
    write(data: Output): Promise<number>;
}

/** A stream that the host has connected to a callback, or to nothing, counts as a pipe. */
export type StdioType = 'tty' | 'pipe' | 'file';

export interface StructuredSerializeOptions {
    /** ArrayBuffers, MessagePorts and streams to move rather than copy. The originals become unusable. */
    transfer?: Iterable<object>;
}

/** The class of `crypto.subtle`. An algorithm that it lacks rejects with a `NotSupportedError`. */
export declare class SubtleCrypto {
    private constructor();
    /** With `'SHA-1'`, `'SHA-256'`, `'SHA-384'` or `'SHA-512'`. */
    digest(algorithm: AlgorithmIdentifier, data: BufferSource): Promise<ArrayBuffer>;
    /** With `'HMAC'` or `'Ed25519'`. */
    sign(algorithm: AlgorithmIdentifier, key: CryptoKey, data: BufferSource): Promise<ArrayBuffer>;
    /** With `'HMAC'` or `'Ed25519'`. */
    verify(algorithm: AlgorithmIdentifier, key: CryptoKey, signature: BufferSource, data: BufferSource): Promise<boolean>;
    /** Makes a key for `{ name: 'HMAC', hash }`, or a pair for `'Ed25519'`. */
    generateKey(algorithm: 'Ed25519' | {
        name: 'Ed25519';
    }, extractable: boolean, keyUsages: Iterable<KeyUsage>): Promise<CryptoKeyPair>;
    generateKey(algorithm: {
        name: 'HMAC';
        hash: AlgorithmIdentifier;
        length?: number;
    }, extractable: boolean, keyUsages: Iterable<KeyUsage>): Promise<CryptoKey>;
    generateKey(algorithm: AlgorithmIdentifier, extractable: boolean, keyUsages: Iterable<KeyUsage>): Promise<CryptoKey | CryptoKeyPair>;
    /** HMAC takes `'raw'` and `'jwk'`. Ed25519 takes those too, and `'spki'` and `'pkcs8'`. */
    importKey(format: KeyFormat, keyData: BufferSource | JsonWebKey, algorithm: AlgorithmIdentifier, extractable: boolean, keyUsages: Iterable<KeyUsage>): Promise<CryptoKey>;
    exportKey(format: 'jwk', key: CryptoKey): Promise<JsonWebKey>;
    exportKey(format: 'raw' | 'spki' | 'pkcs8', key: CryptoKey): Promise<ArrayBuffer>;
    /** No cipher is supported, so this rejects. */
    encrypt(algorithm: AlgorithmIdentifier, _key: CryptoKey, _data: BufferSource): Promise<ArrayBuffer>;
    /** No cipher is supported, so this rejects. */
    decrypt(algorithm: AlgorithmIdentifier, _key: CryptoKey, _data: BufferSource): Promise<ArrayBuffer>;
    /** No derivation is supported, so this rejects. */
    deriveBits(algorithm: AlgorithmIdentifier, _key: CryptoKey, _length?: number | null): Promise<ArrayBuffer>;
    /** No derivation is supported, so this rejects. */
    deriveKey(algorithm: AlgorithmIdentifier, _baseKey: CryptoKey, _derivedKeyType: AlgorithmIdentifier, _extractable: boolean, _keyUsages: Iterable<KeyUsage>): Promise<CryptoKey>;
    /** No cipher is supported, so this rejects. */
    wrapKey(_format: KeyFormat, _key: CryptoKey, _wrappingKey: CryptoKey, wrapAlgorithm: AlgorithmIdentifier): Promise<ArrayBuffer>;
    /** No cipher is supported, so this rejects. */
    unwrapKey(_format: KeyFormat, _wrappedKey: BufferSource, _unwrappingKey: CryptoKey, unwrapAlgorithm: AlgorithmIdentifier, _unwrappedKeyAlgorithm: AlgorithmIdentifier, _extractable: boolean, _keyUsages: Iterable<KeyUsage>): Promise<CryptoKey>;
}

/** Listens for TCP connections. It keeps the event loop alive while a read waits for one. */
export declare class TCPServerSocket {
    /** `localAddress` is an IP address. Throws a NotAllowedError if the host refuses it. */
    constructor(localAddress: string, options?: TCPServerSocketOptions | undefined);
    /** Rejects with a NetworkError when the port cannot be had. */
    get opened(): Promise<TCPServerSocketOpenInfo>;
    get closed(): Promise<undefined>;
    /** Stops listening. The stream must not be locked. Connections that were accepted stay open. */
    close(): Promise<undefined>;
}

export interface TCPServerSocketOpenInfo {
    /** Each read accepts one connection. */
    readable: ReadableStream<TCPSocket>;
    localAddress: string;
    localPort: number;
}

export interface TCPServerSocketOptions {
    /** How many connections may wait to be read. */
    backlog?: number;
    /** Refuses IPv4 on the address `::`. */
    ipv6Only?: boolean;
    /** Not 0. Default: any free one. */
    localPort?: number;
}

/** A TCP connection. */
export declare class TCPSocket {
    /** `remoteAddress` is an IP address or a name. Throws a NotAllowedError if the host refuses it. */
    constructor(remoteAddress: string, remotePort: number, options?: TCPSocketOptions | undefined);
    /** Rejects with a NetworkError when there is no connection to be had. */
    get opened(): Promise<TCPSocketOpenInfo>;
    /** Settles once both streams have ended, and rejects if either failed. */
    get closed(): Promise<undefined>;
    /** Cancels and aborts the streams, which must not be locked. To send all first, close the writable one. */
    close(): Promise<undefined>;
}

export interface TCPSocketOpenInfo {
    /** A byte stream. It closes when the peer ends its side. */
    readable: ReadableStream<Uint8Array>;
    /** Closing it ends only our side, so reading can go on. */
    writable: WritableStream<BufferSource>;
    remoteAddress: string;
    remotePort: number;
    localAddress: string;
    localPort: number;
}

export interface TCPSocketOptions extends SocketBufferOptions {
    /** Which addresses of a name to try. Default: all, in the system's order. */
    dnsQueryType?: SocketDnsQueryType;
    /** Turns on TCP's keep-alive, after that many milliseconds of silence; at least 1,000. */
    keepAliveDelay?: number;
    /** Turns off Nagle's algorithm. */
    noDelay?: boolean;
}

/** A stream of bytes over TLS. */
export declare class TLSSocket extends CallbackSocket<Uint8Array> {
    #private;
    constructor(host: string, port: number, options?: TLSSocketOptions | undefined);
    /** Extension. The bytes given to `send()` that have not been handed to the system. */
    get bufferedAmount(): number;
    /** Queues a copy of the bytes. It throws unless the socket is open. */
    send(data: BufferSource): void;
    /** Extension. Stops reading, which holds the peer back. */
    pause(): void;
    resume(): void;
    /** Closes once what is queued has been sent. No more messages come. */
    close(): void;
}

export interface TLSSocketOptions extends CurlSocketOptions, Pick<WebSocketOptions, 'closeTimeout' | 'connectTimeout' | 'signal'> {
}

export interface TextDecodeOptions {
    /** More bytes follow, so hold back a character that is cut short. */
    stream?: boolean;
}

/** Turns bytes into text, from UTF-8, UTF-16 or any legacy encoding of the web. */
export declare class TextDecoder {
    /** A RangeError for an unknown `label`. */
    constructor(label?: string, options?: TextDecoderOptions | undefined);
    /** The encoding's name, in lower case. */
    get encoding(): string;
    get fatal(): boolean;
    get ignoreBOM(): boolean;
    decode(input?: AllowSharedBufferSource, options?: TextDecodeOptions | undefined): string;
}

export interface TextDecoderOptions {
    /** Throw a TypeError on malformed input, rather than put U+FFFD in its place. */
    fatal?: boolean;
    /** Leave a leading byte order mark in the text. */
    ignoreBOM?: boolean;
}

/** Turns a stream of bytes into a stream of text. */
export declare class TextDecoderStream {
    /** A RangeError for an unknown `label`. */
    constructor(label?: string, options?: TextDecoderOptions | undefined);
    /** The encoding's name, in lower case. */
    get encoding(): string;
    get fatal(): boolean;
    get ignoreBOM(): boolean;
    get readable(): ReadableStream<string>;
    get writable(): WritableStream<AllowSharedBufferSource>;
}

/** Turns text into UTF-8. A lone surrogate becomes U+FFFD. */
export declare class TextEncoder {
    constructor();
    get encoding(): 'utf-8';
    encode(input?: string): Uint8Array<ArrayBuffer>;
    /** Writes as many whole characters as fit. */
    encodeInto(source: string, destination: Uint8Array): TextEncoderEncodeIntoResult;
}

export interface TextEncoderEncodeIntoResult {
    /** UTF-16 code units. */
    read: number;
    /** Bytes. */
    written: number;
}

/** Turns a stream of text into a stream of UTF-8. A surrogate pair may be split between chunks. */
export declare class TextEncoderStream {
    constructor();
    get encoding(): 'utf-8';
    get readable(): ReadableStream<Uint8Array>;
    get writable(): WritableStream<string>;
}

export interface Tjs {
    /** The command line, as the host gave it. In the `tjs` command it starts with the program's name. */
    readonly args: readonly string[];
    /** The environment variables. Changes are seen by this runtime only. */
    readonly env: Record<string, string | undefined>;
    /** The current folder. */
    readonly cwd: string;
    /** The version of libtxiki. */
    readonly version: string;
    readonly stdin: StdioInputStream;
    readonly stdout: StdioOutputStream;
    readonly stderr: StdioOutputStream;
    /** Ends the run at once, and hands `code` (default: 0) to the host. No `catch` or `finally` runs. */
    exit(code?: number): never;
    /** Reads a whole regular file. */
    readFile(path: Path, options?: ReadFileOptions): Promise<Uint8Array<ArrayBuffer>>;
    /** Makes or replaces a file. Text is written as UTF-8. */
    writeFile(path: Path, data: string | ArrayBufferView | ArrayBuffer, options?: WriteFileOptions): Promise<void>;
    /** Describes a file, following symbolic links. */
    stat(path: Path): Promise<StatResult>;
    /** Lists a folder, for `for await`. */
    readDir(path: Path): Promise<DirHandle>;
    /** Makes a folder. With `recursive` it makes missing parents too, and accepts a folder that exists. */
    makeDir(path: Path, options?: {
        mode?: number;
        recursive?: boolean;
    }): Promise<void>;
    /** Makes a private folder, named as `template` with random characters for its final `XXXXXX`. Returns its path. */
    makeTempDir(template: Path): Promise<string>;
    /** Moves a file or a folder, replacing a file at `newPath`. */
    rename(path: Path, newPath: Path): Promise<void>;
    /** Removes a file, or a folder with all in it, as `rm -rf` does. It can retry when the folder is busy or refills. */
    remove(path: Path, options?: RemoveOptions): Promise<void>;
    /** Starts an HTTP/1.1 and WebSocket server, on the loopback address unless told otherwise. */
    serve<Data = unknown>(options: FetchHandler<Data> | ServeOptions<Data>): Server<Data>;
}

/** A function that runs inside a transaction. Its members differ in when they take their locks. */
export type Transaction<Body> = Body & {
    deferred: Body;
    immediate: Body;
    exclusive: Body;
};

/** A writable and a readable stream, with a transformation between them. */
export declare const TransformStream: typeof web_streams_polyfill.TransformStream;
export type TransformStream<Input = unknown, Output = unknown> = web_streams_polyfill.TransformStream<Input, Output>;

/** What a transformer passes its output to. */
export declare const TransformStreamDefaultController: typeof web_streams_polyfill.TransformStreamDefaultController;
export type TransformStreamDefaultController<Output = unknown> = web_streams_polyfill.TransformStreamDefaultController<Output>;

/** A class is made for each connection, with the proxy's URL and `HOST:PORT` after it. */
export type Transport = 'wisp' | 'wsproxy' | (new (url: string) => TransportSocket);

/** The part of WebSocket that a transport needs. Its `on...` members are set for it to call. */
export interface TransportSocket {
    send(data: ArrayBuffer): void;
    close(): void;
    /** Set to `'arraybuffer'`. */
    binaryType?: string;
    /** 1 straight after construction stands for the call of `onopen`. */
    readonly readyState?: number;
    /** Nothing is sent while this is high. */
    readonly bufferedAmount?: number;
    /** Extension. Called when messages come faster than they are read, and when there is room again. */
    pause?(): void;
    resume?(): void;
}

/** The standard WebSocket, through the tunnel if one is set. */
export declare class TunnelledWebSocket extends WebSocket {
    constructor(url: string | URL, protocols?: Iterable<string> | string | undefined, options?: CurlWebSocketOptions | undefined);
}

/** It has an address and a port exactly when the socket is bound. */
export interface UDPMessage<Data = BufferSource> {
    data: Data;
    dnsQueryType?: SocketDnsQueryType;
    remoteAddress?: string;
    remotePort?: number;
}

/** Sends and receives datagrams. It keeps the event loop alive while a read waits for one. */
export declare class UDPSocket {
    /** Throws a NotAllowedError if the host refuses the address. */
    constructor(options?: UDPSocketOptions | undefined);
    /** Rejects with a NetworkError when the name or the port cannot be had. */
    get opened(): Promise<UDPSocketOpenInfo>;
    /** Settles once both streams have ended, and rejects if either failed. */
    get closed(): Promise<undefined>;
    /** Cancels and aborts the streams, which must not be locked. */
    close(): Promise<undefined>;
}

export interface UDPSocketOpenInfo {
    readable: ReadableStream<UDPMessage<Uint8Array>>;
    writable: WritableStream<UDPMessage>;
    /** Of a connected socket. */
    remoteAddress?: string;
    remotePort?: number;
    localAddress: string;
    localPort: number;
}

/** With `remoteAddress` and `remotePort` the socket is connected to one peer; with `localAddress` it is bound. */
export interface UDPSocketOptions extends SocketBufferOptions {
    dnsQueryType?: SocketDnsQueryType;
    /** Refuses IPv4 on the address `::`. */
    ipv6Only?: boolean;
    /** An IP address. */
    localAddress?: string;
    /** Not 0. Default: any free one. */
    localPort?: number;
    /** An IP address or a name. */
    remoteAddress?: string;
    remotePort?: number;
}

/** A parsed URL. Setting a part to a value that it cannot have changes nothing, except that `href` throws. */
export declare class URL {
    /** A TypeError if `url`, resolved against `base`, is not a valid URL. */
    constructor(url: string | URL, base?: string | URL);
    /** As the constructor, but gives null where that throws. */
    static parse(url: string | URL, base?: string | URL | undefined): URL | null;
    static canParse(url: string | URL, base?: string | URL | undefined): boolean;
    /** The whole URL. */
    get href(): string;
    set href(value: string);
    /** The scheme, host and port, or `'null'` for a scheme without an origin. */
    get origin(): string;
    /** The scheme, with its `:`. */
    get protocol(): string;
    set protocol(value: string);
    get username(): string;
    set username(value: string);
    get password(): string;
    set password(value: string);
    /** The host name, and the port unless that is the default. */
    get host(): string;
    set host(value: string);
    get hostname(): string;
    set hostname(value: string);
    /** Empty for the scheme's default port. */
    get port(): string;
    set port(value: string);
    get pathname(): string;
    set pathname(value: string);
    /** The query with its `?`, or empty. */
    get search(): string;
    set search(value: string);
    /** The fragment with its `#`, or empty. */
    get hash(): string;
    set hash(value: string);
    /** The query as names and values. Changing them changes the URL. */
    get searchParams(): URLSearchParams;
    toJSON(): string;
    toString(): string;
}

/** The names and values of a query string, in order. A name may occur more than once. */
export declare class URLSearchParams {
    [Symbol.iterator]: () => IterableIterator<[string, string]>;
    constructor(init?: URLSearchParamsInit);
    get size(): number;
    append(name: string, value: string): void;
    /** Removes every pair of that name, or only those that also have `value`. */
    delete(name: string, value?: string | undefined): void;
    /** The first value of that name. */
    get(name: string): string | null;
    getAll(name: string): string[];
    has(name: string, value?: string | undefined): boolean;
    /** Replaces the first value of that name and removes the others, or else appends. */
    set(name: string, value: string): void;
    /** Sorts by name. The values of one name keep their order. */
    sort(): void;
    entries(): IterableIterator<[string, string]>;
    keys(): IterableIterator<string>;
    values(): IterableIterator<string>;
    forEach(callback: (value: string, name: string, params: URLSearchParams) => void, thisArg?: unknown): void;
    /** The query string, without a `?`. */
    toString(): string;
}

export type URLSearchParamsInit = string | Iterable<readonly string[]> | Record<string, string>;

export interface UpgradeOptions<Data = unknown> {
    /** Becomes the socket's `data`. */
    data?: Data;
    /** More headers for the response. Sec-WebSocket-Protocol chooses the subprotocol; the default is the first offered. */
    headers?: HeadersInit;
}

/** An integer is a bigint only where a number could not hold it. */
export type Value = null | number | bigint | string | Uint8Array;

/** A WebSocket client. It keeps the event loop alive until it has closed. */
export declare class WebSocket extends EventTarget {
    static readonly CONNECTING: 0;
    static readonly OPEN: 1;
    static readonly CLOSING: 2;
    static readonly CLOSED: 3;
    readonly CONNECTING: 0;
    readonly OPEN: 1;
    readonly CLOSING: 2;
    readonly CLOSED: 3;
    onopen: EventHandler;
    /** Its `data` is a string, or what `binaryType` says. */
    onmessage: EventHandler<MessageEvent<string | Blob | ArrayBuffer>>;
    /** Its `message` names the cause. A `close` event follows. */
    onerror: EventHandler<ErrorEvent>;
    onclose: EventHandler<CloseEvent>;
    /** Extension: options may stand in place of the subprotocols, or after them. */
    constructor(url: string | URL, protocols?: string | Iterable<string> | WebSocketOptions | undefined, options?: WebSocketOptions | undefined);
    get url(): string;
    get readyState(): number;
    /** The bytes given to `send()` that have not been handed to the system. */
    get bufferedAmount(): number;
    /** Always empty: none is offered. */
    get extensions(): string;
    /** The subprotocol that the server chose. */
    get protocol(): string;
    get binaryType(): BinaryType;
    set binaryType(value: BinaryType);
    /** Queues a message. Once closing has begun, it only adds to `bufferedAmount`. */
    send(data: string | BufferSource | Blob): void;
    /** Closes after the messages that are queued. `code` is 1000, or 3000 to 4999; `reason` is at most 123 bytes. */
    close(code?: number | undefined, reason?: string | undefined): void;
}

export interface WebSocketCloseInfo {
    /** 1000, or 3000 to 4999. */
    closeCode?: number;
    /** At most 123 bytes of UTF-8. */
    reason?: string;
}

/** Why a `WebSocketStream` failed. Cancel or abort one of its streams with this to choose the closing code. */
export declare class WebSocketError extends DOMException {
    constructor(message?: string, init?: WebSocketCloseInfo | undefined);
    get closeCode(): number | null;
    get reason(): string;
}

/** What a handler throws or rejects with is logged, and closes that socket with 1011. */
export interface WebSocketHandlers<Data = unknown> extends WebSocketLimitOptions {
    open?(socket: ServerWebSocket<Data>): unknown;
    message?(socket: ServerWebSocket<Data>, message: string | Uint8Array<ArrayBuffer>): unknown;
    /** All that was sent has been handed to the system. */
    drain?(socket: ServerWebSocket<Data>): unknown;
    /** Says why the connection failed, just before `close`. */
    error?(socket: ServerWebSocket<Data>, error: Error): unknown;
    /** `code` is 1005 when the client gave none, and 1006 when the connection was cut. */
    close?(socket: ServerWebSocket<Data>, code: number, reason: string): unknown;
}

export interface WebSocketLimitOptions {
    /** Milliseconds that the closing handshake may stall before the connection is cut. Default: 10,000. */
    closeTimeout?: number;
    /** Bytes in a message that is received. A larger one closes the connection with 1009. Default: 64 MiB. */
    maxMessageSize?: number;
}

export interface WebSocketOpenInfo {
    /** While a message waits here, no more is read from the server. */
    readable: ReadableStream<string | Uint8Array>;
    /** A write waits while the server is behind. */
    writable: WritableStream<string | BufferSource>;
    extensions: string;
    protocol: string;
}

export interface WebSocketOptions extends WebSocketLimitOptions {
    /** Milliseconds for connecting and the handshake. Default: the host's limit for connecting. */
    connectTimeout?: number;
    /** Who reads and writes the frames. Default: for `wss:`, libcurl if it is 8.16 or later and has WebSockets. */
    frames?: 'auto' | 'builtin' | 'curl';
    /** More headers for the handshake, such as Authorization, Cookie or Origin. */
    headers?: HeadersInit;
    /** The subprotocols to offer, one of which the server must choose. */
    protocols?: Iterable<string> | string;
    /** As for `fetch()`. */
    proxy?: string | null;
    /** Gives up the handshake. It has no effect once the connection is open. */
    signal?: AbortSignal;
    /** As for `fetch()`. */
    tls?: FetchTlsOptions;
    unixSocket?: string;
}

/** A WebSocket client as a pair of streams, with back-pressure both ways. */
export declare class WebSocketStream {
    constructor(url: string | URL, options?: WebSocketStreamOptions | undefined);
    get url(): string;
    /** Rejects with a `WebSocketError` when there is no connection to be had. */
    get opened(): Promise<WebSocketOpenInfo>;
    /** Rejects with a `WebSocketError` unless the closing handshake was completed. */
    get closed(): Promise<Required<WebSocketCloseInfo>>;
    close(closeInfo?: WebSocketCloseInfo | undefined): void;
}

export interface WebSocketStreamOptions extends WebSocketOptions {
    protocols?: Iterable<string>;
}

/** A destination for chunks, with back-pressure. */
export declare const WritableStream: typeof web_streams_polyfill.WritableStream;
export type WritableStream<Chunk = unknown> = web_streams_polyfill.WritableStream<Chunk>;

/** What a sink fails its stream through. */
export declare const WritableStreamDefaultController: typeof web_streams_polyfill.WritableStreamDefaultController;
export type WritableStreamDefaultController<Chunk = unknown> = web_streams_polyfill.WritableStreamDefaultController<Chunk>;

/** Writes to a stream chunk by chunk. */
export declare const WritableStreamDefaultWriter: typeof web_streams_polyfill.WritableStreamDefaultWriter;
export type WritableStreamDefaultWriter<Chunk = unknown> = web_streams_polyfill.WritableStreamDefaultWriter<Chunk>;

export interface WriteFileOptions {
    /** Adds to the end of the file, rather than replace its content. */
    append?: boolean;
    /** `false` makes a missing file an error. */
    create?: boolean;
    /** Makes an existing file an error. */
    createNew?: boolean;
    /** Waits until the data is on the disk. */
    flush?: boolean;
    /** For a new file. Default: 0o666. */
    mode?: number;
    /** If it has aborted, the file is left alone. A write that has begun is finished. */
    signal?: AbortSignal;
}

/** An HTTP request that reports through events. It is always asynchronous, and can be opened again. */
export declare class XMLHttpRequest extends XMLHttpRequestEventTarget {
    static readonly UNSENT: 0;
    static readonly OPENED: 1;
    static readonly HEADERS_RECEIVED: 2;
    static readonly LOADING: 3;
    static readonly DONE: 4;
    readonly UNSENT: 0;
    readonly OPENED: 1;
    readonly HEADERS_RECEIVED: 2;
    readonly LOADING: 3;
    readonly DONE: 4;
    onreadystatechange: EventHandler;
    constructor();
    get readyState(): number;
    /** Sets up a request, and drops any that is under way. `url` is absolute. Credentials are sent as Basic. */
    open(method: string, url: string | URL, ...rest: [async?: true, username?: string | null, password?: string | null]): void;
    /** Between `open()` and `send()`. A second value for a name is added to the first. */
    setRequestHeader(name: string, value: string): void;
    /** Milliseconds from `send()` to the end of the response; 0 for no limit. */
    get timeout(): number;
    set timeout(value: number);
    /** Has no effect, as there is no CORS and no cookies are kept. */
    get withCredentials(): boolean;
    set withCredentials(value: boolean);
    /** Add its listeners before `send()`. */
    get upload(): XMLHttpRequestUpload;
    /** GET and HEAD ignore the body. */
    send(body?: XMLHttpRequestBodyInit | null): void;
    abort(): void;
    /** After any redirects, and without a fragment. */
    get responseURL(): string;
    /** 0 before the headers, and after a failure. */
    get status(): number;
    get statusText(): string;
    getResponseHeader(name: string): string | null;
    /** A `name: value` line for each header, ending in CRLF. */
    getAllResponseHeaders(): string;
    /** Replaces the response's Content-Type for decoding its text and as the type of its Blob. */
    overrideMimeType(mime: string): void;
    /** What `response` will be. `'document'` is ignored. */
    get responseType(): XMLHttpRequestResponseType;
    set responseType(value: XMLHttpRequestResponseType);
    /** The text so far; or for another `responseType`, null until the whole body is in. */
    get response(): unknown;
    /** The text so far. */
    get responseText(): string;
    /** Always null, as there is no DOM. */
    get responseXML(): null;
}

export type XMLHttpRequestBodyInit = string | BufferSource | Blob | FormData | URLSearchParams;

/** The progress events of an XMLHttpRequest, and of its upload. */
export declare class XMLHttpRequestEventTarget extends EventTarget {
    onloadstart: EventHandler<ProgressEvent>;
    onprogress: EventHandler<ProgressEvent>;
    onabort: EventHandler<ProgressEvent>;
    onerror: EventHandler<ProgressEvent>;
    onload: EventHandler<ProgressEvent>;
    ontimeout: EventHandler<ProgressEvent>;
    onloadend: EventHandler<ProgressEvent>;
    protected constructor();
}

export type XMLHttpRequestResponseType = '' | 'arraybuffer' | 'blob' | 'document' | 'json' | 'text';

/** Tells how far an XMLHttpRequest's body has been sent. */
export declare class XMLHttpRequestUpload extends XMLHttpRequestEventTarget {
    private constructor();
}

/**
 * Listens on the global object. A listener for `error` or `unhandledrejection` that calls `preventDefault()` keeps
 * the error from reaching the host.
 */
export declare const addEventListener: <Type extends string>(type: Type, callback: GlobalEventListener<Type>, options?: AddEventListenerOptions | boolean) => void;

export declare const assert: Assert;

/** Decodes Base64 to a string with one character for each byte. White space and missing padding are fine. */
export declare function atob(data: string): string;

export declare const basename: PathApi['basename'];

/** Encodes a string of bytes, one for each character, as Base64. */
export declare function btoa(data: string): string;

/**
 * Cancels a timer. An unknown id does nothing.
 */
export declare function clearInterval(id?: number | undefined): void;

/**
 * Cancels a timer. An unknown id does nothing.
 */
export declare function clearTimeout(id?: number | undefined): void;

/**
 * Writes to the host's log.
 */
export declare const console: Console;

/** Secure random values, and cryptography in `subtle`. */
export declare const crypto: Crypto;

export declare const delimiter: PathApi['delimiter'];

export declare const dirname: PathApi['dirname'];

/** Dispatches an event on the global object, and returns false if a listener canceled it. */
export declare const dispatchEvent: (event: Event) => boolean;

/** `fn` does not throw. An error that does not fit `expected` is passed on as it is. */
export declare function doesNotThrow(fn: () => unknown, expected?: ErrorMatcher | string, description?: string): void;

/** Deep equality: the same prototypes, enumerable properties and contents. NaN equals NaN, and 0 equals -0. */
export declare function equal(actual: unknown, expected: unknown, description?: string): void;

export declare const extname: PathApi['extname'];

/** Always fails. */
export declare function fail(description?: string): never;

/**
 * Makes an HTTP request, and resolves once the response's headers are in, whatever its status. A failure is a TypeError
 * whose `cause` has libcurl's `code` and `message`; an abort rejects with the signal's reason.
 */
export declare function fetch(input: RequestInfo, init?: RequestInit | undefined): Promise<Response>;

export declare const format: PathApi['format'];

/** The same value, as `Object.is` decides. */
export declare function is(actual: unknown, expected: unknown, description?: string): void;

export declare const isAbsolute: PathApi['isAbsolute'];

/** The opposite of `is`. */
export declare function isNot(actual: unknown, expected: unknown, description?: string): void;

export declare const join: PathApi['join'];

export declare const libcurl: Libcurl;

export declare const matchesGlob: PathApi['matchesGlob'];

/** Tells which runtime this is. */
export declare const navigator: Navigator;

export declare const normalize: PathApi['normalize'];

/** The opposite of `equal`. */
export declare function notEqual(actual: unknown, expected: unknown, description?: string): void;

/** A falsy value. */
export declare function notOk(actual: unknown, description?: string): void;

/** A truthy value. */
export declare function ok(actual: unknown, description?: string): void;

/** Sees each uncaught error, and keeps it from reaching the host by returning true. */
export declare const onerror: OnErrorEventHandler;

/** Sees each unhandled rejection, and keeps it from reaching the host with `preventDefault()`. */
export declare const onunhandledrejection: EventHandler<PromiseRejectionEvent>;

export declare const parse: PathApi['parse'];

/** A precise clock, and named marks and measures on it. */
export declare const performance: Performance;

/** For paths such as `/home/user/notes.txt`. */
export declare const posix: PathApi;

export declare const relative: PathApi['relative'];

/** Removes a listener from the global object. */
export declare const removeEventListener: <Type extends string>(type: Type, callback: GlobalEventListener<Type>, options?: EventListenerOptions | boolean) => void;

/** Treats `error` as an uncaught error, without ending the code that is running. */
export declare function reportError(error: unknown): void;

export declare const resolve: PathApi['resolve'];

/** The global object. */
export declare const self: typeof globalThis;

export declare const sep: PathApi['sep'];

/**
 * Calls `handler` with `args` every `timeout` milliseconds, and returns an id for `clearInterval`.
 */
export declare function setInterval<Args extends unknown[]>(handler: ((...args: Args) => unknown) | string, timeout?: number, ...args: Args): number;

/**
 * Calls `handler` with `args` once, after at least `timeout` milliseconds, and returns an id for `clearTimeout`.
 */
export declare function setTimeout<Args extends unknown[]>(handler: ((...args: Args) => unknown) | string, timeout?: number, ...args: Args): number;

/**
 * A deep copy that keeps cycles, collections, buffers, dates, errors and Blobs, but not prototypes. A function, a
 * symbol or another value that cannot be copied is a `DataCloneError`.
 */
export declare function structuredClone<Value>(value: Value, options?: StructuredSerializeOptions | undefined): Value;

/** `fn` throws, and its error fits `expected`. A string in place of `expected` is the description. */
export declare function throws(fn: () => unknown, expected?: ErrorMatcher | string, description?: string): void;

/** The process, its standard streams and its files, as far as the host allows. */
export declare const tjs: Tjs;

export declare const toNamespacedPath: PathApi['toNamespacedPath'];

/** For paths such as `C:\Users\user\notes.txt` and `\\server\share\notes.txt`. */
export declare const win32: PathApi;

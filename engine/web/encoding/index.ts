/** The Encoding Standard, without its streams. For UTF-8 alone, native/encoding.idl.ts is all that a unit needs. */
import { Decoder, decodeUtf8, encodeUtf8, encodeUtf8Into } from '../../native/encoding.idl.ts';
import {
  type AllowSharedBufferSource,
  createSlot,
  defineInterface,
  requireArguments,
  toBytes,
  toDictionary,
  toDOMString,
  wrongType,
} from '../webidl/index.ts';
import { findEncoding } from './labels.ts';

export { findEncoding };

export interface TextDecoderOptions {
  /** Throw a TypeError on malformed input, rather than put U+FFFD in its place. */
  fatal?: boolean;
  /** Leave a leading byte order mark in the text. */
  ignoreBOM?: boolean;
}

export interface TextDecodeOptions {
  /** More bytes follow, so hold back a character that is cut short. */
  stream?: boolean;
}

export interface TextEncoderEncodeIntoResult {
  /** UTF-16 code units. */
  read: number;
  /** Bytes. */
  written: number;
}

/** What TextDecoder and TextDecoderStream share. */
export interface DecoderState {
  encoding: string;
  fatal: boolean;
  ignoreBOM: boolean;
  /** For UTF-8, made only when the plain function will not do. */
  decoder: Decoder | undefined;
  hasBegun: boolean;
}

const NO_BYTES = new Uint8Array(0);

export function createDecoderState(label: unknown, options: unknown, interfaceName: string): DecoderState {
  const text = toDOMString(label, `${interfaceName}(): label`);
  const init = toDictionary(options, `${interfaceName}(): options`);
  const fatal = !!init.fatal;
  const ignoreBOM = !!init.ignoreBOM;
  const encoding = findEncoding(text);
  if (!encoding || encoding === 'replacement') {
    throw new RangeError(`${interfaceName}(): '${text}' is not the label of an encoding that can be decoded`);
  }
  const decoder = encoding === 'utf-8' && !fatal ? undefined : new Decoder(encoding, fatal);
  return { encoding, fatal, ignoreBOM, decoder, hasBegun: false };
}

export function decodeChunk(state: DecoderState, bytes: Uint8Array, isLast: boolean, operation: string): string {
  if (!state.decoder && isLast) return decodeUtf8(bytes, !state.ignoreBOM);
  state.decoder ??= new Decoder(state.encoding, state.fatal);
  const text = state.decoder.decode(bytes, isLast);
  const dropsBom = !state.hasBegun && !state.ignoreBOM && state.encoding.startsWith('utf-');
  state.hasBegun = !isLast && (state.hasBegun || !!text);
  if (text === null) throw new TypeError(`${operation}: the data is not valid ${state.encoding}`);
  return dropsBom && text[0] === '\ufeff' ? text.slice(1) : text;
}

export function sniffBom(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  return bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : undefined;
}

/** The standard's "decode": a byte order mark overrides `fallback`, which is a result of `findEncoding`. */
export function decodeText(bytes: Uint8Array, fallback: string): string {
  const encoding = sniffBom(bytes) ?? fallback;
  if (encoding === 'replacement') return bytes.length > 0 ? '\ufffd' : '';
  return decodeChunk(createDecoderState(encoding, undefined, 'TextDecoder'), bytes, true, 'TextDecoder.decode()');
}

const decoderSlot = createSlot<DecoderState>('TextDecoder');

/** Turns bytes into text, from UTF-8, UTF-16 or any legacy encoding of the web. @global */
export class TextDecoder {
  /** A RangeError for an unknown `label`. */
  constructor(label = 'utf-8', options: TextDecoderOptions | undefined = undefined) {
    decoderSlot.set(this, createDecoderState(label, options, 'TextDecoder'));
  }

  /** The encoding's name, in lower case. */
  get encoding(): string {
    return decoderSlot.get(this, 'encoding').encoding;
  }

  get fatal(): boolean {
    return decoderSlot.get(this, 'fatal').fatal;
  }

  get ignoreBOM(): boolean {
    return decoderSlot.get(this, 'ignoreBOM').ignoreBOM;
  }

  decode(input: AllowSharedBufferSource = NO_BYTES, options: TextDecodeOptions | undefined = undefined): string {
    const state = decoderSlot.get(this, 'decode');
    const bytes = toBytes(input, 'TextDecoder.decode(): input', true);
    const isLast = !toDictionary(options, 'TextDecoder.decode(): options').stream;
    // Reading the options may have detached the input.
    return decodeChunk(state, bytes.length > 0 ? bytes : NO_BYTES, isLast, 'TextDecoder.decode()');
  }
}
defineInterface(TextDecoder);

const encoderSlot = createSlot<{ encoding: 'utf-8' }>('TextEncoder');

/** Turns text into UTF-8. A lone surrogate becomes U+FFFD. @global */
export class TextEncoder {
  constructor() {
    encoderSlot.set(this, { encoding: 'utf-8' });
  }

  get encoding(): 'utf-8' {
    return encoderSlot.get(this, 'encoding').encoding;
  }

  encode(input = ''): Uint8Array<ArrayBuffer> {
    encoderSlot.get(this, 'encode');
    return encodeUtf8(toDOMString(input, 'TextEncoder.encode(): input')) as Uint8Array<ArrayBuffer>;
  }

  /** Writes as many whole characters as fit. */
  encodeInto(source: string, destination: Uint8Array): TextEncoderEncodeIntoResult {
    encoderSlot.get(this, 'encodeInto');
    requireArguments(arguments.length, 2, 'TextEncoder.encodeInto()');
    const text = toDOMString(source, 'TextEncoder.encodeInto(): source');
    const place = 'TextEncoder.encodeInto(): destination';
    if (!(destination instanceof Uint8Array)) throw wrongType(place, 'a Uint8Array', destination);
    const bytes = toBytes(destination, place, true);
    // Every code unit takes a byte at least, so the rest of a long text need not be converted.
    return encodeUtf8Into(text.slice(0, bytes.length + 1), bytes);
  }
}
defineInterface(TextEncoder);

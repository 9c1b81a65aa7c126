import { encodeUtf8 } from '../native/encoding.idl.ts';
import { createDecoderState, type DecoderState, decodeChunk, type TextDecoderOptions } from './encoding/index.ts';
import { Pacer } from './pacer.ts';
import { type ReadableStream, TransformStream, type WritableStream } from './streams.ts';
import { type AllowSharedBufferSource, createSlot, defineInterface, toBytes, toDOMString } from './webidl/index.ts';

const decoderSlot = createSlot<DecoderState & { transform: TransformStream<AllowSharedBufferSource, string> }>(
  'TextDecoderStream',
);

/** Turns a stream of bytes into a stream of text. @global */
export class TextDecoderStream {
  /** A RangeError for an unknown `label`. */
  constructor(label = 'utf-8', options: TextDecoderOptions | undefined = undefined) {
    const state = createDecoderState(label, options, 'TextDecoderStream');
    const pacer = new Pacer();
    const transform = new TransformStream<AllowSharedBufferSource, string>({
      transform(chunk, controller): Promise<void> | undefined {
        const text = decodeChunk(state, toBytes(chunk, 'TextDecoderStream: chunk', true), false, 'TextDecoderStream');
        if (text) controller.enqueue(text);
        return pacer.isDue(text.length) ? pacer.pause() : undefined;
      },
      flush(controller): void {
        const text = decodeChunk(state, new Uint8Array(0), true, 'TextDecoderStream');
        if (text) controller.enqueue(text);
      },
    });
    decoderSlot.set(this, Object.assign(state, { transform }));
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

  get readable(): ReadableStream<string> {
    return decoderSlot.get(this, 'readable').transform.readable;
  }

  get writable(): WritableStream<AllowSharedBufferSource> {
    return decoderSlot.get(this, 'writable').transform.writable;
  }
}
defineInterface(TextDecoderStream);

const encoderSlot = createSlot<TransformStream<string, Uint8Array>>('TextEncoderStream');

function endsInHighSurrogate(text: string): boolean {
  return (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
}

/** Turns a stream of text into a stream of UTF-8. A surrogate pair may be split between chunks. @global */
export class TextEncoderStream {
  constructor() {
    let heldSurrogate = '';
    const pacer = new Pacer();
    const transform = new TransformStream<string, Uint8Array>({
      transform(chunk, controller): Promise<void> | undefined {
        const text = heldSurrogate + toDOMString(chunk, 'TextEncoderStream: chunk');
        const end = endsInHighSurrogate(text) ? text.length - 1 : text.length;
        heldSurrogate = text.slice(end);
        if (end > 0) controller.enqueue(encodeUtf8(text.slice(0, end)));
        return pacer.isDue(end) ? pacer.pause() : undefined;
      },
      flush(controller): void {
        if (heldSurrogate) controller.enqueue(encodeUtf8(heldSurrogate));
      },
    });
    encoderSlot.set(this, transform);
  }

  get encoding(): 'utf-8' {
    encoderSlot.get(this, 'encoding');
    return 'utf-8';
  }

  get readable(): ReadableStream<Uint8Array> {
    return encoderSlot.get(this, 'readable').readable;
  }

  get writable(): WritableStream<string> {
    return encoderSlot.get(this, 'writable').writable;
  }
}
defineInterface(TextEncoderStream);

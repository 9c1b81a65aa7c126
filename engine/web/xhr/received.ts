import { decodeUtf8 } from '../../native/encoding.idl.ts';
import { createDecoderState, type DecoderState, decodeChunk, findEncoding, sniffBom } from '../encoding/index.ts';
import { extractMimeType, type MimeType, type ResponseRecord, serializeMimeType } from '../fetch/index.ts';
import { concatBytes } from '../webidl/index.ts';

export type XMLHttpRequestResponseType = '' | 'arraybuffer' | 'blob' | 'document' | 'json' | 'text';

const LONGEST_BOM = 3;
const XML_TYPE = /^(?:text|application)\/xml$|\+xml$/;
const XML_DECLARATION = /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']/;
const XML_DECLARATION_SIZE = 256;

/** A response, and as much of its body as has come. */
export class Received {
  readonly response: ResponseRecord;
  readonly #override: () => MimeType | undefined;
  size = 0;
  isComplete = false;
  /** The bytes that have not been turned into text or an object yet. */
  #chunks: Uint8Array[] = [];
  #decoder: DecoderState | undefined;
  #text = '';
  #isTextComplete = false;
  #object: { value: unknown } | undefined;

  /** The override is asked for late, as it can still be set once the headers are in. */
  constructor(response: ResponseRecord, override: () => MimeType | undefined) {
    this.response = response;
    this.#override = override;
  }

  add(chunk: Uint8Array): void {
    this.#chunks.push(chunk);
    this.size += chunk.length;
  }

  /** 0 when unknown. A compressed body's Content-Length does not count the bytes that scripts get. */
  get expectedSize(): number {
    const { head, body } = this.response;
    const length = head.get('content-length') ?? '';
    return body && !head.has('content-encoding') && /^\d+$/.test(length) ? Number(length) : 0;
  }

  #ownType(): MimeType {
    return extractMimeType(this.response.head.get('content-type')) ?? { essence: 'text/xml', parameters: new Map() };
  }

  #takeBytes(): Uint8Array {
    const chunks = this.#chunks;
    this.#chunks = [];
    return chunks.length === 1 ? chunks[0] : concatBytes(chunks);
  }

  #chooseEncoding(start: Uint8Array, responseType: XMLHttpRequestResponseType): string {
    const override = this.#override();
    const ownType = this.#ownType();
    let label = override?.parameters.get('charset') ?? ownType.parameters.get('charset');
    if (label === undefined && responseType === '' && XML_TYPE.test((override ?? ownType).essence)) {
      label = XML_DECLARATION.exec(decodeUtf8(start.subarray(0, XML_DECLARATION_SIZE), false))?.[1];
      // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
      if (findEncoding(label ?? '')?.startsWith('utf-16')) label = undefined;
    }
    return sniffBom(start) ?? findEncoding(label ?? '') ?? 'utf-8';
  }

  /** Each byte is decoded once, however often this is called while the body arrives. */
  text(responseType: XMLHttpRequestResponseType): string {
    if (this.#isTextComplete) return this.#text;
    const mayBeInBom = this.size < LONGEST_BOM && (this.#chunks[0]?.[0] ?? 0xff) >= 0xef;
    if (mayBeInBom && !this.isComplete) return '';
    const bytes = this.#takeBytes();
    this.#isTextComplete = this.isComplete;
    const encoding = this.#decoder?.encoding ?? this.#chooseEncoding(bytes, responseType);
    if (encoding === 'replacement') {
      this.#isTextComplete = true;
      this.#text = this.size > 0 ? '\ufffd' : '';
    } else {
      this.#decoder ??= createDecoderState(encoding, undefined, 'XMLHttpRequest');
      this.#text += decodeChunk(this.#decoder, bytes, this.isComplete, 'XMLHttpRequest.responseText');
    }
    return this.#text;
  }

  #convert(responseType: XMLHttpRequestResponseType): unknown {
    if (responseType === 'blob') {
      const { createBlob } = require('../blob/index.ts') as typeof import('../blob/index.ts');
      return createBlob(this.#chunks, serializeMimeType(this.#override() ?? this.#ownType()));
    }
    const bytes = this.#takeBytes();
    if (responseType === 'arraybuffer') return bytes.buffer;
    try {
      return JSON.parse(decodeUtf8(bytes, true));
    } catch {
      return null;
    }
  }

  /** The complete body as an ArrayBuffer, a Blob or JSON; the same value each time. */
  object(responseType: XMLHttpRequestResponseType): unknown {
    this.#object ??= { value: this.#convert(responseType) };
    return this.#object.value;
  }
}

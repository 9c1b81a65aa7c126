/** The methods that Request and Response share. */
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import { parseForm } from '../../native/url.idl.ts';
import type { Blob } from '../blob/index.ts';
import type { FormData } from '../form-data.ts';
import type { ReadableStream } from '../streams.ts';
import {
  Body,
  type BodySource,
  bodyOf,
  type Chunk,
  type Message,
  readDownload,
  sourceBytes,
  TAKEN,
  withoutByteOrderMark,
} from './body.ts';
import { loadBlobs, loadForms, loadMultipart } from './lazy.ts';
import { extractMimeType, serializeMimeType } from './mime.ts';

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

type Converter<Value> = (content: BodySource, message: Message) => Value;

/** Text loses its byte order mark before it gets here. */
function toText(content: BodySource): string {
  return typeof content === 'string' ? content : decodeUtf8(sourceBytes(content), true);
}

function toJson(content: BodySource): unknown {
  return JSON.parse(toText(content));
}

function toOwnBytes(content: BodySource, { body }: Message): Chunk {
  const bytes = sourceBytes(content);
  const isShared = typeof content !== 'string' && body instanceof Body && content === body.source;
  return isShared ? bytes.slice() : (bytes as Chunk);
}

function toArrayBuffer(content: BodySource, message: Message): ArrayBuffer {
  return toOwnBytes(content, message).buffer;
}

function toBlob(content: BodySource, { head }: Message): Blob {
  const type = extractMimeType(head.get('content-type'));
  return loadBlobs().createBlob([sourceBytes(content)], type ? serializeMimeType(type) : '');
}

function toFormData(content: BodySource, { head }: Message): FormData {
  const type = extractMimeType(head.get('content-type'));
  const { FormData, formDataEntries } = loadForms();
  const form = new FormData();
  const entries = formDataEntries(form);
  if (type?.essence === 'application/x-www-form-urlencoded') {
    for (const pair of parseForm(sourceBytes(content))) entries.push(pair);
  } else if (type?.essence === 'multipart/form-data') {
    const boundary = type.parameters.get('boundary');
    for (const entry of loadMultipart().decodeMultipart(sourceBytes(content), boundary)) entries.push(entry);
  } else {
    throw new TypeError(`formData(): the body's Content-Type is ${type?.essence ?? 'missing'}, which is not a form`);
  }
  return form;
}

/** The standard's Body mixin. */
export function includeBody(
  type: { name: string; prototype: object },
  recordOf: (instance: unknown, member: string) => Message,
): void {
  function reader<Value>(member: string, convert: Converter<Value>, wantsText = false): () => Promise<Value> {
    const operation = `${type.name}.${member}()`;
    return {
      async [member](): Promise<Value> {
        const message = recordOf(this, member);
        const content = message.body;
        if (content === null) return convert('', message);
        if (typeof content === 'string') {
          message.body = TAKEN;
          return convert(wantsText ? withoutByteOrderMark(content) : content, message);
        }
        if (content !== TAKEN && !(content instanceof Body)) {
          message.body = TAKEN;
          return readDownload(content, convert, message, wantsText);
        }
        const body = bodyOf(message) as Body;
        body.checkUsable(operation);
        return body.consume(convert, message, wantsText);
      },
    }[member];
  }

  const members: BodyMembers = {
    get body(): ReadableStream<Uint8Array> | null {
      return bodyOf(recordOf(this, 'body'))?.stream ?? null;
    },
    get bodyUsed(): boolean {
      const { body } = recordOf(this, 'bodyUsed');
      return body instanceof Body ? body.isUsed : body === TAKEN;
    },
    arrayBuffer: reader('arrayBuffer', toArrayBuffer),
    blob: reader('blob', toBlob),
    bytes: reader('bytes', toOwnBytes),
    formData: reader('formData', toFormData),
    json: reader('json', toJson, true),
    text: reader('text', toText, true),
    textStream(): ReadableStream<string> {
      const body = bodyOf(recordOf(this, 'textStream')) ?? new Body('');
      body.checkUsable(`${type.name}.textStream()`);
      const { TextDecoderStream } = require('../encoding-streams.ts') as typeof import('../encoding-streams.ts');
      return body.stream.pipeThrough(new TextDecoderStream());
    },
  };
  Object.defineProperties(type.prototype, Object.getOwnPropertyDescriptors(members));
}

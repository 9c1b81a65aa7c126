/** The methods that Request and Response share. */
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import { parseForm } from '../../native/url.idl.ts';
import type { Blob } from '../blob/index.ts';
import type { FormData } from '../form-data.ts';
import type { ReadableStream } from '../streams.ts';
import type { Slot } from '../webidl/index.ts';
import { Body, type BodySource, type Chunk, sourceBytes } from './body.ts';
import type { HeaderList } from './header-list.ts';
import { loadBlobs, loadForms, loadMultipart } from './lazy.ts';
import { extractMimeType, serializeMimeType } from './mime.ts';

export interface Message {
  readonly body: Body | null;
  readonly headers: HeaderList;
}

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

function toText(content: BodySource, { body }: Message): string {
  if (typeof content !== 'string') return decodeUtf8(sourceBytes(content), true);
  // A download's text has lost its byte order mark already.
  return body?.source !== undefined && content[0] === '\ufeff' ? content.slice(1) : content;
}

function toJson(content: BodySource, message: Message): unknown {
  return JSON.parse(toText(content, message));
}

function toOwnBytes(content: BodySource, { body }: Message): Chunk {
  const bytes = sourceBytes(content);
  return typeof content === 'string' || content !== body?.source ? (bytes as Chunk) : bytes.slice();
}

function toArrayBuffer(content: BodySource, message: Message): ArrayBuffer {
  return toOwnBytes(content, message).buffer;
}

function toBlob(content: BodySource, { headers }: Message): Blob {
  const type = extractMimeType(headers.get('content-type'));
  return loadBlobs().createBlob([sourceBytes(content)], type ? serializeMimeType(type) : '');
}

function toFormData(content: BodySource, { headers }: Message): FormData {
  const type = extractMimeType(headers.get('content-type'));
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
export function includeBody<State extends Message>(type: { name: string; prototype: object }, slot: Slot<State>): void {
  function reader<Value>(member: string, convert: Converter<Value>, wantsText = false): () => Promise<Value> {
    const operation = `${type.name}.${member}()`;
    return {
      async [member](): Promise<Value> {
        const message = slot.get(this, member);
        const { body } = message;
        if (!body) return convert('', message);
        body.checkUsable(operation);
        return body.consume(convert, message, wantsText);
      },
    }[member];
  }

  const members: BodyMembers = {
    get body(): ReadableStream<Uint8Array> | null {
      return slot.get(this, 'body').body?.stream ?? null;
    },
    get bodyUsed(): boolean {
      return slot.get(this, 'bodyUsed').body?.isUsed ?? false;
    },
    arrayBuffer: reader('arrayBuffer', toArrayBuffer),
    blob: reader('blob', toBlob),
    bytes: reader('bytes', toOwnBytes),
    formData: reader('formData', toFormData),
    json: reader('json', toJson, true),
    text: reader('text', toText, true),
    textStream(): ReadableStream<string> {
      const body = slot.get(this, 'textStream').body ?? new Body('');
      body.checkUsable(`${type.name}.textStream()`);
      const { TextDecoderStream } = require('../encoding-streams.ts') as typeof import('../encoding-streams.ts');
      return body.stream.pipeThrough(new TextDecoderStream());
    },
  };
  Object.defineProperties(type.prototype, Object.getOwnPropertyDescriptors(members));
}

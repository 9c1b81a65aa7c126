import { decodeLatin1 } from '../native/encoding.idl.ts';
import { queueTask } from '../native/events.idl.ts';
import { type Blob, blobBytes, blobChunks } from './blob/index.ts';
import { DOMException } from './dom-exception.ts';
import { decodeText, findEncoding } from './encoding/index.ts';
import { ProgressEvent } from './event-types.ts';
import { defineEventHandlers, type EventHandler, EventTarget, fireEvent } from './events/index.ts';
import {
  concatBytes,
  createSlot,
  defineInterface,
  implementsInterface,
  toDOMString,
  toOptional,
  wrongType,
} from './webidl/index.ts';

type Result = string | ArrayBuffer;

interface Read {
  loaded: number;
  total: number;
}

interface ReaderState {
  readyState: number;
  result: Result | null;
  error: DOMException | null;
  /** The read that is under way. The tasks of any other have been aborted. */
  read: Read | undefined;
}

const EMPTY = 0;
const LOADING = 1;
const DONE = 2;

const slot = createSlot<ReaderState>('FileReader');

function fireProgress(reader: FileReader, type: string, { loaded, total }: Read): void {
  fireEvent(reader, new ProgressEvent(type, { lengthComputable: total > 0, loaded, total }));
}

function finishRead(reader: FileReader, state: ReaderState, read: Read, makeResult: () => Result): void {
  state.readyState = DONE;
  state.read = undefined;
  try {
    state.result = makeResult();
  } catch (error) {
    state.error = new DOMException(`The Blob could not be read: ${error}`, 'NotReadableError');
  }
  fireProgress(reader, state.error ? 'error' : 'load', read);
  // In a task of its own, so that promises which the listeners settled run first, as they do in browsers.
  if (state.readyState !== LOADING)
    queueTask(() => state.readyState === LOADING || fireProgress(reader, 'loadend', read));
}

function startRead(reader: FileReader, member: string, blob: Blob, makeResult: () => Result): void {
  const state = slot.get(reader, member);
  if (!implementsInterface(blob, 'Blob')) throw wrongType(`FileReader.${member}(): blob`, 'an instance of Blob', blob);
  if (state.readyState === LOADING) {
    throw new DOMException(`FileReader.${member}(): another read is under way`, 'InvalidStateError');
  }
  const read: Read = { loaded: 0, total: blob.size };
  Object.assign(state, { readyState: LOADING, result: null, error: null, read });

  const queueStep = (step: () => void): void => queueTask(() => state.read === read && step());
  queueStep(() => fireProgress(reader, 'loadstart', read));
  queueStep(() => {
    read.loaded = read.total;
    if (read.total > 0) fireProgress(reader, 'progress', read);
  });
  queueStep(() => finishRead(reader, state, read, makeResult));
}

function charsetOf(type: string): string {
  return /^[^;/]+\/[^;]+(?:;[^;]*)*?;\s*charset="?([^;"]*)/.exec(type)?.[1] ?? '';
}

/** Reads a Blob, and reports through events. The Blob's own methods do the same with promises. @global */
export class FileReader extends EventTarget {
  declare static readonly EMPTY: 0;
  declare static readonly LOADING: 1;
  declare static readonly DONE: 2;
  declare readonly EMPTY: 0;
  declare readonly LOADING: 1;
  declare readonly DONE: 2;

  declare onloadstart: EventHandler<ProgressEvent>;
  declare onprogress: EventHandler<ProgressEvent>;
  declare onload: EventHandler<ProgressEvent>;
  declare onabort: EventHandler<ProgressEvent>;
  declare onerror: EventHandler<ProgressEvent>;
  declare onloadend: EventHandler<ProgressEvent>;

  constructor() {
    super();
    slot.set(this, { readyState: EMPTY, result: null, error: null, read: undefined });
  }

  readAsArrayBuffer(blob: Blob): void {
    startRead(this, 'readAsArrayBuffer', blob, () => concatBytes(blobChunks(blob)).buffer);
  }

  /** Gives a string with one character for each byte. */
  readAsBinaryString(blob: Blob): void {
    startRead(this, 'readAsBinaryString', blob, () => decodeLatin1(blobBytes(blob)));
  }

  /** Decodes by the byte order mark, else by `encoding`, else by the charset in the Blob's type, else as UTF-8. */
  readAsText(blob: Blob, encoding: string | undefined = undefined): void {
    const label = toOptional(encoding, toDOMString, 'FileReader.readAsText(): encoding') ?? '';
    startRead(this, 'readAsText', blob, () =>
      decodeText(blobBytes(blob), findEncoding(label) ?? findEncoding(charsetOf(blob.type)) ?? 'utf-8'),
    );
  }

  readAsDataURL(blob: Blob): void {
    startRead(this, 'readAsDataURL', blob, () => {
      return `data:${blob.type || 'application/octet-stream'};base64,${blobBytes(blob).toBase64()}`;
    });
  }

  /** Drops the result. If a read is under way, ends it and fires `abort`. */
  abort(): void {
    const state = slot.get(this, 'abort');
    const { read } = state;
    state.result = null;
    if (!read) return;
    state.readyState = DONE;
    state.read = undefined;
    fireProgress(this, 'abort', read);
    if (state.readyState !== LOADING) fireProgress(this, 'loadend', read);
  }

  /** `EMPTY`, `LOADING` or `DONE`. */
  get readyState(): number {
    return slot.get(this, 'readyState').readyState;
  }

  get result(): string | ArrayBuffer | null {
    return slot.get(this, 'result').result;
  }

  get error(): DOMException | null {
    return slot.get(this, 'error').error;
  }
}
defineEventHandlers(FileReader.prototype, ['loadstart', 'progress', 'load', 'abort', 'error', 'loadend']);
defineInterface(FileReader, { constants: { EMPTY, LOADING, DONE } });

import type { Head } from '../../native/http.idl.ts';
import type { Body } from './body.ts';
import { HeaderList } from './header-list.ts';
import type { Headers } from './headers.ts';

export type ResponseType = 'basic' | 'cors' | 'default' | 'error' | 'opaque' | 'opaqueredirect';

/** Where a response's URL, status text and headers stay until something asks for them. */
export interface HeadSource {
  head(): Head;
}

export function fixedHead(url: string, statusText: string, headers: string[]): HeadSource {
  return { head: () => ({ url, statusText, isRedirected: false, headers }) };
}

/** The standard's response. */
export class ResponseRecord {
  readonly type: ResponseType;
  readonly status: number;
  body: Body | null;
  isImmutable = true;
  /** What its Response has shown to scripts. */
  headersObject: Headers | undefined;
  readonly #source: HeadSource;
  #head: Head | undefined;
  /** Until there is a list, the Content-Type that it will start with, if any. */
  #headers: HeaderList | string = '';

  constructor(type: ResponseType, status: number, source: HeadSource, body: Body | null) {
    this.type = type;
    this.status = status;
    this.#source = source;
    this.body = body;
  }

  get head(): Head {
    this.#head ??= this.#source.head();
    return this.#head;
  }

  get headers(): HeaderList {
    if (typeof this.#headers === 'string') this.#headers = HeaderList.from(this.wireHeaders());
    return this.#headers;
  }

  /** For a response that a script makes. Most are served without anything asking for their list. */
  setDefaultType(type: string): void {
    if (typeof this.#headers === 'string') this.#headers = type;
    else this.#headers.setDefault('Content-Type', type);
  }

  /** Names and values by turns. Read-only. */
  wireHeaders(): string[] {
    if (typeof this.#headers !== 'string') return this.#headers.toWire();
    return this.#headers ? ['Content-Type', this.#headers] : this.head.headers;
  }

  clone(): ResponseRecord {
    const copy = new ResponseRecord(this.type, this.status, this.#source, this.body?.clone() ?? null);
    copy.isImmutable = this.isImmutable;
    copy.#headers = typeof this.#headers === 'string' ? this.#headers : this.#headers.clone();
    return copy;
  }
}

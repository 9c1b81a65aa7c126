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
  #headers: HeaderList | undefined;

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
    this.#headers ??= HeaderList.from(this.head.headers);
    return this.#headers;
  }

  clone(): ResponseRecord {
    const copy = new ResponseRecord(this.type, this.status, this.#source, this.body?.clone() ?? null);
    copy.isImmutable = this.isImmutable;
    copy.#headers = this.#headers?.clone();
    return copy;
  }
}

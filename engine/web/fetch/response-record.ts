import type { Head } from '../../native/http.idl.ts';
import type { Body } from './body.ts';
import { HeaderList } from './header-list.ts';
import type { Headers } from './headers.ts';
import { makeSparse } from './sparse.ts';

export type ResponseType = 'basic' | 'cors' | 'default' | 'error' | 'opaque' | 'opaqueredirect';

/** Where a response's URL, status text and headers stay until something asks for them. */
export interface HeadSource {
  head(): Head;
}

export function fixedHead(url: string, statusText: string, headerLines: string): HeadSource {
  return { head: () => ({ url, statusText, isRedirected: false, headerLines }) };
}

const NO_HEAD: Head = { url: '', statusText: '', isRedirected: false, headerLines: '' };

/** The standard's response. */
export class ResponseRecord {
  declare body: Body | null;
  declare type: ResponseType;
  declare status: number;
  declare source: HeadSource | undefined;
  /** Makes the headers immutable even though a script made it. */
  declare isFrozen: boolean | undefined;
  /** What its Response has shown to scripts. */
  declare headersObject: Headers | undefined;
  /** `headers`, if something has set them or asked for them. */
  declare list: HeaderList | undefined;
  declare private knownHead: Head | undefined;

  /** A 200 that a script made, until its fields are set. */
  constructor(body: Body | null) {
    this.body = body;
  }

  static received(status: number, source: HeadSource, body: Body | null): ResponseRecord {
    const response = new ResponseRecord(body);
    response.type = 'basic';
    response.source = source;
    if (status !== 200) response.status = status; // the default costs no field
    return response;
  }

  get isImmutable(): boolean {
    return this.type !== 'default' || !!this.isFrozen;
  }

  get head(): Head {
    if (!this.source) return NO_HEAD;
    this.knownHead ??= this.source.head();
    return this.knownHead;
  }

  /** Most responses are read or served without anything asking for this. */
  get headers(): HeaderList {
    if (this.list) return this.list;
    const { headerLines } = this.head;
    const list = HeaderList.fromLines(headerLines);
    if (this.type === 'basic') list.origin = headerLines;
    return this.setHeaders(list);
  }

  /** Call once. Adds the Content-Type that the body implies. */
  setHeaders(list: HeaderList): HeaderList {
    if (this.body?.type) list.setDefault('Content-Type', this.body.type, 'content-type');
    this.list = list;
    return list;
  }

  /** Names and values by turns. */
  wireHeaders(): string[] {
    if (this.list || this.source) return this.headers.toWire();
    const type = this.body?.type;
    return type ? ['Content-Type', type] : [];
  }

  clone(): ResponseRecord {
    const { type, status, source, isFrozen } = this;
    const copy = new ResponseRecord(this.body?.clone() ?? null);
    copy.list = this.list?.clone();
    return Object.assign(copy, { type, status, source, isFrozen });
  }
}
makeSparse(ResponseRecord, { type: 'default', status: 200 });

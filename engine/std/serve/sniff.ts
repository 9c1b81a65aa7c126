/** Tells from a body's first bytes whether it has a content coding. */
import { Coder, type Format } from '../../native/compression.idl.ts';
import { decodeUtf8 } from '../../native/encoding.idl.ts';
import type { ContentCoding } from '../../native/records.idl.ts';
import { toChunk } from '../../web/fetch/index.ts';
import type { ReadableStreamDefaultReader } from '../../web/streams.ts';
import { concatBytes } from '../../web/webidl/index.ts';

const loadStreams = () => require('../../web/streams.ts') as typeof import('../../web/streams.ts');

type Reader = ReadableStreamDefaultReader<Uint8Array>;

const GZIP_MAGIC = [0x1f, 0x8b, 0x08];

/** Compressed data is next to never text for this long. */
const TEXT_SAMPLE_SIZE = 24;

/** Enough for the longest character of UTF-8. */
const LEAST_SAMPLE_SIZE = 4;

/** A stream may have any number of empty chunks. */
const MAX_READS = 64;

/** The last character is left out, as it may be cut. */
function isText(bytes: Uint8Array): boolean {
  return /^[\t\n\r -~\xa0-\ufffc]*.?$/s.test(decodeUtf8(bytes.subarray(0, TEXT_SAMPLE_SIZE), false));
}

/** Brotli and raw deflate have no signature, and a decoder takes the start of some text for either. */
function canDecode(format: Format, bytes: Uint8Array, isWhole: boolean): boolean | undefined {
  const { state, read } = new Coder(format, false).run(bytes, false);
  if (state === 'complete') return read === bytes.length && (isWhole || !isText(bytes) || undefined);
  if (state === 'corrupt' || (state === 'hungry' && isWhole)) return false;
  if (isText(bytes)) return bytes.length < TEXT_SAMPLE_SIZE ? undefined : false;
  return bytes.length < LEAST_SAMPLE_SIZE ? undefined : true;
}

/** Undefined when it takes more bytes to tell. */
export function isEncoded(coding: ContentCoding, bytes: Uint8Array, isWhole: boolean): boolean | undefined {
  if (coding === 'br') return canDecode('brotli', bytes, isWhole);
  if (coding === 'deflate') {
    const verdicts = [canDecode('deflate', bytes, isWhole), canDecode('deflate-raw', bytes, isWhole)];
    return verdicts.includes(true) || (verdicts.includes(undefined) ? undefined : false);
  }
  if (GZIP_MAGIC.some((byte, index) => index < bytes.length && bytes[index] !== byte)) return false;
  return bytes.length >= GZIP_MAGIC.length || (isWhole ? false : undefined);
}

function withStart(start: Uint8Array, rest: Reader): Reader {
  const stream = new (loadStreams().ReadableStream)<Uint8Array>(
    {
      start: (controller) => controller.enqueue(start),
      async pull(controller): Promise<void> {
        const step = await rest.read();
        if (step.done) controller.close();
        else controller.enqueue(step.value);
      },
      cancel: (reason) => rest.cancel(reason),
    },
    { highWaterMark: 0 },
  );
  return stream.getReader();
}

/** Reads no more than it takes to tell. The reader in the result gives the whole body. */
export async function sniffStream(
  coding: ContentCoding,
  reader: Reader,
): Promise<{ isEncoded: boolean; reader: Reader }> {
  let start: Uint8Array = new Uint8Array(0);
  let verdict: boolean | undefined;
  for (let count = 0; verdict === undefined && count < MAX_READS; count++) {
    const step = await reader.read();
    if (!step.done) start = concatBytes([start, toChunk(step.value)]);
    verdict = isEncoded(coding, start, step.done);
  }
  return { isEncoded: verdict ?? true, reader: withStart(start, reader) };
}

import { checkIntegrity as checkBytes } from '../../native/http.idl.ts';
import { bodyOf, createAbortableBody, sourceBytes } from './body.ts';
import { BAD_RESPONSE, networkError } from './network-error.ts';
import type { RequestRecord } from './request-record.ts';
import type { ResponseRecord } from './response-record.ts';

/** Reads the whole body and checks it before any script sees a byte. */
export async function checkIntegrity({ settings, signal }: RequestRecord, response: ResponseRecord): Promise<void> {
  const body = bodyOf(response);
  if (!body) throw networkError(BAD_RESPONSE, 'the integrity check failed: the response has no body');
  const bytes = await body.consume(sourceBytes, undefined, false);
  try {
    checkBytes(bytes, settings.integrity.replaceAll('\0', '\ufffd'));
  } catch (error) {
    throw networkError(BAD_RESPONSE, `the integrity check failed: ${(error as Error).message}`);
  }
  response.body = createAbortableBody(bytes, signal);
}

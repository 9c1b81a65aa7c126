import { createSlot, defineInterface, toDictionary, toDOMString, toDouble, toOptional } from './webidl/index.ts';

/** The constants for the legacy codes, which count from 1, each with its error name if it still has one. */
const LEGACY_NAMES = {
  INDEX_SIZE_ERR: 'IndexSizeError',
  DOMSTRING_SIZE_ERR: null,
  HIERARCHY_REQUEST_ERR: 'HierarchyRequestError',
  WRONG_DOCUMENT_ERR: 'WrongDocumentError',
  INVALID_CHARACTER_ERR: 'InvalidCharacterError',
  NO_DATA_ALLOWED_ERR: null,
  NO_MODIFICATION_ALLOWED_ERR: 'NoModificationAllowedError',
  NOT_FOUND_ERR: 'NotFoundError',
  NOT_SUPPORTED_ERR: 'NotSupportedError',
  INUSE_ATTRIBUTE_ERR: 'InUseAttributeError',
  INVALID_STATE_ERR: 'InvalidStateError',
  SYNTAX_ERR: 'SyntaxError',
  INVALID_MODIFICATION_ERR: 'InvalidModificationError',
  NAMESPACE_ERR: 'NamespaceError',
  INVALID_ACCESS_ERR: 'InvalidAccessError',
  VALIDATION_ERR: null,
  TYPE_MISMATCH_ERR: 'TypeMismatchError',
  SECURITY_ERR: 'SecurityError',
  NETWORK_ERR: 'NetworkError',
  ABORT_ERR: 'AbortError',
  URL_MISMATCH_ERR: 'URLMismatchError',
  QUOTA_EXCEEDED_ERR: 'QuotaExceededError',
  TIMEOUT_ERR: 'TimeoutError',
  INVALID_NODE_TYPE_ERR: 'InvalidNodeTypeError',
  DATA_CLONE_ERR: 'DataCloneError',
};

/** Only for the types: `defineInterface` adds the constants. */
const ErrorWithCodes = Error as unknown as Readonly<Record<keyof typeof LEGACY_NAMES, number>> &
  (new () => Error & Readonly<Record<keyof typeof LEGACY_NAMES, number>>);

const slot = createSlot<{ name: string; message: string }>('DOMException');
const quotaSlot = createSlot<{ quota: number | null; requested: number | null }>('QuotaExceededError');

/** An error from a web API. Its `name`, such as `'AbortError'`, tells what went wrong. @global */
export class DOMException extends ErrorWithCodes {
  constructor(message = '', name = 'Error') {
    super();
    slot.set(this, {
      message: toDOMString(message, 'DOMException(): message'),
      name: toDOMString(name, 'DOMException(): name'),
    });
  }

  override get name(): string {
    return slot.get(this, 'name').name;
  }

  override get message(): string {
    return slot.get(this, 'message').message;
  }

  /** The legacy number for `name`, or 0. */
  get code(): number {
    const { name } = slot.get(this, 'code');
    return Object.values(LEGACY_NAMES).indexOf(name) + 1;
  }
}
defineInterface(DOMException, {
  constants: Object.fromEntries(Object.keys(LEGACY_NAMES).map((constant, index) => [constant, index + 1])),
  clone(exception): DOMException {
    const { message, name } = slot.get(exception, 'name');
    return new DOMException(message, name);
  },
});

export interface QuotaExceededErrorOptions {
  quota?: number;
  requested?: number;
}

function toAmount(value: unknown, place: string): number {
  const amount = toDouble(value, place);
  if (amount < 0) throw new RangeError(`${place} must not be negative, got ${amount}`);
  return amount;
}

/** Says that more was asked for than is allowed. @global */
export class QuotaExceededError extends DOMException {
  constructor(message = '', options: QuotaExceededErrorOptions = {}) {
    super(message, 'QuotaExceededError');
    const init = toDictionary(options, 'QuotaExceededError(): options');
    const quota = toOptional(init.quota, toAmount, 'QuotaExceededError(): options.quota') ?? null;
    const requested = toOptional(init.requested, toAmount, 'QuotaExceededError(): options.requested') ?? null;
    if (quota !== null && requested !== null && requested < quota) {
      throw new RangeError('QuotaExceededError(): options.requested must not be less than options.quota');
    }
    quotaSlot.set(this, { quota, requested });
  }

  get quota(): number | null {
    return quotaSlot.get(this, 'quota').quota;
  }

  get requested(): number | null {
    return quotaSlot.get(this, 'requested').requested;
  }
}
defineInterface(QuotaExceededError, {
  clone(error): QuotaExceededError {
    const { quota, requested } = quotaSlot.get(error, 'quota');
    const options = { quota: quota ?? undefined, requested: requested ?? undefined };
    return new QuotaExceededError(slot.get(error, 'message').message, options);
  },
});

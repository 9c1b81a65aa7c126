import { availableParallelism, libraryVersion } from '../native/platform.idl.ts';
import { createSlot, defineInterface, illegalConstructor } from './webidl/index.ts';

const slot = createSlot<{ userAgent: string }>('Navigator');

/** The class of `navigator`. @global */
export class Navigator {
  private constructor() {
    throw illegalConstructor('Navigator');
  }

  /** `'libtxiki/'` and the library's version. */
  get userAgent(): string {
    return slot.get(this, 'userAgent').userAgent;
  }

  /** How many threads can run at once. */
  get hardwareConcurrency(): number {
    slot.get(this, 'hardwareConcurrency');
    return availableParallelism();
  }
}
defineInterface(Navigator);

/** Tells which runtime this is. @global */
export const navigator: Navigator = slot.set(Object.create(Navigator.prototype), {
  userAgent: `libtxiki/${libraryVersion()}`,
});

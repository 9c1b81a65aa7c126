/**
 * Headers, Request and Response keep their record in a private field of their own rather than in a slot, which takes
 * twice as long to fill. The runtime makes an instance by giving the constructor ADOPT and then the record.
 */
import { wrongType } from '../webidl/index.ts';

export const ADOPT: unique symbol = Symbol('adopt');

export function wrongThis(interfaceName: string, member: string, value: unknown): TypeError {
  return wrongType(`${interfaceName}.${member}: this`, `an instance of ${interfaceName}`, value);
}

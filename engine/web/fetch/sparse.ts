/**
 * For a class of which every request makes an instance. The engine takes about as long to add a field to an object as
 * to make two calls, so such a class only declares its fields, and an instance has just those that it has set. The rest
 * come from `defaults` or are undefined, whatever a script has put on `Object.prototype`.
 */
export function makeSparse<Instance>(type: { prototype: Instance }, defaults: Partial<Instance> = {}): void {
  Object.assign(Object.setPrototypeOf(type.prototype, null), defaults);
}

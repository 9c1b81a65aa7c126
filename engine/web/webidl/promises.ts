/** For an attribute such as `closed`, whose rejection is no error when nobody looks at it. */
export function createHandledPromise<Value>(): PromiseWithResolvers<Value> {
  const resolvers = Promise.withResolvers<Value>();
  resolvers.promise.catch(() => {});
  return resolvers;
}

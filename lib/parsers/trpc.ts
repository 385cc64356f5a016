type Read = (value: unknown) => unknown;

/**
 * The `parseAsync` of a parser, which exists for tRPC and is in no public type.
 *
 * tRPC takes any object with `parse` for a Zod schema before it looks for `~standard`, and would hand
 * our `Either` to a procedure as valid input, even a `Left`. It first asks for `parseAsync`, then may
 * bind `parse`, and last binds `parseAsync`. Between the first step and the last, binding `parse`
 * gives `assert`, which throws as tRPC expects. Calls of `parse` itself are never affected.
 */
export function parseAsyncForTrpc(parse: Read, assert: Read): Read {
  const parseAsync: Read = (value) => Promise.resolve().then(() => assert(value));
  Object.defineProperty(parse, 'bind', { value: () => assert, configurable: true });
  return Object.defineProperty(parseAsync, 'bind', {
    value: () => {
      Reflect.deleteProperty(parse, 'bind');
      return parseAsync;
    },
  });
}

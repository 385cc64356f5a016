import { isArray, isObject, isPlainObject, putOwn } from '../../core/values/values.js';

// Below this, a copy shares its objects, so that no depth of input overflows the stack.
const MAX_COPIED_DEPTH = 64;

/** A copy that the application's later edits do not reach. */
export function snapshotOf(value: unknown, depth = 0): unknown {
  if (!isObject(value) || depth > MAX_COPIED_DEPTH) return value;
  if (isArray(value)) return value.map((item) => snapshotOf(item, depth + 1));
  if (!isPlainObject(value)) return value;
  const copy = { ...value };
  for (const key in copy) if (isObject(copy[key])) putOwn(copy, key, snapshotOf(copy[key], depth + 1));
  return copy;
}

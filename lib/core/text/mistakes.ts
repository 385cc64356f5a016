import { hasTag, isArray, isObject, isPlainObject } from '../values/values.js';

/** On the parsers of this copy of the library. */
export const OURS = Symbol('stronger-params');

export function isFromSecondCopy(value: object): boolean {
  return (
    !(OURS in value) &&
    '~standard' in value &&
    (value['~standard'] as { vendor?: unknown } | undefined)?.vendor === 'stronger-params'
  );
}

/** Names a wrong argument by its type, for a `TypeError`. */
export function describeArgument(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (!isObject(value)) return `a ${typeof value}`;
  if (OURS in value) return 'a parser';
  if (isFromSecondCopy(value))
    return 'from a second installed copy of stronger-params (see `npm ls stronger-params`)';
  return isPlainObject(value) ? 'a plain object' : `an instance of ${value.constructor?.name ?? 'a class'}`;
}

/** A programmer's mistake: `what` is not what it must be. */
export function mistake(what: string, expected: string, got: unknown): TypeError {
  return new TypeError(`${what} must be ${expected}, but is ${describeArgument(got)}`);
}

export function requireFunction(what: string, value: unknown): void {
  if (typeof value !== 'function') throw mistake(what, 'a function', value);
}

export function requireText(what: string, value: unknown): void {
  if (typeof value !== 'string' || value === '') throw mistake(what, 'a non-empty string', value);
}

export function requireKey(what: string, value: unknown): void {
  requireText(what, value);
  if (value === '__proto__') throw new TypeError(`${what} cannot be "__proto__"`);
}

/** OpenAPI's rule for the names under `components`. */
export function requireComponentName(what: string, value: unknown): void {
  if (typeof value !== 'string' || !/^[\w.-]+$/.test(value))
    throw mistake(what, 'a name of ASCII letters, digits, _, . and -', value);
}

export function requireOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (!isPlainObject(options)) throw mistake(`The options of ${owner}`, 'a plain object', options);
  for (const key of Object.keys(options)) {
    if (!known.includes(key)) throw unknownOption(owner, key, known);
  }
}

export function unknownOption(owner: string, key: string, known: readonly string[]): TypeError {
  return new TypeError(`${owner} has no option "${key}"; it takes ${known.join(', ')}`);
}

/** Keeps a promise that nobody will await from ending the process when it rejects. */
export function ignoreRejection(result: unknown): void {
  if (hasTag<Promise<unknown>>(result, 'Promise')) result.catch(() => undefined);
}

export const isThenable = (value: unknown): boolean =>
  isObject(value) && 'then' in value && typeof value.then === 'function';

export const IS_ASYNCHRONOUS = 'returned a promise, but parsers are synchronous';

/** The result of a user's callback, which must not be a promise. */
export function synchronous<T>(what: string, result: T): T {
  if (isThenable(result)) {
    ignoreRejection(result);
    throw new TypeError(`${what} ${IS_ASYNCHRONOUS}`);
  }
  return result;
}

import { isObject } from '../values/values.js';
import type { IssueTemplate } from './issue-template.js';

/**
 * Stands among a form's values for one that could not be decoded, such as text in the wrong encoding.
 * It becomes an issue only when a parser meets it, so an undeclared key cannot fail a request.
 */
export class Unreadable {
  constructor(
    readonly template: IssueTemplate,
    /** The nearest readable value, for log-only mode and `unknown: 'keep'`. */
    readonly fallback: unknown,
    /** The way to the unreadable value, when this stands for an object or array that holds one. */
    readonly path: readonly (string | number)[] = [],
    /** Only one key of a structure is unreadable. The fallback has the others, for the structure to read. */
    readonly isOneKey = false,
  ) {}

  // Keeps `isMap` from taking it for an object of parameters.
  readonly [Symbol.toStringTag] = 'Unreadable';
}

const holders = new WeakMap<object, Unreadable>();

/** Notes that an object or array holds an unreadable value, for parsers that never look inside, as `P.anything`. */
export function noteUnreadableInside(holder: object, unreadable: Unreadable): void {
  holders.set(holder, unreadable);
}

export function unreadableIn(value: unknown): Unreadable | undefined {
  if (!isObject(value)) return undefined;
  return value instanceof Unreadable ? value : holders.get(value);
}

/** The value with each `Unreadable` in it replaced by its fallback. */
export function withFallbacks(value: unknown): unknown {
  const unreadable = unreadableIn(value);
  return unreadable === undefined ? value : unreadable.fallback;
}

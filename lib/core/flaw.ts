import type { Problem } from './problem.js';
import { isObject } from './values.js';

/**
 * Stands in a form's values for one that could not be read, such as text in the wrong encoding. It
 * becomes an issue only when a parser meets it, so an undeclared key cannot fail a request.
 */
export class Flaw {
  constructor(
    readonly problem: Problem,
    /** The nearest readable value, for log-only mode and `unknown: 'keep'`. */
    readonly fallback: unknown,
    /** Where the flaw is, when this describes an object or array that holds one. */
    readonly path: readonly (string | number)[] = [],
  ) {}

  // Keeps `isMap` from taking a flaw for an object of parameters.
  readonly [Symbol.toStringTag] = 'Flaw';
}

const holders = new WeakMap<object, Flaw>();

/** Notes that an object or array has a flaw inside, for parsers that pass values on unread. */
export function noteFlawInside(holder: object, flaw: Flaw): void {
  holders.set(holder, flaw);
}

export function flawIn(value: unknown): Flaw | undefined {
  if (!isObject(value)) return undefined;
  return value instanceof Flaw ? value : holders.get(value);
}

export function withoutFlaws(value: unknown): unknown {
  const flaw = flawIn(value);
  return flaw === undefined ? value : flaw.fallback;
}

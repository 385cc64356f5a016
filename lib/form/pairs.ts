import type { Unreadable } from '../core/issues/unreadable.js';
import { isArray, isMap, isObject, type Fields } from '../core/values.js';
import { stepsOf } from './keys.js';
import { MAX_LEVELS, MAX_PAIRS, TOO_MANY_LEVELS, TOO_MANY_PAIRS } from './limits.js';
import { Entry } from './tree.js';

export type Pair = readonly [key: string, value: unknown];

/** The pairs of a form that this library has decoded itself, in order. A value may be a `Unreadable`. */
export class FormPairs implements Iterable<Pair> {
  readonly [Symbol.toStringTag] = 'FormData';

  constructor(private readonly pairs: readonly Pair[]) {}

  [Symbol.iterator](): Iterator<Pair> {
    return this.pairs.values();
  }
}

// By its tag, which other realms and polyfills share, and since naming FormData makes Node load all of fetch.
export function holdsPairs(params: unknown): params is Iterable<Pair> {
  if (!isObject(params) || !(Symbol.toStringTag in params)) return false;
  const tag = params[Symbol.toStringTag];
  return tag === 'URLSearchParams' || tag === 'FormData';
}

/** Whether it is plain data that does not inherit from `Object.prototype`, as query parsers make and `JSON.parse` never does. */
export function isBareObject(params: unknown): boolean {
  if (params instanceof Object || !isMap(params)) return false;
  // What JSON.parse gives in another realm, as under Jest, inherits from that realm's Object.prototype.
  const prototype: unknown = Object.getPrototypeOf(params);
  return !(isObject(prototype) && 'hasOwnProperty' in prototype);
}

/** Whether a key is read as it is, brackets and all. */
export type IsLiteral = (key: string) => boolean;

function stepsUnlessLiteral(key: string, isLiteral: IsLiteral): readonly string[] {
  return key.includes('[') && !isLiteral(key) ? stepsOf(key) : [key];
}

export function readPairs(pairs: Iterable<Pair>, isLiteral: IsLiteral): Fields | Unreadable {
  const root = new Entry();
  let count = 0;
  for (const [key, value] of pairs) {
    if (++count > MAX_PAIRS) return TOO_MANY_PAIRS;
    const steps = stepsUnlessLiteral(key, isLiteral);
    if (steps.length > MAX_LEVELS + 1) return TOO_MANY_LEVELS;
    root.add(steps, value);
  }
  return root.toObject();
}

/** Expands the bracket keys of a form that a framework has made an object of. */
export function readObject(form: Fields, isLiteral: IsLiteral): Fields | Unreadable {
  const keys = Object.keys(form);
  let count = 0;
  let hasBrackets = false;
  for (const key of keys) {
    const value = form[key];
    // By its keys where it is long, since multer makes `a[4000000000]` an array of that length.
    count += isArray(value) ? (value.length > MAX_PAIRS ? Object.keys(value) : value).length : 1;
    if (count > MAX_PAIRS) return TOO_MANY_PAIRS;
    hasBrackets ||= key.includes('[');
  }
  if (!hasBrackets) return form;

  const root = new Entry();
  for (const key of keys) {
    const value = form[key];
    const steps = stepsUnlessLiteral(key, isLiteral);
    if (steps.length > MAX_LEVELS + 1) return TOO_MANY_LEVELS;
    if (value !== undefined)
      root.addAll(steps, isArray(value) ? Object.values(value) : [value], isArray(value));
  }
  return root.toObject();
}

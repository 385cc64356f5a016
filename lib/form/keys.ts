import { general } from '../core/issues/issue-template.js';
import { Unreadable } from '../core/issues/unreadable.js';
import { dottedSteps } from './dots.js';
import { MAX_LEVELS } from './limits.js';
import type { Place } from './place.js';

export type Pair = readonly [key: string, value: unknown];

/**
 * Splits `a[b][]` into `a`, `b` and an empty step. A key that is not a name followed by nothing but
 * brackets is one step. It stops one step past the limit.
 */
export function bracketSteps(key: string): string[] {
  let open = key.indexOf('[');
  if (open <= 0 || !key.endsWith(']') || key.indexOf(']') < open) return [key];
  const steps = [key.slice(0, open)];
  while (open < key.length && steps.length <= MAX_LEVELS + 1) {
    const close = key.indexOf(']', open);
    const step = key.slice(open + 1, close);
    if (key[open] !== '[' || step.includes('[')) return [key];
    steps.push(step);
    open = close + 1;
  }
  return steps;
}

const BAD_BRACKETS = general(
  'invalid',
  'has a key whose brackets cannot be read: each must be closed and hold no other, as in [a][b]',
);

/** Where the value of a form's key goes. */
export interface KeyPath {
  readonly steps: readonly string[];
  /** The key is meant for the structure at `steps`, and cannot be read. This stands in for its value. */
  readonly unreadable?: Unreadable;
}

/** Reads the brackets from `open` on, and the dots between them, inside the declared structure at `named`. */
function pathInside(key: string, open: number, named: readonly string[], structure: Place): KeyPath {
  const steps = [...named];
  let place = structure;
  for (let start = open; start < key.length && steps.length <= MAX_LEVELS + 1;) {
    const close = key.indexOf(']', start);
    const next = key.indexOf('[', start + 1);
    const end = next < 0 ? key.length : next;
    const after = key.slice(close + 1, end);
    if (close < 0 || close > end || (after !== '' && !/^\.[^\]]+$/.test(after)))
      return { steps: named, unreadable: new Unreadable(BAD_BRACKETS, undefined, [], true) };

    const step = key.slice(start + 1, close);
    const dotted = after.slice(1);
    const added =
      dotted !== '' && place.child(step).isContainer
        ? [step, ...(dottedSteps(dotted, place.child(step), steps.length) ?? [dotted])]
        : [step + after];
    steps.push(...added);
    place = place.at(added);
    start = end;
  }
  return { steps };
}

/** Splits a key at its brackets, and at the dots after which the shape has a structure that takes the next step. */
export function pathOfKey(key: string, root: Place): KeyPath {
  const open = key.indexOf('[');
  if (open === 0 || root.declares(key)) return { steps: [key] };
  if (open < 0) return { steps: dottedSteps(key, root) ?? [key] };

  const name = key.slice(0, open);
  let named = dottedSteps(name, root) ?? [name];
  // In `a.example[port]`, the dot is part of a record's key if splitting it leaves nothing for the brackets.
  if (root.isRecord && !root.at(named).isContainer) named = [name];
  const place = root.at(named);
  if (place.isContainer) return pathInside(key, open, named, place);
  const [, ...inner] = bracketSteps(key);
  return { steps: inner.length === 0 ? [key] : [...named, ...inner] };
}

/** `price[>=]=23` is split at its first `=` by every reader of forms. This gives the key its end back. */
export function withClosedKey(key: string, value: unknown): Pair | undefined {
  if (typeof value !== 'string' || key.lastIndexOf('[') <= key.lastIndexOf(']')) return undefined;
  const end = value.indexOf(']=') + 1;
  return end === 0 ? undefined : [`${key}=${value.slice(0, end)}`, value.slice(end + 1)];
}

import { typed } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import { partsOf, reachedFrom } from '../core/parser/readers.js';
import {
  isArray,
  isBlob,
  isDate,
  isObject,
  isPlainObject,
  ownValue,
  putOwn,
  type Fields,
} from '../core/values/values.js';

// Which keys may leave. A container writes only its own, so this is for all else: a value that a parser has
// refused, and the wires of branches that do not fit. `passed-on.ts` has what one step leaves to another.

const LOOKS_LIKE_JSON = /^\s*(?:[[{]|"\s*[[{])/;

/** Whether a parser expects keys somewhere, so that text in its place may spell some that it does not declare. */
const expectsKeys = (node: Node): boolean =>
  reachedFrom([node], (one) => (one.kind === 'lazy' ? [] : partsOf(one))).some(
    ({ kind }) => kind === 'map' || kind === 'record' || kind === 'lazy',
  );

/** Whether log-only mode may send a value as it is, though `node` has refused it. */
export function isSafeToSendRefused(value: unknown, node?: Node): boolean {
  const isSafe = (one: unknown): boolean =>
    typeof one === 'string'
      ? !LOOKS_LIKE_JSON.test(one) && !(node && expectsKeys(node))
      : !isObject(one) || isDate(one) || isBlob(one);
  // Where a structure is declared, the items of an array may be a row's columns.
  return isArray(value) ? node === undefined && value.every(isSafe) : isSafe(value);
}

/** What all of these wires have. */
export function commonTo(wires: readonly unknown[]): unknown {
  const [first, ...others] = wires;
  if (others.every((other) => other === first)) return first;
  if (isArray(first) && wires.every((one) => isArray(one) && one.length === first.length))
    return first.map(
      (_, index) => commonTo(wires.map((one): unknown => typed<unknown[]>(one)[index])) ?? null,
    );
  if (!wires.every(isPlainObject))
    return wires.some(
      (one) => one === undefined || isObject(one) || (typeof one === 'string' && LOOKS_LIKE_JSON.test(one)),
    )
      ? undefined
      : first;
  const common: Fields = {};
  for (const key of Object.keys(first ?? {})) {
    const part = commonTo(wires.map((one) => ownValue(one, key)));
    if (part !== undefined) putOwn(common, key, part);
  }
  return common;
}

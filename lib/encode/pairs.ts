import type { Context, FAILED } from '../core/call/context.js';
import { leaf, under } from '../core/issues/parse-failure.js';
import type { Node } from '../core/parser/node.js';
import { isArray, isBlank, isBlob, isMap } from '../core/values/values.js';
import { split } from '../engine/containers/list.js';
import { MAX_LEVELS, MAX_PAIRS, TOO_MANY_LEVELS, TOO_MANY_PAIRS } from '../form/limits.js';
import { isReactField, placed } from '../form/pairs.js';
import { Place } from '../form/place.js';
import { asArriving } from './scalar.js';
import { NEEDS_JSON, type Target } from './writing.js';

export type WirePair = readonly [key: string, value: string | Blob];
type Path = readonly (string | number)[];

const isOneValue = (wire: unknown): wire is WirePair[1] => typeof wire === 'string' || isBlob(wire);

/** Each value of a wire under its path, with arrays as the OpenAPI document describes them where that reads back. */
function* leavesOf(wire: unknown, path: Path, place: Place): Generator<readonly [Path, WirePair[1]]> {
  if (isOneValue(wire)) yield [path, wire];
  else if (isArray(wire) && wire.every(isOneValue)) {
    const { separator, readsOnlyArrays } = place;
    const joined =
      separator !== undefined && wire.every((item) => typeof item === 'string')
        ? wire.join(separator)
        : undefined;
    const pieces = joined === undefined ? [] : split(joined, separator ?? '');
    if (
      joined !== undefined &&
      pieces.length === wire.length &&
      pieces.every((piece, index) => piece === wire[index])
    )
      yield [path, joined];
    // One value alone might be split, be taken for a scalar, or be dropped as a blank.
    else
      for (const item of wire)
        yield [wire.length > 1 || (readsOnlyArrays && !isBlank(item)) ? path : [...path, -1], item];
  } else if (isMap(wire)) {
    for (const [key, inner] of Object.entries(wire)) yield* leavesOf(inner, [...path, key], place.child(key));
  }
}

/** Whether a key arrives as it is. Multipart writes a quote as `%22`, and takes `_charset_` for its encoding. */
function arrives(key: string, target: Target): boolean {
  const isSpecial =
    isReactField(key) || key === '_charset_' || (target === 'form' && /%(?:22|0A|0D)|\\(?:"|$)/.test(key));
  return !isSpecial && asArriving(key, target) === key;
}

/** The pairs of a wire, or `FAILED` where the reader of forms would put a value elsewhere. */
export function pairsOf(
  node: Node,
  wire: unknown,
  target: Target,
  context: Context,
): WirePair[] | typeof FAILED {
  if (!isMap(wire) && wire !== undefined) return context.failWith(leaf(NEEDS_JSON, wire));
  const root = new Place([node]);
  const pairs: WirePair[] = [];
  for (const [path, value] of leavesOf(wire, [], root)) {
    // -1 stands for empty brackets. An empty key would be read as such.
    const steps = path.map((step) => (step === -1 ? '' : String(step)));
    const key = steps.map((step, level) => (level === 0 ? step : `[${step}]`)).join('');
    if (steps.length > MAX_LEVELS + 1) return context.failWith(leaf(TOO_MANY_LEVELS.template, undefined));
    if (pairs.push([key, value]) > MAX_PAIRS)
      return context.failWith(leaf(TOO_MANY_PAIRS.template, undefined));
    const [found, sent] = placed(key, value, root);
    const isPlaced =
      sent === value && found.length === steps.length && found.every((step, level) => step === steps[level]);
    if (!isPlaced || path.includes('', 1) || !arrives(key, target))
      return context.failWith(
        under(
          path.filter((step) => step !== -1),
          leaf(NEEDS_JSON, value),
          'unknown',
        ),
      );
  }
  return pairs;
}

export function asQuery(pairs: readonly WirePair[]): URLSearchParams {
  const query = new URLSearchParams();
  // Only the target 'form' has files.
  for (const [key, value] of pairs) if (typeof value === 'string') query.append(key, value);
  return query;
}

export function asFormData(pairs: readonly WirePair[]): FormData {
  const form = new FormData();
  for (const [key, value] of pairs) form.append(key, value);
  return form;
}

import { getOrCreate } from '../values/get-or-create.js';
import { isArray, isMap, objectFor, ownValue, putOwn } from '../values/values.js';
import { partsAt } from './client-keys.js';
import type { Definition } from './definition.js';
import type { Node } from './node.js';
import { isContainer, stepsOf } from './readers.js';

// The result of a join: all that its two sides have made of one value.

/** How far a parser takes a value from what was sent. */
const Change = { none: 0, trims: 1, converts: 2, callback: 3 } as const;

function changeOf(definition: Definition, open: readonly Definition[]): number {
  if (definition.kind === 'transform' || 'foreign' in definition) return Change.callback;
  if (definition.kind === 'json')
    return Math.max(Change.converts, changeOf(definition.inner.definition, open));
  if (definition.kind === undefined || definition.kind === 'enum') {
    if (definition.keepsText === 'trimmed') return Change.trims;
    // A tag is only text for choosing a branch, so the branch's own reading of it counts.
    if (definition.kind === 'enum' && definition.isTag) return -1;
    return (definition.keepsText ?? definition.isPassthrough ?? definition.narrow)
      ? Change.none
      : Change.converts;
  }
  if (isContainer(definition) || open.includes(definition)) return Change.converts;
  const changes = stepsOf(definition).map((step) => changeOf(step.definition, [...open, definition]));
  // A union of which only some branches convert ranks between them.
  return definition.kind === 'or'
    ? changes.reduce((sum, one) => sum + one) / changes.length
    : Math.max(...changes);
}

const changes = new WeakMap<Definition, number>();

const changeAmong = (nodes: readonly Node[]): number =>
  nodes.reduce(
    (most, { definition }) =>
      Math.max(
        most,
        getOrCreate(changes, definition, () => changeOf(definition, [])),
      ),
    -1,
  );

/** Whether the scalar of the first side counts. If neither converts more, that of the second does. */
export const convertsMore = (first: readonly Node[], second: readonly Node[]): boolean =>
  changeAmong(first) > changeAmong(second);

/**
 * For a merged structure, the part of the input that a side has passed on into it whole. In a recursive
 * join with `P.anything`, each level would else merge that in again.
 */
const passedOn = new WeakMap<object, unknown>();

function noting(
  result: object,
  first: unknown,
  second: unknown,
  ofFirst: readonly Node[],
  ofSecond: readonly Node[],
): object {
  if (changeAmong(ofSecond) <= Change.none) passedOn.set(result, second);
  else if (changeAmong(ofFirst) <= Change.none) passedOn.set(result, first);
  return result;
}

/**
 * Merges what the parsers `ofFirst` and `ofSecond` have made. Results have their fields by name, and wires
 * by key. Of two scalars, that of the side which converts counts.
 */
export function merged(
  first: unknown,
  second: unknown,
  ofFirst: readonly Node[],
  ofSecond: readonly Node[],
  by: 'name' | 'key' = 'name',
): unknown {
  if (second === undefined || second === first) return first;
  if (first === undefined) return second;
  const mergedAt = (step: string | number, one: unknown, other: unknown): unknown =>
    one === undefined || one === other
      ? other
      : merged(one, other, partsAt(ofFirst, step, by), partsAt(ofSecond, step, by), by);
  if (isArray(first) && isArray(second) && first.length === second.length) {
    if (passedOn.get(first) === second) return first;
    if (passedOn.get(second) === first) return second;
    return noting(
      first.map((item, index) => mergedAt(index, item, second[index])),
      first,
      second,
      ofFirst,
      ofSecond,
    );
  }
  if (!isMap(first) || !isMap(second)) return convertsMore(ofFirst, ofSecond) ? first : second;
  const [own, added] = [Object.keys(first), Object.keys(second)];
  const result = objectFor(own.concat(added));
  for (const key of own) putOwn(result, key, first[key]);
  for (const key of added) putOwn(result, key, mergedAt(key, ownValue(first, key), second[key]));
  return result;
}

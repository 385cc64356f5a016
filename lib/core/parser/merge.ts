import { getOrCreate } from '../values/get-or-create.js';
import { isArray, isMap, objectFor, ownValue, putOwn } from '../values/values.js';
import { branchesFor, partsAt } from './client-keys.js';
import type { Definition } from './definition.js';
import type { Node } from './node.js';
import { isContainer, stagesOf, stepsOf } from './readers.js';

// The result of a join: all that its two sides have made of one value.

/** How far a parser takes a value from what was sent. */
const Change = { none: 0, trims: 1, converts: 2, callback: 3 } as const;

const givesOnlyText = (node: Node): boolean =>
  stagesOf([node]).every((one) =>
    stepsOf(one).length > 0
      ? /^(?:checked|refine|or|lazy)$/.test(String(one.kind))
      : 'keepsText' in one && one.keepsText,
  );

/** Unless the result `mayBeText`, the branches that give only text are known not to have made it. */
function changeOf(definition: Definition, mayBeText: boolean, open: readonly Definition[]): number {
  if (definition.kind === 'transform' || 'foreign' in definition) return Change.callback;
  if (definition.kind === 'json')
    return Math.max(Change.converts, changeOf(definition.inner.definition, mayBeText, open));
  if (definition.kind === undefined || definition.kind === 'enum') {
    if (definition.keepsText === 'trimmed') return Change.trims;
    // A tag is only text for choosing a branch, so the branch's own reading of it counts.
    if (definition.kind === 'enum' && definition.isTag) return -1;
    return (definition.keepsText ?? definition.isPassthrough ?? definition.narrow)
      ? Change.none
      : Change.converts;
  }
  if (isContainer(definition) || open.includes(definition)) return Change.converts;
  const steps = stepsOf(definition);
  const taken = definition.kind === 'or' && !mayBeText ? steps.filter((step) => !givesOnlyText(step)) : [];
  const changes = (taken.length > 0 ? taken : steps).map((step) =>
    changeOf(step.definition, mayBeText, [...open, definition]),
  );
  // A union of which only some branches convert ranks between them.
  return definition.kind === 'or'
    ? changes.reduce((sum, one) => sum + one) / changes.length
    : Math.max(...changes);
}

const changes = { text: new WeakMap<Definition, number>(), other: new WeakMap<Definition, number>() };

function changeAmong(nodes: readonly Node[], result: unknown = ''): number {
  const mayBeText = typeof result === 'string';
  const known = mayBeText ? changes.text : changes.other;
  const changeBy = ({ definition }: Node): number =>
    getOrCreate(known, definition, () => changeOf(definition, mayBeText, []));
  return nodes.reduce((most, node) => Math.max(most, changeBy(node)), -1);
}

/** Whether the scalar of the first side counts. If neither converts more, that of the second does. */
export const convertsMore = (
  ofFirst: readonly Node[],
  ofSecond: readonly Node[],
  first: unknown,
  second: unknown,
): boolean => changeAmong(ofFirst, first) > changeAmong(ofSecond, second);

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

const partsOfSide = (
  nodes: readonly Node[],
  made: unknown,
  step: string | number,
  by: 'name' | 'key',
): Node[] => partsAt(branchesFor(nodes, made, by), step, by);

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
      : merged(
          one,
          other,
          partsOfSide(ofFirst, first, step, by),
          partsOfSide(ofSecond, second, step, by),
          by,
        );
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
  if (!isMap(first) || !isMap(second)) return convertsMore(ofFirst, ofSecond, first, second) ? first : second;
  const [own, added] = [Object.keys(first), Object.keys(second)];
  const result = objectFor(own.concat(added));
  for (const key of own) putOwn(result, key, first[key]);
  for (const key of added) putOwn(result, key, mergedAt(key, ownValue(first, key), second[key]));
  return result;
}

import { partsAt } from '../core/parser/client-keys.js';
import { MAX_GENERATION } from '../core/parser/marks-of.js';
import type { Node } from '../core/parser/node.js';
import { fieldsAmong, isOpen, partsOf, reachedFrom, stagesOf } from '../core/parser/readers.js';
import { isSame } from '../core/values/same.js';
import { isObject, ownValue } from '../core/values/values.js';
import { MAX_DEPTH } from '../engine/recursion.js';
import { entriesIn, fieldReader, isRow, itemsOf } from './rows.js';

// An entity's `toJSON` may hide a key deep inside a field, which a record or `rest` would find through the getter.

/** Whether a record or a `rest` is somewhere in these parsers. */
export const holdsEntries = (nodes: readonly Node[]): boolean =>
  reachedFrom(nodes, (one) =>
    one.kind === 'lazy' && one.generation > MAX_GENERATION ? [] : partsOf(one),
  ).some(isOpen);

/** A value whose undeclared keys are those of its entity's `json`. It is copied only where they differ. */
export function withoutHidden(value: unknown, json: unknown, nodes: readonly Node[], depth = 0): unknown {
  if (!isObject(value) || !isObject(json) || value === json || nodes.length === 0 || depth > MAX_DEPTH)
    return value;
  const at = (step: string | number, part: unknown, shown: unknown): unknown =>
    isObject(part) ? withoutHidden(part, shown, partsAt(nodes, step, 'name'), depth + 1) : part;
  const items = itemsOf(value);
  if (items !== undefined) {
    const shown = itemsOf(json) ?? [];
    // Where `toJSON` has left items out, it cannot be told which is which.
    const kept = items.map((item, index) =>
      at(index, item, shown.length === items.length ? shown[index] : {}),
    );
    return kept.every((item, index) => item === items[index]) ? value : kept;
  }
  const shown = entriesIn(json);
  if (!isRow(value) || shown === undefined) return value;
  const stages = stagesOf(nodes);
  const fieldOf = fieldReader(value);
  const fields = fieldsAmong(stages).map(({ name }) => [name, fieldOf(name)] as const);
  const own = !stages.some(isOpen) ? undefined : depth === 0 ? shown : (entriesIn(value) ?? {});
  const others = own ? Object.keys(shown).map((key) => [key, ownValue(own, key) ?? shown[key]] as const) : [];
  const given = [...others, ...fields];
  const kept = given.map(([key, part]) => [key, at(key, part, ownValue(shown, key))] as const);
  const isWhole =
    (!own || isSame(Object.keys(own), Object.keys(shown))) &&
    kept.every(([, part], index) => part === given[index]?.[1]);
  return isWhole ? value : Object.fromEntries(kept);
}

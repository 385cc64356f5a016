import type { Context } from '../../core/call/context.js';
import type { MapLayout } from '../../core/parser/definition.js';
import { hasDefault, isRequired, type Node } from '../../core/parser/node.js';
import { restTakes } from '../../core/parser/other-keys.js';
import { isContainer, mapsAmong, readersOf, waysOf } from '../../core/parser/readers.js';
import { isMap, isObject, ownValue, type Fields } from '../../core/values/values.js';
import { holdsForm, readAsForm } from '../../form/as-form.js';
import { saysNothing } from '../../form/blanks.js';
import { asMapsSeeIt } from '../../form/json-parts.js';

/** The maps that read one object together. */
export type Way = readonly MapLayout[];

/** A branch of an `or`, with what is needed to tell whether a value was meant for it. */
export interface Branch {
  readonly node: Node;
  /** One for a map or joined maps, and more if there is a union inside. */
  readonly ways: readonly Way[];
  readonly isForm: boolean;
  readonly readsContainer: boolean;
  /** Its maps have fields, but none that is required, so it accepts any object that has none of their keys. */
  readonly takesAnyObject: boolean;
}

function isOptional(way: Way): boolean {
  const fields = way.flatMap((map) => map.fields);
  const isFilled = (name: string): boolean =>
    fields.some((field) => field.name === name && hasDefault(field.node));
  return (
    (fields.length > 0 || way.some(({ rests }) => rests.length > 0)) &&
    !fields.some(({ name, node }) => isRequired(node) && !isFilled(name))
  );
}

export function branchOf(node: Node): Branch {
  const ways = waysOf(node)
    .map(mapsAmong)
    .filter((maps) => maps.length > 0);
  const containers = readersOf(node).filter(isContainer);
  const takesAnyObject =
    ways.length > 0 && containers.every(({ kind }) => kind === 'map') && ways.every(isOptional);
  return { node, ways, isForm: holdsForm(node), readsContainer: containers.length > 0, takesAnyObject };
}

type Score = (way: Way, input: Fields, context: Context) => number;

/** The best score of a branch's ways, for the input as that branch would see it. */
export function bestOf(
  { node, ways, isForm }: Branch,
  score: Score,
  value: unknown,
  context: Context,
): number {
  const best = (input: unknown): number =>
    isMap(input) ? ways.reduce((most, way) => Math.max(most, score(way, input, context)), 0) : 0;
  return isForm ? readAsForm(node, best, value, context) : best(value);
}

/** Whether the input speaks for a parser by this key. A form's blank that counts as absent does not. */
export function hasVote(key: string, node: Node, input: Fields, context: Context): boolean {
  const value = ownValue(input, key);
  return value !== undefined && !(context.form && saysNothing(node, value, context, key));
}

const keysRead: Score = (way, input, context) => {
  const keys: string[] = [];
  let ofRests = 0;
  for (const { fields } of way)
    for (const { key, node } of fields)
      if (hasVote(key, node, input, context) && (way.length === 1 || !keys.includes(key))) keys.push(key);
  for (const key of way.some(({ rests }) => rests.length > 0) ? Object.keys(input) : []) {
    const isRead = (map: MapLayout): boolean =>
      restTakes(map, key) && map.rests.some(({ item }) => hasVote(key, item, input, context));
    if (way.some(isRead) && !way.some(({ fields }) => fields.some((field) => field.key === key))) ofRests++;
  }
  return keys.length + ofRests;
};

/**
 * The branches, with the maps reordered among themselves: those that declare more of the input's keys
 * first. A map is left out if it would only make `{}` of an input that another map has keys of.
 */
export function inOrderFor(value: unknown, branches: readonly Branch[], context: Context): readonly Branch[] {
  const maps = branches.filter((branch) => branch.ways.length > 0);
  if (maps.length < 2) return branches;
  const input = asMapsSeeIt(value, context);
  if (!isObject(input)) return branches;
  const ranked = maps
    .map((branch) => ({ branch, count: bestOf(branch, keysRead, input, context) }))
    .sort((a, b) => b.count - a.count);
  const isClaimed = (ranked[0]?.count ?? 0) > 0;
  const places = ranked
    .filter(({ branch, count }) => count > 0 || !isClaimed || !branch.takesAnyObject)
    .values();
  return branches.flatMap((branch) =>
    branch.ways.length > 0 ? (places.next().value?.branch ?? []) : branch,
  );
}

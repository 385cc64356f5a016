import { hasCallbacks } from '../../core/call/branch-memo.js';
import type { Context } from '../../core/call/context.js';
import type { Field, MapLayout } from '../../core/parser/definition.js';
import { expectsOneOf } from '../../core/parser/expects.js';
import type { Node } from '../../core/parser/node.js';
import { keysOf, restTakes } from '../../core/parser/other-keys.js';
import { hasDefault, isRequired } from '../../core/parser/presence.js';
import { isContainer, mapsAmong, readersOf, waysOf } from '../../core/parser/readers.js';
import { groupBy } from '../../core/values/get-or-create.js';
import { isMap, isObject, ownValue, type Fields } from '../../core/values/values.js';
import { holdsForm, readAsForm } from '../../form/as-form.js';
import { saysNothing } from '../../form/blanks.js';
import { asMapsSeeIt } from '../../form/json-parts.js';

/** The maps that read one object together. */
export interface Way {
  readonly maps: readonly MapLayout[];
  /** Their fields, in groups that have one key. */
  readonly byKey: readonly (readonly [key: string, fields: readonly Field[]])[];
  readonly hasRest: boolean;
}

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

/** What a union chooses among. */
export interface Choice {
  readonly branches: readonly Branch[];
  /** The branches that have maps. */
  readonly ofMaps: readonly Branch[];
  /** How many branches have use for a memo. */
  readonly withCallbacks: number;
  readonly holdsForm: boolean;
  readonly expects: () => string;
}

function wayOf(maps: readonly MapLayout[]): Way {
  const byKey = [
    ...groupBy(
      maps.flatMap(({ fields }) => fields),
      ({ key }) => key,
    ),
  ];
  return { maps, byKey, hasRest: maps.some(({ rests }) => rests.length > 0) };
}

function isOptional({ maps, hasRest }: Way): boolean {
  const fields = maps.flatMap((map) => map.fields);
  const filled = new Set(fields.flatMap(({ name, node }) => (hasDefault(node) ? name : [])));
  return (
    (fields.length > 0 || hasRest) && !fields.some(({ name, node }) => isRequired(node) && !filled.has(name))
  );
}

export function branchOf(node: Node): Branch {
  const ways = waysOf(node)
    .map(mapsAmong)
    .filter((maps) => maps.length > 0)
    .map(wayOf);
  const containers = readersOf(node).filter(isContainer);
  const takesAnyObject =
    ways.length > 0 && containers.every(({ kind }) => kind === 'map') && ways.every(isOptional);
  return { node, ways, isForm: holdsForm(node), readsContainer: containers.length > 0, takesAnyObject };
}

export function choiceOf(nodes: readonly Node[]): Choice {
  const branches = nodes.map(branchOf);
  let expects: string | undefined;
  return {
    branches,
    ofMaps: branches.filter(({ ways }) => ways.length > 0),
    withCallbacks: nodes.filter(hasCallbacks).length,
    holdsForm: branches.some(({ isForm }) => isForm),
    expects: () => (expects ??= expectsOneOf(nodes)),
  };
}

type Score = (way: Way, input: Fields, context: Context) => number;

function bestAmong(ways: readonly Way[], score: Score, input: unknown, context: Context): number {
  let best = 0;
  if (isMap(input)) for (const way of ways) best = Math.max(best, score(way, input, context));
  return best;
}

/** The best score of a branch's ways, for the input as that branch would see it. */
export function bestOf(
  { node, ways, isForm }: Branch,
  score: Score,
  value: unknown,
  context: Context,
): number {
  return isForm
    ? readAsForm(node, (input) => bestAmong(ways, score, input, context), value, context)
    : bestAmong(ways, score, value, context);
}

/** Whether the input speaks for a parser by this key. A form's blank that counts as absent does not. */
export function hasVote(key: string, node: Node, input: Fields, context: Context): boolean {
  const value = ownValue(input, key);
  return value !== undefined && !(context.form && saysNothing(node, value, context, key));
}

function keysReadByRests({ maps }: Way, input: Fields, context: Context): number {
  const isRead = (key: string, map: MapLayout): boolean =>
    restTakes(map, key) && map.rests.some(({ item }) => hasVote(key, item, input, context));
  return Object.keys(input).filter(
    (key) => maps.some((map) => isRead(key, map)) && !maps.some((map) => keysOf(map).declared.has(key)),
  ).length;
}

const keysRead: Score = (way, input, context) => {
  let count = way.hasRest ? keysReadByRests(way, input, context) : 0;
  for (const [key, fields] of way.byKey)
    if (fields.some(({ node }) => hasVote(key, node, input, context))) count++;
  return count;
};

/**
 * The branches, with the maps reordered among themselves: those that declare more of the input's keys
 * first. A map is left out if it would only make `{}` of an input that another map has keys of.
 */
export function inOrderFor(
  value: unknown,
  { branches, ofMaps }: Choice,
  context: Context,
): readonly Branch[] {
  const input = ofMaps.length < 2 ? undefined : asMapsSeeIt(value, context);
  if (!isObject(input)) return branches;
  const ranked: { branch: Branch; count: number }[] = [];
  // By insertion: `sort` alone takes longer than reading a small map.
  for (const branch of ofMaps) {
    const one = { branch, count: bestOf(branch, keysRead, input, context) };
    let place = ranked.length;
    for (let before; (before = ranked[place - 1]) !== undefined && before.count < one.count; place--)
      ranked[place] = before;
    ranked[place] = one;
  }
  if (ranked[0]?.count === 0) return branches;
  const ordered: Branch[] = [];
  let next = 0;
  for (const branch of branches) {
    if (branch.ways.length === 0) ordered.push(branch);
    else {
      while (ranked[next]?.count === 0 && ranked[next]?.branch.takesAnyObject) next++;
      const one = ranked[next++];
      if (one !== undefined) ordered.push(one.branch);
    }
  }
  return ordered;
}

import { typed } from '../core/call/boundary.js';
import { FAILED, type Context, type Failed, type Run } from '../core/call/context.js';
import { MISSING, notAllowed } from '../core/issues/issue-template.js';
import { leaf, link } from '../core/issues/parse-failure.js';
import type { DefinitionOf } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { fieldsIn, isMap, isObject, ownValue } from '../core/values/values.js';
import { orNode } from '../engine/operators/or.js';
import { wrapped } from '../engine/wrapped.js';
import { scalarText } from '../parsers/scalars/strings.js';
import { sidesOf, type Rule } from './rules.js';
import { failAfter, faultsIn, isProbing } from './verdicts.js';

const SEVERAL = notAllowed('oneOf', 'exactly one of its alternatives, but fits several');

// A client chooses which alternatives fit together, and each such set gets a parser. This many are kept.
const MAX_SETS = 100;

export interface Tag {
  readonly key: string;
  /** The position of the branch of each tag, by its text. */
  readonly positions: ReadonlyMap<string, number>;
  /** No branch takes another's tag, so no other need be tried. */
  readonly isSure: boolean;
}

/** A key for which each branch that takes objects allows only scalars of its own. `branches` has the sides of each. */
export function constantTagOf(branches: readonly (readonly Rule[])[]): Tag | undefined {
  const ofObjects = [...branches.entries()].filter(([, sides]) =>
    sides.every(({ types }) => types?.includes('object') ?? true),
  );
  const keys = ofObjects[0]?.[1].flatMap(({ properties }) => [...(properties?.keys() ?? [])]) ?? [];
  for (const key of ofObjects.length < 2 ? [] : keys) {
    const tags = ofObjects.flatMap(([position, sides]) => {
      const lists = sidesOf(sides.flatMap(({ properties }) => properties?.get(key) ?? [])).flatMap(
        ({ values }) => values,
      );
      const [fewest = [{}]] = lists.sort((one, other) => one.length - other.length);
      return fewest.map((tag) => [isObject(tag) ? undefined : String(tag), position] as const);
    });
    const positions = new Map(tags);
    if (!positions.has(undefined) && positions.size === tags.length)
      return { key, positions: typed(positions), isSure: true };
  }
  return undefined;
}

/** With no branch to say what the other keys are, log-only mode goes on without them. */
function failOnTag({ key, positions }: Tag, sent: unknown, context: Context): Failed {
  const values = [...positions.keys()];
  const template =
    sent === undefined ? MISSING : notAllowed('tagged', `one of ${values.join(', ')}`, { values });
  return context.failInside(link(undefined, key, leaf(template, sent)), {});
}

function taggedBranch(value: unknown, { key, positions }: Tag, branches: readonly Node[]): Node | undefined {
  const sent = ownValue(fieldsIn(value), key);
  const text = sent === null ? 'null' : scalarText(sent);
  return text === undefined ? undefined : branches[positions.get(text) ?? -1];
}

/**
 * `anyOf` or `oneOf`. Unlike `or`, it asks every branch, and reads a value that several fit with the keys of
 * them all, by the parser that `together` gives for their positions.
 */
export function unionNode(
  branches: readonly Node[],
  isExclusive: boolean,
  tag: Tag | undefined,
  together: (positions: number[]) => Node,
): Node {
  const sets = new Map<string, Node>();
  const readerOf = (positions: number[]): Node =>
    sets.size < MAX_SETS
      ? getOrCreate(sets, positions.join(), () => together(positions))
      : (sets.get(positions.join()) ?? together(positions));

  const around =
    (union: DefinitionOf<'or'>): Run =>
    (value, context, name) => {
      const tagged = tag && taggedBranch(value, tag, union.branches);
      if (tagged && tag?.isSure) return tagged.run(value, context, name);
      const faults = union.branches.map((branch) => faultsIn(value, branch, context));
      if (context.hitLimit) return FAILED;
      const fewest = faults.reduce((least, count) => Math.min(least, count));
      const fitting = [...faults.keys()].filter((position) => faults[position] === 0);
      // The text of a form fits `string` as well as `integer`, but no one reading of it fits both.
      const fitTogether =
        fitting.length > 1 && (!context.form || faultsIn(value, readerOf(fitting), context) === 0);
      const areTooMany = isExclusive && fitTogether;
      if (isProbing(context)) {
        const isRefused = fewest > 0 || areTooMany;
        return isRefused ? context.fail({ ...SEVERAL, fitted: fewest < Infinity }, value) : value;
      }
      const nearest = union.branches[faults.indexOf(fewest)] ?? union;
      if (fewest > 0) {
        if (tag && !tagged && isMap(value)) return failOnTag(tag, ownValue(value, tag.key), context);
        return (tagged ?? (isObject(value) && fewest < Infinity ? nearest : union)).run(value, context, name);
      }
      const reader = fitTogether && !areTooMany && isObject(value) ? readerOf(fitting) : nearest;
      const result = reader.run(value, context, name);
      if (result === FAILED || !areTooMany) return result;
      context.fail(SEVERAL, value);
      return failAfter(result, value, context);
    };
  return createNode(wrapped(typed<DefinitionOf<'or'>>(orNode(branches).definition), around));
}

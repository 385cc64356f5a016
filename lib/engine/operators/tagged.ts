import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { MISSING, wrongType } from '../../core/issues/issue-template.js';
import {
  following,
  leaf,
  link,
  marked,
  revised,
  type ParseFailure,
} from '../../core/issues/parse-failure.js';
import type { Field } from '../../core/parser/definition.js';
import { marksOf } from '../../core/parser/marks-of.js';
import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { keysOf } from '../../core/parser/other-keys.js';
import { declaredKeys, fieldsAmong, isTag, mapsOf, readersOf } from '../../core/parser/readers.js';
import { isMap, ownValue, putOwn, withOnly, type Fields } from '../../core/values/values.js';
import { asFormIfAny } from '../../form/as-form.js';
import { isRefusedBlank } from '../../form/blanks.js';
import { mapNode } from '../containers/map.js';
import { withUndeclared } from '../containers/undeclared.js';
import { failAsWrongType } from '../containers/wrong-type.js';

const NOT_AN_OBJECT = wrongType('tagged', 'an object');

/** The keys of a union: those that all branches have from a joined map, and those that only a branch reads. */
interface Keys {
  readonly shared: ReadonlySet<string>;
  readonly unread: ReadonlySet<string>;
  readonly neverKept: ReadonlySet<string>;
}

function keysIn(union: Node, common: Node): Keys {
  const shared = declaredKeys(common);
  return {
    shared,
    unread: new Set([...declaredKeys(union)].filter((key) => !shared.has(key))),
    neverKept: new Set(mapsOf(union).flatMap((map) => [...keysOf(map).neverKept])),
  };
}

/** Whether a branch has a parser of its own for the tag's field, as `P.boolean` for the tag `true`. */
export function declaresTag(branch: Node, tag: Field): boolean {
  return fieldsAmong(readersOf(branch)).some(({ name, node }) => name === tag.name && !isTag(node));
}

function hasIssueAt(key: string, { key: last, earlier }: ParseFailure): boolean {
  return last === key || (earlier !== undefined && hasIssueAt(key, earlier));
}

/** With no branch to say what the other keys are, only the common fields are read. Log-only mode gets those and the tag. */
function failOnTag(
  { key, name }: Field,
  input: Fields,
  common: Node,
  { shared, unread, neverKept }: Keys,
  context: Context,
): ParseFailure {
  const sent = ownValue(input, key);
  if (sent === undefined || isRefusedBlank(sent, context)) context.failWith(leaf(MISSING, undefined));
  const { failure } = context;
  const result = common.run(withOnly(input, [...shared]), context);
  const earlier = result === FAILED ? context.failure : undefined;
  const read = earlier === undefined ? result : earlier.salvage;
  const others = context.mode.unknown === 'keep' ? Object.keys(input).filter((one) => !shared.has(one)) : [];
  const fields: Fields = {};
  if (failure.salvage !== undefined) putOwn(fields, name, failure.salvage);
  if (isMap(read)) for (const one of Object.keys(read)) putOwn(fields, one, read[one]);
  const salvage = withUndeclared(fields, input, others, neverKept);
  // The joined map may declare the tag too.
  const all =
    earlier !== undefined && hasIssueAt(key, earlier)
      ? earlier
      : following(earlier, revised(link(undefined, key, failure), { isOwn: true }));

  return revised(all, { unread, salvage });
}

/** A union whose branches, which each declare the tag, are chosen by one lookup. `common` is what `and` has joined to all of them. */
export function taggedNode(
  tag: Field,
  branches: ReadonlyMap<string, Node>,
  common: Node = mapNode([]),
): Node {
  // Looked at on first use, since a lazy branch may not exist yet.
  let keys: Keys | undefined;
  const read: Run = (input, context, name) => {
    if (!isMap(input)) return failAsWrongType(NOT_AN_OBJECT, input, context, read);
    const sent = ownValue(input, tag.key);
    const chosen =
      typeof sent === 'string' && branches.has(sent) ? sent : context.runChild(tag.node, sent, tag.key);
    const branch = typeof chosen === 'string' ? branches.get(chosen) : undefined;
    if (branch !== undefined) return branch.run(input, context, name);
    const failure = failOnTag(tag, input, common, (keys ??= keysIn(union, common)), context);
    return context.failWith(marked(failure, marksOf(union) & Mark.needsEnforced ? Mark.enforced : Mark.none));
  };
  const union: Node = createNode({
    kind: 'tagged',
    run: asFormIfAny(() => union, read),
    tag,
    branches,
    common,
  });
  return union;
}

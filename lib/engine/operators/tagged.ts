import { FAILED, type Context, type Run } from '../../core/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { following, link, marked, revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { createNode, failAsMissing, type Node } from '../../core/node.js';
import { declaredKeys, mapsOf } from '../../core/readers.js';
import { textOf } from '../../core/text.js';
import { NO_TRAITS, settled, withChild } from '../../core/traits.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { isMap, ownValue, putOwn, withOnly, type Fields } from '../../core/values.js';
import { isRefusedBlank } from '../../form/blanks.js';
import { readAsForm } from '../containers/form-map.js';
import { mapNode } from '../containers/map.js';
import { withUndeclared } from '../containers/undeclared.js';
import { failAsWrongType } from '../containers/wrong-type.js';

const NOT_AN_OBJECT = wrongType('tagged', 'an object');

/** The field that chooses a branch. Its parser gives one of the tags. */
interface Tag {
  readonly key: string;
  readonly node: Node;
}

/** The keys of a union that all branches have from being joined with a map, and those that only a branch reads. */
interface Keys {
  readonly common: readonly string[];
  readonly unread: ReadonlySet<string>;
}

function keysIn(union: Node, common: Node): Keys {
  const shared = declaredKeys(common);
  return { common: [...shared], unread: new Set([...declaredKeys(union)].filter((key) => !shared.has(key))) };
}

function hasIssueAt(key: string, { key: last, earlier }: ParseFailure): boolean {
  return last === key || (earlier !== undefined && hasIssueAt(key, earlier));
}

/** With no branch to say what the other keys are, only the common fields are read. Log-only mode gets those and the tag. */
function failOnTag({ key }: Tag, input: Fields, common: Node, keys: Keys, context: Context): ParseFailure {
  const sent = ownValue(input, key);
  if (sent === undefined || isRefusedBlank(sent, context)) failAsMissing(NO_TRAITS, context);
  const { failure } = context;
  const result = common.run(withOnly(input, keys.common), context);
  const earlier = result === FAILED ? context.failure : undefined;
  const read = earlier === undefined ? result : earlier.salvage;
  const others =
    context.mode.unknown === 'keep' ? Object.keys(input).filter((one) => !keys.common.includes(one)) : [];
  const fields: Fields = {};
  if (failure.salvage !== undefined) putOwn(fields, key, failure.salvage);
  if (isMap(read)) for (const name of Object.keys(read)) putOwn(fields, name, read[name]);
  const salvage = withUndeclared(
    fields,
    input,
    others,
    mapsOf(common).flatMap((map) => map.fields),
  );
  // The joined map may declare the tag too.
  const all =
    earlier !== undefined && hasIssueAt(key, earlier)
      ? earlier
      : following(earlier, revised(link(undefined, key, failure), { isOwn: true }));
  return revised(all, { unread: keys.unread, salvage });
}

function taggedSchema({ key }: Tag, branches: ReadonlyMap<string, Node>, writer: SchemaWriter): JsonSchema {
  const variants = Array.from(branches, ([tag, node]) => [tag, writer.variant(tag, node)] as const);
  const mapping = Object.fromEntries(
    variants.flatMap(([tag, { $ref }]) => ($ref === undefined ? [] : [[tag, $ref]])),
  );
  return {
    type: 'object',
    oneOf: variants.map(([, schema]) => schema),
    discriminator: { propertyName: key, mapping },
  };
}

/** A union whose branches, which each declare the tag, are chosen by one lookup. `common` is what `and` has joined to all of them. */
export function taggedNode(tag: Tag, branches: ReadonlyMap<string, Node>, common: Node = mapNode([])): Node {
  const nodes = [...branches.values()];
  const traits = nodes.reduce((all, branch) => withChild(all, branch.traits, 'item'), NO_TRAITS);
  // Looked at on first use, since a lazy branch may not exist yet.
  let keys: Keys | undefined;
  let isForm: boolean | undefined;
  const read: Run = (input, context, name) => {
    if (!isMap(input)) return failAsWrongType(NOT_AN_OBJECT, input, context, read);
    const sent = ownValue(input, tag.key);
    const chosen =
      typeof sent === 'string' && branches.has(sent) ? sent : context.runChild(tag.node.run, sent, tag.key);
    const branch = typeof chosen === 'string' ? branches.get(chosen) : undefined;
    if (branch !== undefined) return branch.run(input, context, name);
    const failure = failOnTag(tag, input, common, (keys ??= keysIn(union, common)), context);
    return context.failWith(
      marked(failure, settled(traits).marks & Mark.needsEnforced ? Mark.enforced : Mark.none),
    );
  };
  const union: Node = createNode(
    {
      run: (input, context, name) => {
        isForm ??= mapsOf(union).some((map) => map.isForm);
        return isForm ? readAsForm(union, read, input, context) : read(input, context, name);
      },
      expects: () => `an object whose ${tag.key} is ${textOf(tag.node.definition.expects)}`,
      schema: (writer) => taggedSchema(tag, branches, writer),
      kind: 'wrapper',
      operands: () => nodes,
      distribute: (change) =>
        taggedNode(tag, new Map(Array.from(branches, ([key, node]) => [key, change(node)])), change(common)),
      needsWhole: true,
    },
    traits,
  );
  return union;
}

import type { Context, Failed, Run } from '../../core/context.js';
import { wrongType } from '../../core/issues/issue-template.js';
import { link, marked } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { createNode, failAsMissing, type Node } from '../../core/node.js';
import { mapsOf } from '../../core/readers.js';
import { textOf } from '../../core/text.js';
import { NO_TRAITS, settled, withChild, type Traits } from '../../core/traits.js';
import type { JsonSchema, SchemaWriter } from '../../core/types/json-schema.js';
import { isMap, ownValue, type Fields } from '../../core/values.js';
import { isRefusedBlank } from '../../form/blanks.js';
import { readAsForm } from '../containers/form-map.js';
import { failAsWrongType } from '../containers/wrong-type.js';

const NOT_AN_OBJECT = wrongType('tagged', 'an object');

/** The field that chooses a branch. Its parser gives one of the tags. */
interface Tag {
  readonly key: string;
  readonly node: Node;
}

/** With no branch to say what the other keys are, log-only mode goes on with the tag alone. */
function failOnTag({ key }: Tag, input: Fields, traits: Traits, context: Context): Failed {
  const sent = ownValue(input, key);
  if (sent === undefined || isRefusedBlank(sent, context)) failAsMissing(NO_TRAITS, context);
  const { failure } = context;
  const kept = context.mode.unknown === 'keep' ? context.asItCame(input) : undefined;
  const salvage = kept ?? (failure.salvage === undefined ? {} : { [key]: failure.salvage });
  const enforced = settled(traits).marks & Mark.needsEnforced ? Mark.enforced : Mark.none;
  return context.failWith(
    marked({ ...link(undefined, key, failure), marks: Mark.unread, salvage }, enforced),
  );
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

/** A union whose branches, which each declare the tag, are chosen by one lookup. */
export function taggedNode(tag: Tag, branches: ReadonlyMap<string, Node>): Node {
  const nodes = [...branches.values()];
  const traits = nodes.reduce((all, branch) => withChild(all, branch.traits, 'item'), NO_TRAITS);
  const read: Run = (input, context, name) => {
    if (!isMap(input)) return failAsWrongType(NOT_AN_OBJECT, input, context, read);
    const sent = ownValue(input, tag.key);
    const chosen =
      typeof sent === 'string' && branches.has(sent) ? sent : context.runChild(tag.node.run, sent, tag.key);
    const branch = typeof chosen === 'string' ? branches.get(chosen) : undefined;
    return branch === undefined ? failOnTag(tag, input, traits, context) : branch.run(input, context, name);
  };
  // Looked at on first use, since a lazy branch may not exist yet.
  let isForm: boolean | undefined;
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
        taggedNode(tag, new Map(Array.from(branches, ([key, node]) => [key, change(node)]))),
      needsWhole: true,
    },
    traits,
  );
  return union;
}

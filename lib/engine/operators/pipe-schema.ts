import type { Definition } from '../../core/definition.js';
import type { Node } from '../../core/node.js';
import { textOf } from '../../core/text.js';
import { AS_TEXT, HOLDS, type JsonSchema, type SchemaWriter } from '../../core/types/json-schema.js';
import { anyOf, both, branchesOf, canOverlap, eachBranch, NOTHING, noting } from '../../schema/combine.js';

/** Adds a check's rule to each branch of a schema, but not to `null`, which passes, or where the check sees a converted value. */
export function narrowed(
  schema: JsonSchema,
  { narrow, expects }: Definition,
  writer: SchemaWriter,
): JsonSchema {
  return eachBranch(schema, (branch) => {
    if (narrow === undefined || branch.type === 'null' || branch[HOLDS] === 'converted') return branch;
    return branch[HOLDS] === 'spelled' ? noting(branch, textOf(expects)) : narrow(branch, writer);
  });
}

const isScalar = ({ type }: JsonSchema): boolean => type !== 'null' && type !== 'object' && type !== 'array';

/** The input that passes `a.and(b)`, given the input schemas of `a` and `b`. */
function inputOfBoth(first: JsonSchema, second: JsonSchema, expects: string): JsonSchema {
  if (first[HOLDS] === 'converted') return first;
  const pairs = branchesOf(second).map((next): JsonSchema => {
    if (first[HOLDS] === 'spelled') return NOTHING;
    if (canOverlap(first, next)) return both(first, next);
    const pattern = next[AS_TEXT];
    return pattern === undefined ? NOTHING : both(first, { type: 'string', pattern, [HOLDS]: 'spelled' });
  });
  const joined = anyOf(pairs);
  // A scalar may have a spelling that no schema describes. Nothing converts the other types.
  const mayConvert =
    isScalar(first) && branchesOf(second).some((next) => isScalar(next) || next[HOLDS] === 'list');
  return joined === NOTHING && mayConvert ? { ...noting(first, expects), [HOLDS]: 'spelled' } : joined;
}

/** The schema of `left.and(right)`, where `right` converts. */
export function pipedSchema(left: Node, right: Node, writer: SchemaWriter): JsonSchema {
  if (writer.side === 'output') return writer.operand(right);
  const next = writer.inlined(right);
  return eachBranch(writer.inlined(left), (branch) =>
    inputOfBoth(branch, next, textOf(right.definition.expects)),
  );
}

import { expectsOf } from '../core/parser/expects.js';
import type { Node } from '../core/parser/node.js';
import { isCheck } from '../core/parser/readers.js';
import { AS_TEXT, HOLDS, type JsonSchema, type SchemaWriter } from '../core/types/json-schema.js';
import {
  anyOf,
  both,
  branchesOf,
  canOverlap,
  describesWire,
  eachBranch,
  NOTHING,
  noting,
  withMeta,
} from './combine.js';

function withRule(schema: JsonSchema, { definition }: Node, writer: SchemaWriter): JsonSchema {
  if (definition.kind === 'or') return anyOf(definition.branches.map((one) => withRule(schema, one, writer)));
  if (definition.kind === 'checked')
    return narrowed(withRule(schema, definition.inner, writer), definition.check, writer);
  return (definition.kind === undefined ? definition.narrow?.(schema, writer) : undefined) ?? schema;
}

/** Adds a check's rule to each branch of a schema, but not to `null`, which passes, or where the check sees a converted value. */
export function narrowed(schema: JsonSchema, check: Node, writer: SchemaWriter): JsonSchema {
  return eachBranch(schema, (branch) => {
    if (branch.type === 'null' || branch[HOLDS] === 'converted') return branch;
    return branch[HOLDS] === 'spelled'
      ? noting(branch, expectsOf(check))
      : withMeta(withRule(branch, check, writer), check.traits.meta);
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
  if (!describesWire(writer)) return writer.operand(right);
  const next = writer.inlined(right);
  return eachBranch(writer.inlined(left), (branch) => inputOfBoth(branch, next, expectsOf(right)));
}

/** Adds the rule of a parser that only tests the value here, as in `P.all`: what it would make of it is dropped. */
export function acceptedBy(schema: JsonSchema, rule: Node, writer: SchemaWriter): JsonSchema {
  if (isCheck(rule)) return narrowed(schema, rule, writer);
  if (writer.side === 'output') return schema;
  return eachBranch(schema, (branch) => {
    const holds = branch[HOLDS];
    if (holds !== undefined && holds !== 'list') return noting(branch, expectsOf(rule));
    const accepted = inputOfBoth(branch, writer.inlined(rule), expectsOf(rule));
    return eachBranch(accepted, (one) =>
      one === NOTHING ? one : { ...one, [HOLDS]: holds, [AS_TEXT]: undefined },
    );
  });
}

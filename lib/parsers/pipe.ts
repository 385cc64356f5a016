import { FAILED, type Context, type Failed } from '../core/context.js';
import { Mark, marked } from '../core/failure.js';
import {
  anyOf,
  both,
  branchesOf,
  canOverlap,
  converted,
  eachBranch,
  NOTHING,
  noting,
} from '../core/json-schema/combine.js';
import { AS_TEXT, HOLDS, type JsonSchema, type SchemaWriter } from '../core/json-schema/schema.js';
import { carried, createNode, type Definition, type InlineTest, type Node } from '../core/node.js';
import { marksOf } from '../core/readers.js';
import { textOf } from '../core/text.js';
import { isArray, isMap } from '../core/values.js';
import { withDefaultThrough } from './defaults.js';

/**
 * Finishes the failure of a step that came after a parser with these marks converted `raw`. Log-only mode goes on with a
 * map or array as far as it was converted, and with anything else as it came.
 */
export function salvageAfter(raw: unknown, context: Context, marks: number = Mark.none): Failed {
  const { failure } = context;
  const keepsConverted = failure.fitted && (isArray(failure.salvage) || isMap(failure.salvage));
  const salvage = keepsConverted ? failure.salvage : (context.asItCame(raw) ?? failure.salvage);
  return context.failWith(marked({ ...failure, received: raw, salvage }, marks));
}

function bothInline({ inline: first }: Definition, { inline: second }: Definition): InlineTest | undefined {
  return first && second && ((value, refer) => `(${first(value, refer)}) && (${second(value, refer)})`);
}

type Narrow = NonNullable<Definition['narrow']>;

/** Applies a check's rule to each branch of a schema that the check can see. */
function narrowed(schema: JsonSchema, narrow: Narrow, writer: SchemaWriter): JsonSchema {
  const isSeen = (branch: JsonSchema): boolean => branch.type !== 'null' && branch[HOLDS] !== 'converted';
  return eachBranch(schema, (branch) => (isSeen(branch) ? narrow(branch, writer) : branch));
}

/** What input a parser of `first` must get for `second` to accept its result. */
function inputOfBoth(first: JsonSchema, second: JsonSchema, expects: string): JsonSchema {
  if (first[HOLDS] === 'converted') return first;
  const pairs = branchesOf(second).map((next) => {
    if (canOverlap(first, next)) return both(first, next);
    const pattern = next[AS_TEXT];
    return pattern === undefined ? NOTHING : both(first, { type: 'string', pattern });
  });
  const joined = anyOf(pairs);
  // A scalar may have a spelling that no schema describes. Nothing converts the other types.
  const isScalar = first.type !== 'null' && first.type !== 'object' && first.type !== 'array';
  return joined === NOTHING && isScalar ? noting(first, expects) : joined;
}

function checkedNode(left: Node, right: Node, narrow: Narrow): Node {
  const { run: first, definition } = left;
  const { run: check } = right;
  const { narrow: narrowFirst } = definition;
  return createNode(
    {
      run: (value, context, name) => {
        const result = first(value, context, name);
        if (result === FAILED || result === null || check(result, context, name) !== FAILED) return result;
        return salvageAfter(value, context, marksOf(left));
      },
      expects: () => `${textOf(definition.expects)} that is ${textOf(right.definition.expects)}`,
      schema: (writer) => narrowed(writer.operand(left), narrow, writer),
      inline: bothInline(definition, right.definition),
      narrow: narrowFirst && ((schema, writer) => narrowed(narrowFirst(schema, writer), narrow, writer)),
      readDefault: definition.readDefault,
      delegates: () => [left],
    },
    carried(left.traits, right.traits),
  );
}

function convertedNode(left: Node, right: Node): Node {
  const { run: first } = left;
  const { run: second, definition } = right;
  return createNode(
    {
      run: (value, context, name) => {
        const between = first(value, context, name);
        if (between === FAILED) return between;
        const result = second(between, context, name);
        return result === FAILED ? salvageAfter(value, context, marksOf(left)) : result;
      },
      expects: definition.expects,
      schema: (writer) => {
        const next = writer.operand(right);
        if (writer.side === 'output') return next;
        const joined = eachBranch(writer.operand(left), (branch) =>
          inputOfBoth(branch, next, textOf(definition.expects)),
        );
        // A check that follows sees what `right` gives, which this describes only if the type stayed.
        const keepsType = branchesOf(joined).every((branch) =>
          branchesOf(next).some((one) => canOverlap(branch, one)),
        );
        return keepsType ? joined : converted(joined);
      },
      inline: bothInline(left.definition, definition),
      readDefault: definition.readDefault,
      delegates: () => [left],
    },
    carried(withDefaultThrough(left.traits, second), right.traits),
  );
}

/** Feeds what `left` gives to `right`. */
export function pipeNode(left: Node, right: Node): Node {
  const { narrow } = right.definition;
  return narrow === undefined ? convertedNode(left, right) : checkedNode(left, right, narrow);
}

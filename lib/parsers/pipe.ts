import { FAILED, type Context, type Failed } from '../core/context.js';
import { Mark, marked } from '../core/failure.js';
import { createNode, type Definition, type InlineTest, type Node } from '../core/node.js';
import { carried } from '../core/traits.js';
import { readsStructure } from '../core/readers.js';
import { textOf } from '../core/text.js';
import { isArray, isMap } from '../core/values.js';
import { withDefaultThrough } from './defaults.js';
import { narrowed, pipedSchema } from './pipe-schema.js';

/**
 * Finishes the failure of a step that came after `raw` was converted. Log-only mode goes on with a
 * map or array as far as it was converted, and with anything else as it came.
 */
export function salvageAfter(raw: unknown, context: Context): Failed {
  const { failure } = context;
  const keepsConverted = failure.fitted && (isArray(failure.salvage) || isMap(failure.salvage));
  const salvage = keepsConverted ? failure.salvage : (context.asItCame(raw) ?? failure.salvage);
  return context.failWith({ ...failure, received: raw, salvage });
}

/** Finishes the failure of a first step. What log-only mode goes on with must still pass the allow-list of the second. */
function salvageBefore(left: Node, right: Node, raw: unknown, context: Context): Failed {
  const { failure } = context;
  if (!isArray(failure.salvage) && !isMap(failure.salvage)) return FAILED;
  if (context.mode.lenient && readsStructure(right)) {
    const result = right.run(failure.salvage, context);
    const { salvage, fatal } = result === FAILED ? context.failure : { salvage: result, fatal: 0 };
    return context.failWith(marked({ ...failure, salvage }, fatal > 0 ? Mark.enforced : Mark.none));
  }
  return readsStructure(left) ? FAILED : context.failWith({ ...failure, salvage: context.asItCame(raw) });
}

function bothInline({ inline: first }: Definition, { inline: second }: Definition): InlineTest | undefined {
  return first && second && ((value, refer) => `(${first(value, refer)}) && (${second(value, refer)})`);
}

function checkedNode(left: Node, right: Node): Node {
  const { run: first, definition } = left;
  const { run: check } = right;
  const { narrow: narrowFirst } = definition;
  return createNode(
    {
      run: (value, context, name) => {
        const result = first(value, context, name);
        if (result === FAILED || result === null || check(result, context, name) !== FAILED) return result;
        return salvageAfter(value, context);
      },
      expects: () => `${textOf(definition.expects)} that is ${textOf(right.definition.expects)}`,
      schema: (writer) => narrowed(writer.operand(left), right.definition, writer),
      inline: bothInline(definition, right.definition),
      narrow:
        narrowFirst && ((schema, writer) => narrowed(narrowFirst(schema, writer), right.definition, writer)),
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
        if (between === FAILED) return salvageBefore(left, right, value, context);
        const result = second(between, context, name);
        return result === FAILED ? salvageAfter(value, context) : result;
      },
      expects: definition.expects,
      schema: (writer) => pipedSchema(left, right, writer),
      inline: bothInline(left.definition, definition),
      readDefault: definition.readDefault,
      delegates: () => [left],
    },
    carried(withDefaultThrough(left.traits, second), right.traits),
  );
}

/** Feeds what `left` gives to `right`. */
export function pipeNode(left: Node, right: Node): Node {
  return right.definition.narrow === undefined ? convertedNode(left, right) : checkedNode(left, right);
}

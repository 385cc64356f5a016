import { FAILED, type Context, type Failed } from '../../core/context.js';
import type { Definition, InlineTest } from '../../core/definition.js';
import { marked, revised } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import { createNode, type Node } from '../../core/node.js';
import { readsContainer } from '../../core/readers.js';
import { textOf } from '../../core/text.js';
import { carried, OPTIONAL } from '../../core/traits.js';
import { isArray, isMap } from '../../core/values.js';
import { asSent } from './as-sent.js';
import { withDefaultThrough } from './defaults.js';
import { narrowed, pipedSchema } from './pipe-schema.js';

/**
 * For a step that failed after an earlier one had converted `raw`, as in `P.id.and(P.gte(1))`. The log
 * shows `raw`. The salvage is a map or array as far as it was converted, and anything else as it came.
 */
export function salvageAfter(raw: unknown, context: Context): Failed {
  const { failure } = context;
  const keepsConverted = failure.fitted && (isArray(failure.salvage) || isMap(failure.salvage));
  const salvage = keepsConverted ? failure.salvage : (context.asItCame(raw) ?? failure.salvage);
  return context.failWith(revised(failure, { received: raw, salvage }));
}

/** For `a.and(b)` where `a` has failed. Its salvage still goes through `b`, or keys that `b` would strip would get through. */
function salvageBefore(left: Node, right: Node, raw: unknown, context: Context): Failed {
  const { failure } = context;
  if (!isArray(failure.salvage) && !isMap(failure.salvage)) return FAILED;
  if (context.mode.lenient && readsContainer(right)) {
    const result = right.run(failure.salvage, context);
    const { salvage, fatal } = result === FAILED ? context.failure : { salvage: result, fatal: 0 };
    return context.failWith(marked(revised(failure, { salvage }), fatal > 0 ? Mark.enforced : Mark.none));
  }
  return readsContainer(left)
    ? FAILED
    : context.failWith(revised(failure, { salvage: context.asItCame(raw) }));
}

function bothInline({ inline: first }: Definition, { inline: second }: Definition): InlineTest | undefined {
  return first && second && ((value, refer) => `(${first(value, refer)}) && (${second(value, refer)})`);
}

function checkedNode(left: Node, right: Node): Node {
  const { run: first, definition } = left;
  const { run: check } = right;
  const { narrow: narrowFirst } = definition;
  const isOptional = left.traits.ifAbsent === OPTIONAL;
  return createNode(
    {
      run: (value, context, name) => {
        const result = first(value, context, name);
        if (result === undefined && isOptional) return result;
        if (result === FAILED || result === null || check(result, context, name) !== FAILED) return result;
        context.failWith(asSent(context.failure, left, value, context));
        return salvageAfter(value, context);
      },
      expects: () => `${textOf(definition.expects)} that is ${textOf(right.definition.expects)}`,
      schema: (writer) => narrowed(writer.inlined(left), right.definition, writer),
      inline: bothInline(definition, right.definition),
      narrow:
        narrowFirst && ((schema, writer) => narrowed(narrowFirst(schema, writer), right.definition, writer)),
      readDefault: definition.readDefault,
      kind: 'wrapper',
      operands: () => [left],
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
        const { digits } = context;
        // What the first step has made is not what the client wrote.
        if (between !== value) context.digits = undefined;
        const result = second(between, context, name);
        context.digits = digits;
        return result === FAILED ? salvageAfter(value, context) : result;
      },
      expects: definition.expects,
      schema: (writer) => pipedSchema(left, right, writer),
      inline: bothInline(left.definition, definition),
      readDefault: definition.readDefault,
      kind: 'wrapper',
      operands: () => [left],
      next: right,
    },
    carried(withDefaultThrough(left.traits, second), right.traits),
  );
}

/** Feeds what `left` gives to `right`. */
export function pipeNode(left: Node, right: Node): Node {
  return right.definition.narrow === undefined ? convertedNode(left, right) : checkedNode(left, right);
}

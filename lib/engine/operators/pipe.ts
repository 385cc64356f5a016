import { type Context, FAILED, type Failed, type Run } from '../../core/call/context.js';
import { marked, revised } from '../../core/issues/parse-failure.js';
import { digitsAfterStep, JSON_TEXTS } from '../../core/json/lost-digits.js';
import { Mark } from '../../core/parser/marks.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { ifAbsentOf } from '../../core/parser/presence.js';
import { isCheck, readsContainer } from '../../core/parser/readers.js';
import { NO_TRAITS } from '../../core/parser/traits.js';
import { isArray, isMap } from '../../core/values/values.js';
import { asSent, hiddenFor } from './as-sent.js';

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
  const failure = (context.failure = hiddenFor(right, context.failure));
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

export function checkedNode(inner: Node, check: Node): Node {
  const [first, test] = [inner.run, check.run];

  const run: Run = (value, context, name) => {
    const result = first(value, context, name);
    if (result === undefined && ifAbsentOf(inner)?.kind === 'optional') return result;
    if (result === FAILED || result === null || test(result, context, name) !== FAILED) return result;
    context.failWith(asSent(context.failure, inner, value, context));
    return salvageAfter(value, context);
  };
  return createNode({ kind: 'checked', run, inner, check }, NO_TRAITS, [inner, check]);
}

export function convertedNode(inner: Node, next: Node, readsDefault = next.run): Node {
  const [first, second] = [inner.run, next.run];
  const run: Run = (value, context, name) => {
    const texts = JSON_TEXTS.ifStarted(context)?.length ?? 0;
    const between = first(value, context, name);
    if (between === FAILED) return salvageBefore(inner, next, value, context);
    const { digits, warnings } = context;
    const start = warnings?.length ?? 0;
    if (between !== value) context.digits = digitsAfterStep(context, texts);
    const result = second(between, context, name);
    context.digits = digits;
    if (warnings !== undefined)
      context.amendWarnings(start, (warning) => asSent(warning, inner, value, context));
    if (result !== FAILED) return result;
    context.failWith(asSent(context.failure, inner, value, context));
    return salvageAfter(value, context);
  };
  return createNode({ kind: 'pipe', run, inner, next, readsDefault });
}

/** Feeds what `left` gives to `right`. */
export function pipeNode(left: Node, right: Node): Node {
  return isCheck(right) ? checkedNode(left, right) : convertedNode(left, right);
}

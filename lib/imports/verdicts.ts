import { runUnder } from '../core/call/branch-memo.js';
import { CallState } from '../core/call/call-state.js';
import { Context, FAILED, PLAIN_MODE, type Failed, type Mode, type Run } from '../core/call/context.js';
import { notAllowed } from '../core/issues/issue-template.js';
import { link, revised } from '../core/issues/parse-failure.js';
import type { Definition } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { fieldsIn, isMap, isObject } from '../core/values/values.js';
import { aboutKey } from '../engine/containers/record.js';
import { salvageAfter } from '../engine/operators/pipe.js';
import { wrapped } from '../engine/wrapped.js';

// JSON Schema judges a value as it was sent, and our checks see it once keys are stripped and defaults added.
// `not` and the unions also need a verdict that no option of the call has a say in.

const PROBING: Mode = { ...PLAIN_MODE };

// Without these, each level of a recursive union would try all that is below it again.
const VERDICTS = new CallState(() => new Map<Node, Map<unknown, number>>());

export const isProbing = ({ mode }: Context): boolean => mode === PROBING;

/**
 * How many issues a parser finds in a value, or `Infinity` if it is not even of its type. If a limit is
 * passed, that is the call's failure, and `context.hitLimit` is set.
 */
export function faultsIn(value: unknown, node: Node, context: Context): number {
  const known = getOrCreate(VERDICTS.of(context), node, () => new Map<unknown, number>());
  const earlier = context.hitLimit ? Infinity : known.get(value);
  if (earlier !== undefined) return earlier;
  const own = new Context(PROBING, context.form);
  own.states = context.states;
  const faults = node.run(value, own) !== FAILED ? 0 : own.failure.fitted ? own.failure.count : Infinity;
  if (own.hitLimit) Object.assign(context, { hitLimit: true, failure: own.failure });
  if (isObject(value)) known.set(value, faults);
  return faults;
}

/** Refuses a value that `result` was made of, which log-only mode goes on with. */
export function failAfter(result: unknown, value: unknown, context: Context): Failed {
  context.failWith(
    revised(context.failure, { salvage: isObject(result) ? result : undefined, fitted: true }),
  );
  return salvageAfter(value, context);
}

/** The same parser, which also runs these tests on what was sent. */
export function testing(node: Node, tests: readonly Run[]): Node {
  if (tests.length === 0) return node;
  const around =
    ({ run }: Definition): Run =>
    (value, context, name) => {
      const result = run(value, context, name);
      if (result === FAILED) return result;
      // A form's text is only a number or a list once it is read.
      const sent = context.form && !(isMap(value) && isMap(result)) ? result : value;
      return tests.every((test) => test(sent, context) !== FAILED)
        ? result
        : failAfter(result, value, context);
    };
  return createNode(wrapped(node.definition, around), node.traits);
}

const EXCLUDED = notAllowed('not', 'a value that its schema does not rule out');

export const testOfNot =
  (node: Node): Run =>
  (value, context) => {
    const isExcluded = faultsIn(value, node, context) === 0;
    return context.hitLimit ? FAILED : isExcluded ? context.fail(EXCLUDED, value) : value;
  };

export const testOfNames =
  (node: Node): Run =>
  (value, context) => {
    const refused = Object.keys(fieldsIn(value)).find((key) => runUnder(key, node, key, context) === FAILED);
    return refused === undefined
      ? value
      : context.failWith(link(undefined, refused, aboutKey(context.failure), 'client'));
  };

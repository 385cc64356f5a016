import { CallState } from '../../core/call/call-state.js';
import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { general, wrongType } from '../../core/issues/issue-template.js';
import { leaf, type ParseFailure } from '../../core/issues/parse-failure.js';
import { expectsOf } from '../../core/parser/expects.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { isObject } from '../../core/values/values.js';
import { isOneValue } from '../../form/uploads.js';
import { enterLevel, leaveLevel } from '../recursion.js';

// Only a lazy parser that builds a new `or` at each level gets here: its readings cannot be shared.
const MAX_PARSERS_TRIED = 256;
const TOO_AMBIGUOUS = general('limit', 'could be read in too many ways');

/** The failure, with no issue, of values that come after a limit was passed. The limit has its issue already. */
const NOT_READ: ParseFailure = { ...leaf(TOO_AMBIGUOUS, undefined), template: undefined, count: 0, fatal: 0 };

/** The lazy parsers that are running on a scalar, with that scalar. */
const ON_SCALARS = new CallState((): { readonly run: Run; readonly value: unknown }[] => []);

/** Refuses a scalar that comes back to the same parser: a list of itself would read `'a'` as `[[[…]]]` for ever. */
function runOnScalar(target: Node, value: unknown, context: Context, name: string | undefined): unknown {
  const open = ON_SCALARS.of(context);
  if (open.some((one) => one.run === target.run && Object.is(one.value, value))) {
    return context.fail(
      wrongType('lazy', () => expectsOf(target)),
      value,
    );
  }
  open.push({ run: target.run, value });
  const result = target.run(value, context, name);
  open.pop();
  return result;
}

/** The generation of a `P.lazy` that is built now. It is above 0 while the function of another runs. */
let currentGeneration = 0;

function builtIn(generation: number, build: () => Node): Node {
  const outer = currentGeneration;
  currentGeneration = generation;
  try {
    return build();
  } finally {
    currentGeneration = outer;
  }
}

export function lazyNode(resolve: () => Node): Node {
  const generation = currentGeneration;
  let resolved: Node | undefined;
  const target = (): Node => (resolved ??= builtIn(generation + 1, resolve));
  const run: Run = (value, context, name) => {
    const { memo } = context;
    if (context.hitLimit) return context.failWith(NOT_READ);
    if (memo !== undefined && memo.size > MAX_PARSERS_TRIED) return context.failAtLimit(TOO_AMBIGUOUS, value);
    const node = target();
    if (!enterLevel(node, value, context)) return FAILED;
    let result: unknown;
    if (!isObject(value) || isOneValue(value)) result = runOnScalar(node, value, context, name);
    else
      result = memo
        ? memo.once(node.run, value, context, name, value, false)
        : node.run(value, context, name);
    leaveLevel(node, context);
    return result;
  };
  return createNode({ kind: 'lazy', run, target, generation });
}

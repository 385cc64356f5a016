import type { Context, Failed } from '../../core/call/context.js';
import { general, pastLimit, wrongType, type IssueTemplate } from '../../core/issues/issue-template.js';
import { leaf, type ParseFailure } from '../../core/issues/parse-failure.js';
import type { Definition } from '../../core/parser/definition.js';
import { expectsOf } from '../../core/parser/expects.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { carried, NO_TRAITS, settled, type Traits } from '../../core/parser/traits.js';
import { isObject } from '../../core/values/values.js';
import { isOneValue } from '../../form/uploads.js';
import { CHOICES, parsersTriedOn, runOnce } from './attempts.js';

const MAX_DEPTH = 256;
const TOO_DEEP = pastLimit(MAX_DEPTH, `is nested more than ${MAX_DEPTH} levels deep`);

// Only a lazy parser that builds a new `or` at each level gets here: its attempts cannot be reused.
const MAX_PARSERS_TRIED = 256;
const TOO_AMBIGUOUS = general('limit', 'could be read in too many ways');

/** The failure, with no issue, of values that come after a limit was passed. The limit has its issue already. */
const NOT_READ: ParseFailure = { ...leaf(TOO_DEEP, undefined), template: undefined, count: 0, fatal: 0 };

function giveUp(template: IssueTemplate, value: unknown, context: Context): Failed {
  context.hitLimit = true;
  return context.failWith(leaf(template, value));
}

// A lazy parser may build a new one at each level, so its traits are only followed this far.
const MAX_LAZIES_SETTLING = 3;
let settling = 0;

function traitsOfTarget(target: () => Node): Traits {
  if (settling >= MAX_LAZIES_SETTLING) return NO_TRAITS;
  settling++;
  try {
    return carried(settled(target().traits));
  } finally {
    settling--;
  }
}

/** Refuses a scalar that comes back to the same parser: a list of itself would read `'a'` as `[[[…]]]` for ever. */
function runOnScalar(target: Node, value: unknown, context: Context, name: string | undefined): unknown {
  const open = CHOICES.of(context).onScalars;
  if (open.some((one) => one.run === target.run && Object.is(one.value, value))) {
    return context.fail(
      wrongType('lazy', () => expectsOf(target)),
      value,
    );
  }
  open.push({ run: target.run, value });
  const result = runOnce(target.run, value, context, name);
  open.pop();
  return result;
}

export function lazyNode(resolve: () => Node): Node {
  let resolved: Node | undefined;
  const target = (): Node => (resolved ??= resolve());

  const definition: Definition = {
    run: (value, context, name) => {
      if (context.hitLimit) return context.failWith(NOT_READ);
      const recursion = CHOICES.of(context);
      const isScalar = !isObject(value) || isOneValue(value);
      // A scalar in the deepest object or array is no further level.
      if (recursion.depth >= (isScalar ? MAX_DEPTH + 1 : MAX_DEPTH)) return giveUp(TOO_DEEP, value, context);
      if (!isScalar && parsersTriedOn(value, context) > MAX_PARSERS_TRIED) {
        return giveUp(TOO_AMBIGUOUS, value, context);
      }
      recursion.depth++;
      const result = isScalar
        ? runOnScalar(target(), value, context, name)
        : runOnce(target().run, value, context, name);
      recursion.depth--;
      return result;
    },
    kind: 'lazy',
    target,
  };
  return createNode(definition, { ...NO_TRAITS, later: () => traitsOfTarget(target) });
}

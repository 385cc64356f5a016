import { runOnce } from '../core/attempts.js';
import { typed } from '../core/boundary.js';
import type { Context, Failed } from '../core/context.js';
import { leaf, type Failure } from '../core/failure.js';
import type { Infer, ParserLike } from '../core/infer.js';
import { requireFunction, synchronous } from '../core/mistakes.js';
import { createNode, type Definition, type Node } from '../core/node.js';
import { carried, NO_TRAITS, settled, type Traits } from '../core/traits.js';
import type { Parser } from '../core/parser.js';
import { general, wrongType, type Problem } from '../core/problem.js';
import { textOf } from '../core/text.js';
import { isObject } from '../core/values.js';
import { ParserObject } from './parser.js';
import { toNode } from './shape.js';
import { isOneValue } from './uploads.js';

const MAX_DEPTH = 256;
const TOO_DEEP = general('limit', `is nested more than ${MAX_DEPTH} levels deep`);

// Only a lazy parser that builds a new `or` at each level gets here: its attempts cannot be reused.
const MAX_PARSERS_TRIED = 256;
const TOO_AMBIGUOUS = general('limit', 'could be read in too many ways');

/** Stands for what was not read after a limit, which has its issue already. */
const NOT_READ: Failure = { ...leaf(TOO_DEEP, undefined), problem: undefined, count: 0, fatal: 0 };

function giveUp(problem: Problem, value: unknown, context: Context): Failed {
  context.exhausted = true;
  return context.failWith(leaf(problem, value));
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

/** A list, and an array in a form, take one scalar as their item, so recursion would wrap it for ever. */
function runOnScalar(target: Node, value: unknown, context: Context, name: string | undefined): unknown {
  const open = (context.openScalars ??= []);
  if (open.some((one) => one.run === target.run && Object.is(one.value, value))) {
    return context.fail(wrongType('lazy', target.definition.expects), value);
  }
  open.push({ run: target.run, value });
  const result = runOnce(target.run, value, context, name);
  open.pop();
  return result;
}

function lazyNode(resolve: () => Node): Node {
  let resolved: Node | undefined;
  const target = (): Node => (resolved ??= resolve());
  let describing = false;
  const definition: Definition = {
    run: (value, context, name) => {
      if (context.exhausted) return context.failWith(NOT_READ);
      const isScalar = !isObject(value) || isOneValue(value);
      // A scalar in the deepest object or array is no further level.
      if (context.depth >= (isScalar ? MAX_DEPTH + 1 : MAX_DEPTH)) return giveUp(TOO_DEEP, value, context);
      if (!isScalar && (context.attempts?.triedOn(value) ?? 0) > MAX_PARSERS_TRIED) {
        return giveUp(TOO_AMBIGUOUS, value, context);
      }
      context.depth++;
      const result = isScalar
        ? runOnScalar(target(), value, context, name)
        : runOnce(target().run, value, context, name);
      context.depth--;
      return result;
    },
    expects: () => {
      if (describing) return 'the same again';
      describing = true;
      const text = textOf(target().definition.expects);
      describing = false;
      return text;
    },
    schema: (writer) => writer.recursive(target()),
    target,
    delegates: () => [target()],
    around: (change) => lazyNode(() => change(target())),
  };
  return createNode(definition, { ...NO_TRAITS, later: () => traitsOfTarget(target) });
}

/** Reads what the returned parser reads, so that a parser can contain itself, to 256 levels. */
export function lazy<Like extends ParserLike>(parser: () => Like): Parser<Infer<Like>, 'optional'> {
  requireFunction('The argument of P.lazy', parser);
  const resolve = (): Node =>
    toNode(
      synchronous('The function given to P.lazy', parser()),
      'The result of the function given to P.lazy',
    );
  return typed(new ParserObject(lazyNode(resolve)));
}

import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { revised, type ParseFailure } from '../../core/issues/parse-failure.js';
import { newAmong, together } from '../../core/issues/together.js';
import type { DefinitionOf } from '../../core/parser/definition.js';
import { createNode, whenAbsent, type Node } from '../../core/parser/node.js';
import { holdsMaps } from '../../core/parser/readers.js';
import { carried } from '../../core/parser/traits.js';
import { isArray, isMap } from '../../core/values/values.js';
import { asFormIfAny } from '../../form/as-form.js';
import { blankAsNull, isRefusedBlank } from '../../form/blanks.js';
import { closeChoice, openChoice } from './attempts.js';
import { merged } from './merge.js';

type Sides = readonly [Node, Node];

/** One side's result, or its failure with the salvage in place of a result. */
interface Outcome {
  readonly result: unknown;
  readonly failure: ParseFailure | undefined;
}

function outcomeOf(result: unknown, { failure }: Context): Outcome {
  return result === FAILED ? { result: failure.salvage, failure } : { result, failure: undefined };
}

function ofBoth(first: Outcome, second: Outcome, sides: Sides, raw: unknown, context: Context): unknown {
  const result = merged(first.result, second.result, raw, sides);
  const failure =
    first.failure && second.failure
      ? together(first.failure, second.failure)
      : (first.failure ?? second.failure);
  if (failure === undefined) return result;
  const isConverted = failure.fitted && (isMap(result) || isArray(result));
  return context.failWith(revised(failure, { salvage: isConverted ? result : context.asItCame(raw) }));
}

/** A field's blank may be text or `null` to one side, and absent to the other. If it is absent to both, the map goes on. */
function readBlank(sides: Sides, blank: unknown, context: Context, name: string): unknown {
  const [first, second] = sides.map((side) => {
    const result = side.run(blank, context, name);
    return result === FAILED ? blankAsNull(side, context, name) : result;
  });
  if (first === undefined && second === undefined) return FAILED;
  const orAbsent = (result: unknown, side: Node): Outcome =>
    outcomeOf(result === undefined ? whenAbsent(side, context) : result, context);
  return ofBoth(orAbsent(first, sides[0]), orAbsent(second, sides[1]), sides, blank, context);
}

function readBoth(sides: Sides, value: unknown, context: Context, name: string | undefined): unknown {
  const { warnings } = context;
  const choices = openChoice(context);
  const [attempts, start] = [choices.attempts?.size ?? 0, warnings?.length ?? 0];
  const first = outcomeOf(sides[0].run(value, context, name), context);
  const known = warnings?.slice(start) ?? [];
  // A recursive field that both sides declare would else be read twice at every level.
  const lent = choices.attempts?.release(attempts) ?? [];
  const second = context.hitLimit ? first : outcomeOf(sides[1].run(value, context, name), context);
  choices.attempts?.reclaim(lent);
  closeChoice(choices);
  if (second === first) return FAILED;
  warnings?.push(...newAmong(warnings.splice(start + known.length), known));
  return ofBoth(first, second, sides, value, context);
}

/** Both parsers read the same value, and their results are merged. It has the issues of both. */
export function joinNode(
  left: Node,
  right: Node,
  how: Pick<DefinitionOf<'join'>, 'isField' | 'acquainted'>,
): Node {
  const { isField, acquainted } = how;
  // Made on first use, since a lazy field may not exist yet.
  let sides: Sides | undefined;
  const read: Run = (value, context, name) => {
    sides ??= acquainted(left, right);
    return isField && name !== undefined && !context.mode.allowNull && isRefusedBlank(value, context)
      ? readBlank(sides, value, context, name)
      : readBoth(sides, value, context, name);
  };
  const run = holdsMaps(left) && holdsMaps(right) ? asFormIfAny(() => node, read) : read;
  const node: Node = createNode(
    { kind: 'join', run, left, right, isField, acquainted },
    carried(left.traits, right.traits),
  );
  return node;
}

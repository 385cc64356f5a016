import { BranchMemo, hasCallbacks } from '../../core/call/branch-memo.js';
import { FAILED, type Context, type Run } from '../../core/call/context.js';
import { outcomeOf, type Outcome } from '../../core/call/outcome.js';
import { revised } from '../../core/issues/parse-failure.js';
import { newAmong, together } from '../../core/issues/together.js';
import type { DefinitionOf } from '../../core/parser/definition.js';
import { merged } from '../../core/parser/merge.js';
import { createNode, whenAbsent, type Node } from '../../core/parser/node.js';
import { holdsMaps } from '../../core/parser/readers.js';
import { isArray, isMap } from '../../core/values/values.js';
import { asFormIfAny } from '../../form/as-form.js';
import { clearedBy, isRefusedBlank } from '../../form/blanks.js';
import { withSibling } from './siblings.js';

type Join = DefinitionOf<'join'>;

function ofBoth(
  first: Outcome,
  second: Outcome,
  { left, right }: Join,
  raw: unknown,
  context: Context,
): unknown {
  const result = merged(first.result, second.result, [left], [right]);
  const failure = together(first.failure, second.failure);
  if (failure === undefined) return result;
  const isConverted = failure.fitted && (isMap(result) || isArray(result));
  return context.failWith(revised(failure, { salvage: isConverted ? result : context.asItCame(raw) }));
}

/** A field's blank may be text or `null` to one side, and absent to the other. If it is absent to both, the map goes on. */
function readBlank(join: Join, blank: unknown, context: Context, name: string): unknown {
  const sides = join.sides();
  const [first, second] = sides.map((side) => {
    const result = side.run(blank, context, name);
    return result === FAILED ? clearedBy(blank, side, context, name) : result;
  });
  if (first === undefined && second === undefined) return FAILED;
  const orAbsent = (result: unknown, side: Node): Outcome =>
    outcomeOf(result === undefined ? whenAbsent(side, context) : result, context);
  return ofBoth(orAbsent(first, sides[0]), orAbsent(second, sides[1]), join, blank, context);
}

function readBoth(join: Join, value: unknown, context: Context, name: string | undefined): unknown {
  if (join.isField && name !== undefined && !context.mode.allowNull && isRefusedBlank(value, context))
    return readBlank(join, value, context, name);
  const sides = join.sides();
  const { warnings, memo } = context;
  if (memo === undefined && sides.every(hasCallbacks)) context.memo = new BranchMemo();
  const start = warnings?.length ?? 0;
  const first = outcomeOf(sides[0].run(value, context, name), context);
  const middle = warnings?.length ?? 0;
  const second = context.hitLimit ? first : outcomeOf(sides[1].run(value, context, name), context);
  context.memo = memo;
  if (second === first) return FAILED;
  if (middle > start) warnings?.push(...newAmong(warnings.splice(middle), warnings.slice(start)));
  return ofBoth(first, second, join, value, context);
}

/** Both parsers read the same value, and their results are merged. It has the issues of both. */
export function joinNode(left: Node, right: Node, isField: boolean): Node {
  let made: readonly [Node, Node] | undefined;
  const sides: Join['sides'] = () =>
    (made ??= [withSibling(left, right, 'left'), withSibling(right, left, 'right')]);
  const read: Run = (value, context, name) => readBoth(join, value, context, name);
  const run = holdsMaps(left) && holdsMaps(right) ? asFormIfAny(() => node, read) : read;
  const join: Join = { kind: 'join', run, left, right, isField, sides };
  const node: Node = createNode(join);
  return node;
}

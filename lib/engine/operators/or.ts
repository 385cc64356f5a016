import { BranchMemo } from '../../core/call/branch-memo.js';
import { type Context, FAILED, type Run } from '../../core/call/context.js';
import type { Definition } from '../../core/parser/definition.js';
import { createNode, type Node, withoutOuterLazy } from '../../core/parser/node.js';
import { NO_TRAITS, overlaid } from '../../core/parser/traits.js';
import { withShadowsOf } from '../shadow.js';
import { lazyNode } from './lazy.js';
import { type Choice, choiceOf, inOrderFor } from './or-choice.js';
import { refuse, type TriedBranch } from './or-refusal.js';

/** A union's branches in place of the union, unless it has a message of its own. The last one takes its traits. */
function opened(node: Node): readonly Node[] {
  const { definition, traits } = node;
  if (definition.kind !== 'or' || definition.rewrap || traits.message !== undefined) return [node];
  const { branches } = definition;
  if (traits === NO_TRAITS) return branches;
  return branches.map((one, position) =>
    position < branches.length - 1 ? one : createNode(one.definition, overlaid(one.traits, traits)),
  );
}

/** The branches that a union chooses among, with those of the unions in it. `open` is the `P.lazy` that are being looked into. */
function allBranches(branches: readonly Node[], open: readonly Definition[] = []): Node[] {
  return branches.flatMap((branch) => {
    const inner = open.includes(branch.definition) ? [] : opened(withoutOuterLazy(branch));
    if (inner.length < 2) return branch;
    const all = allBranches(inner, [...open, branch.definition]);
    // Each stays behind a `P.lazy`, which counts the levels.
    return branch.definition.kind === 'lazy'
      ? all.map((one) => (one.definition.kind === 'lazy' ? one : lazyNode(() => one)))
      : all;
  });
}

export const choiceAmong = (branches: readonly Node[]): Choice => choiceOf(allBranches(branches));

/** Gives what the first branch that accepts gives, and tells `onAccepted` which one that is. */
export function tryEach(
  choice: Choice,
  value: unknown,
  context: Context,
  name: string | undefined,
  onAccepted?: (branch: Node) => void,
): unknown {
  const { memo, warnings } = context;
  // In a form, choosing the order reads the blanks too.
  if (memo === undefined && choice.withCallbacks > (context.form || choice.holdsForm ? 0 : 1))
    context.memo = new BranchMemo();
  const start = warnings?.length ?? 0;
  let tried: TriedBranch[] | undefined;
  let result: unknown = FAILED;
  for (const branch of inOrderFor(value, choice, context)) {
    result = branch.node.run(value, context, name);
    if (result !== FAILED) onAccepted?.(branch.node);
    if (result !== FAILED || context.hitLimit) break;
    (tried ??= []).push({ branch, failure: context.failure, stripped: warnings?.splice(start) });
  }
  if (result === FAILED && !context.hitLimit) refuse(tried ?? [], value, context, choice);
  context.memo = memo;
  return result;
}

/** What an operand adds to a union. Documents and defaults care about names, keywords and brands, so such a union stays whole. */
export function branchesAddedBy(operand: Node): readonly Node[] {
  const { named, isBranded } = operand.definition;
  return (named ?? isBranded ?? operand.traits.meta) ? [operand] : opened(operand);
}

export function orNode(operands: readonly Node[]): Node {
  const branches = operands.flatMap(branchesAddedBy);
  // Looked at on first use, since a lazy branch may not exist yet.
  let choice: Choice | undefined;
  const run: Run = (value, context, name) =>
    tryEach((choice ??= choiceAmong(branches)), value, context, name);
  return withShadowsOf(createNode({ kind: 'or', run, branches }), operands, (...next) => orNode(next));
}

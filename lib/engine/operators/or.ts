import { FAILED, type Context, type Run } from '../../core/call/context.js';
import type { Definition } from '../../core/parser/definition.js';
import { expectsOneOf } from '../../core/parser/expects.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { carried, NO_TRAITS } from '../../core/parser/traits.js';
import { isObject } from '../../core/values/values.js';
import { closeChoice, openChoice } from './attempts.js';
import { branchOf, inOrderFor, type Branch } from './or-choice.js';
import { refuse, type TriedBranch } from './or-refusal.js';

function tryEach(
  branches: readonly Branch[],
  value: unknown,
  context: Context,
  name: string | undefined,
  expects: () => string,
): unknown {
  const choices = openChoice(context);
  const attempts = choices.attempts?.size ?? 0;
  let tried: TriedBranch[] | undefined;
  let result: unknown = FAILED;
  for (const branch of isObject(value) || context.form ? inOrderFor(value, branches, context) : branches) {
    choices.attempts?.release(attempts);
    const warnings = context.warnings?.length;
    result = branch.node.run(value, context, name);
    choices.chosen = branch.node;
    if (result !== FAILED || context.hitLimit) break;
    (tried ??= []).push({
      branch,
      failure: context.failure,
      stripped: context.warnings?.splice(warnings ?? 0),
    });
  }
  if (result === FAILED && !context.hitLimit) {
    choices.attempts?.release(attempts);
    refuse(tried ?? [], value, context, expects);
  }
  closeChoice(choices);
  return result;
}

/** An `or` among the operands adds its branches, unless it has a message of its own or `staysWhole`. */
function flattened(operands: readonly Node[], staysWhole: (definition: Definition) => unknown): Node[] {
  return operands.flatMap((operand) => {
    const { definition, traits } = operand;
    const isOpened = definition.kind === 'or' && traits.message === undefined && !staysWhole(definition);
    return isOpened ? flattened(definition.branches, staysWhole) : operand;
  });
}

/** The branches that a union chooses among. */
export const allBranches = (branches: readonly Node[]): Node[] => flattened(branches, () => false);

export function orNode(operands: readonly Node[]): Node {
  // Documents and defaults care about names and brands. The choice of a branch does not.
  const branches = flattened(operands, ({ named, isBranded }) => named ?? isBranded);
  const expects = (): string => expectsOneOf(allBranches(branches));
  // Looked at on first use, since a lazy branch may not exist yet.
  let choices: readonly Branch[] | undefined;
  const run: Run = (value, context, name) =>
    tryEach((choices ??= allBranches(branches).map(branchOf)), value, context, name, expects);
  return createNode(
    { kind: 'or', run, branches },
    operands.reduce((traits, operand) => carried(traits, operand.traits), NO_TRAITS),
  );
}

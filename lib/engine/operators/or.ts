import { FAILED, type Context, type Run } from '../../core/context.js';
import type { Definition } from '../../core/definition.js';
import type { ParseFailure } from '../../core/issues/parse-failure.js';
import { createNode, type Node } from '../../core/node.js';
import { holdsMaps } from '../../core/readers.js';
import { alternatives, textOf } from '../../core/text.js';
import { carried, NO_TRAITS } from '../../core/traits.js';
import { isMap } from '../../core/values.js';
import { anyOf } from '../../schema/combine.js';
import { CHOICES } from './attempts.js';
import { branchOf, inOrderFor, refuse, type Branch, type TriedBranch } from './or-choice.js';
import { choiceSchema } from './or-schema.js';

function tryEach(
  branches: readonly Branch[],
  value: unknown,
  context: Context,
  name: string | undefined,
  expects: () => string,
): unknown {
  const choices = CHOICES.of(context);
  let tried: TriedBranch[] | undefined;
  for (const branch of branches) {
    const attempts = choices.attempts?.size ?? 0;
    const warnings = context.warnings?.length;
    const result = branch.node.run(value, context, name);
    if (result !== FAILED || context.hitLimit) return result;
    choices.attempts?.release(attempts);
    const stripped: readonly ParseFailure[] | undefined = context.warnings?.splice(warnings ?? 0);
    (tried ??= []).push({ branch, failure: context.failure, stripped });
  }
  return refuse(tried ?? [], value, context, expects);
}

/** Reads the text of a default with the branded branches; it stays text if another branch could give it. */
function readDefaultOf(definitions: readonly Definition[]): Run | undefined {
  if (definitions.every(({ readDefault }) => readDefault === undefined)) return undefined;
  return (text, context) => {
    for (const { readDefault, run } of definitions) {
      const result = (readDefault ?? run)(text, context);
      if (result !== FAILED && (readDefault !== undefined || result === text)) return result;
    }
    return definitions.some(({ readDefault }) => readDefault === undefined) ? text : FAILED;
  };
}

/** An `or` among the operands adds its branches, unless it has a message of its own. */
function flattened(operands: readonly Node[], keepsNamed = false): Node[] {
  const nodes: Node[] = [];
  for (const operand of operands) {
    const { definition, traits } = operand;
    const staysWhole = traits.message !== undefined || (keepsNamed && definition.named !== undefined);
    if (definition.kind === 'or' && !staysWhole) nodes.push(...definition.operands());
    else nodes.push(operand);
  }
  return nodes;
}

export function orNode(operands: readonly Node[]): Node {
  const nodes = flattened(operands);
  const definitions = nodes.map(({ definition }) => definition);
  const expects = (): string => alternatives([...new Set(definitions.map((one) => textOf(one.expects)))]);
  // Looked at on first use, since a lazy branch may not exist yet.
  let branches: readonly Branch[] | undefined;

  const definition: Definition = {
    run: (value, context, name) => {
      branches ??= nodes.map(branchOf);
      const choices = CHOICES.of(context);
      choices.open++;
      const result = tryEach(
        isMap(value) ? inOrderFor(value, branches) : branches,
        value,
        context,
        name,
        expects,
      );
      if (--choices.open === 0) choices.attempts = undefined;
      return result;
    },
    expects,
    schema: (writer) => choiceSchema(flattened(operands, true).map(branchOf), writer),
    inline: definitions[0]?.inline,
    narrow: definitions.every(({ narrow }) => narrow !== undefined)
      ? (schema, writer) => anyOf(definitions.map(({ narrow }) => narrow?.(schema, writer) ?? schema))
      : undefined,
    readDefault: readDefaultOf(definitions),
    kind: 'or',
    operands: () => nodes,
    distribute: nodes.some(holdsMaps) ? (change) => orNode(nodes.map(change)) : undefined,
  };
  return createNode(
    definition,
    operands.reduce((traits, operand) => carried(traits, operand.traits), NO_TRAITS),
  );
}

import type { Definition } from '../../core/definition.js';
import { notScalar } from '../../core/issues/issue-template.js';
import { createNode, type Node } from '../../core/node.js';
import { holdsMaps } from '../../core/readers.js';
import { textOf } from '../../core/text.js';
import { carried } from '../../core/traits.js';
import { anyOf } from '../../schema/combine.js';
import { orNode } from './or.js';

const NOT_NULL = notScalar('nil', 'null');

export const NIL: Definition<null> = {
  run: (value, context) => (value === null ? null : context.fail(NOT_NULL, value)),
  expects: 'null',
  schema: () => ({ type: 'null' }),
  inline: (value) => `${value} === null`,
};

const NIL_NODE = createNode(NIL);

/** Unlike an `or` with `P.nil`, it leaves the issues of `inner` as they are. */
export function nullableNode(inner: Node): Node {
  const { run, definition } = inner;
  const { inline } = definition;
  const distribute = (change: (operand: Node) => Node): Node => {
    const nil = change(NIL_NODE);
    return nil === NIL_NODE ? nullableNode(change(inner)) : orNode([change(inner), nil]);
  };
  return createNode(
    {
      run: (value, context, name) => (value === null ? null : run(value, context, name)),
      expects: () => `${textOf(definition.expects)} or null`,
      schema: (writer) => anyOf([writer.operand(inner), writer.operand(NIL_NODE)]),
      inline: inline && ((value, refer) => `${value} === null || (${inline(value, refer)})`),
      readDefault: definition.readDefault,
      kind: 'wrapper',
      operands: () => [inner, NIL_NODE],
      distribute: holdsMaps(inner) ? distribute : undefined,
    },
    carried(inner.traits),
  );
}

import { createNode, type Node } from '../../core/node.js';
import { holdsMaps } from '../../core/readers.js';
import { carried, OPTIONAL, withIfAbsent } from '../../core/traits.js';

/** Also accepts `undefined`. As a field it may be absent, whatever `inner` says. */
export function optionalNode(inner: Node): Node {
  const { run, definition } = inner;
  return createNode(
    {
      run: (value, context, name) => (value === undefined ? value : run(value, context, name)),
      expects: definition.expects,
      schema: (writer) => writer.operand(inner),
      inline: definition.inline,
      readDefault: definition.readDefault,
      kind: 'wrapper',
      operands: () => [inner],
      distribute: holdsMaps(inner) ? (change) => optionalNode(change(inner)) : undefined,
    },
    withIfAbsent(carried(inner.traits), OPTIONAL),
  );
}

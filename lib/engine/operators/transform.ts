import { FAILED } from '../../core/context.js';
import { synchronous } from '../../core/mistakes.js';
import { createNode, type Node } from '../../core/node.js';
import { carried } from '../../core/traits.js';
import { converted } from '../../schema/combine.js';
import { once } from './attempts.js';
import { withDefaultThrough } from './defaults.js';

export type Callback = (value: unknown) => unknown;

export function transformNode(inner: Node, convert: Callback): Node {
  const { run } = inner;
  const apply: Callback = (value) => synchronous('The function given to transform', convert(value));
  return createNode(
    {
      run: once((value, context, name) => {
        const result = run(value, context, name);
        return result === FAILED ? result : apply(result);
      }),
      expects: inner.definition.expects,
      schema: (writer) => (writer.side === 'input' ? converted(writer.operand(inner)) : {}),
      kind: 'wrapper',
      operands: () => [inner],
    },
    withDefaultThrough(carried(inner.traits), apply),
  );
}

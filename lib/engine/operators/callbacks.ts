import { FAILED } from '../../core/context.js';
import { synchronous } from '../../core/mistakes.js';
import { createNode, type Node } from '../../core/node.js';
import { holdsMaps } from '../../core/readers.js';
import { carried } from '../../core/traits.js';
import { converted } from '../../schema/combine.js';
import { once } from './attempts.js';
import { withDefaultThrough } from './defaults.js';
import { salvageAfter } from './pipe.js';

type Callback = (value: unknown) => unknown;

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

export function refineNode(inner: Node, predicate: Callback, message: string): Node {
  const { run, definition } = inner;
  return createNode(
    {
      run: once((value, context, name) => {
        const result = run(value, context, name);
        if (result === FAILED || synchronous('The predicate of refine', predicate(result))) return result;
        context.failCheck({ kind: 'incorrect', code: 'refine', message, fitted: true }, result);
        return salvageAfter(value, context);
      }),
      expects: definition.expects,
      schema: (writer) => writer.operand(inner),
      readDefault: definition.readDefault,
      kind: 'wrapper',
      operands: () => [inner],
      distribute: holdsMaps(inner) ? (change) => refineNode(change(inner), predicate, message) : undefined,
    },
    carried(inner.traits),
  );
}

import { once } from '../core/attempts.js';
import { FAILED } from '../core/context.js';
import { converted } from '../core/json-schema/combine.js';
import { synchronous } from '../core/mistakes.js';
import { createNode, type Node } from '../core/node.js';
import { carried } from '../core/traits.js';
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
      delegates: () => [inner],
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
      delegates: () => [inner],
      around:
        (definition.fields ?? definition.around) &&
        ((change) => refineNode(change(inner), predicate, message)),
    },
    carried(inner.traits),
  );
}

import { FAILED } from '../../core/context.js';
import type { Callback } from '../../core/definition.js';
import { synchronous } from '../../core/mistakes.js';
import { createNode, type Node } from '../../core/node.js';
import { carried } from '../../core/traits.js';
import { once } from './attempts.js';
import { withDefault, defaultThrough } from './defaults.js';

export function transformNode(inner: Node, convert: Callback): Node {
  const apply: Callback = (value) => synchronous('The function given to transform', convert(value));
  const run = once((value, context, name) => {
    const result = inner.run(value, context, name);
    return result === FAILED ? result : apply(result);
  });
  return createNode(
    { kind: 'transform', run, inner, convert },
    withDefault(carried(inner.traits), (given) => ({
      ...defaultThrough(given, apply),
      mayFail: given.mayFail,
    })),
  );
}

import type { Rest } from '../../core/definition.js';
import { createNode, type Node } from '../../core/node.js';
import { acceptsKey } from '../../core/other-keys.js';
import { NO_TRAITS, withChild } from '../../core/traits.js';
import { anyOf } from '../../schema/combine.js';
import { orNode } from './or.js';
import { sideBySide } from './side-by-side.js';

/** The `rest` of two joined maps. `shared` reads the value of a key that both accept. */
export function joinedRests(left: Rest, right: Rest, shared: Node): Rest {
  const itemFor = (key: string): Node => {
    if (!acceptsKey(right, key)) return left.item;
    return acceptsKey(left, key) ? shared : right.item;
  };
  const item = createNode(
    {
      run: (value, context, key = '') => itemFor(key).run(value, context, key),
      expects: shared.definition.expects,
      schema: (writer) =>
        writer.side === 'input'
          ? writer.value(sideBySide(left.item, right.item))
          : anyOf([left.item, right.item, shared].map((one) => writer.value(one))),
      kind: 'wrapper',
      operands: () => [left.item, right.item],
    },
    withChild(NO_TRAITS, shared.traits, 'item'),
  );
  return {
    item,
    key: left.key && right.key && orNode([left.key, right.key]),
    dropped: [...left.dropped, ...right.dropped],
  };
}

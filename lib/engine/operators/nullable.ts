import { createNode, type Node } from '../../core/parser/node.js';

// The operators that accept one more value, and leave the issues of their operand as they are.

export function nullableNode(inner: Node): Node {
  const { run } = inner;
  return createNode({
    kind: 'nullable',
    inner,
    run: (value, context, name) => (value === null ? null : run(value, context, name)),
  });
}

/** As a field it may be absent, whatever `inner` says. */
export function optionalNode(inner: Node): Node {
  const { run } = inner;
  return createNode({
    kind: 'optional',
    inner,
    run: (value, context, name) => (value === undefined ? value : run(value, context, name)),
  });
}

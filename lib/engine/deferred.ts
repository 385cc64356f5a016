import { typed } from '../core/call/boundary.js';
import type { Definition } from '../core/parser/definition.js';
import { createNode, withoutOuterLazy, withTraits, type Node } from '../core/parser/node.js';
import { keyTraitsAmong } from '../core/parser/notes.js';
import { containsLazy } from '../core/parser/readers.js';
import { NO_TRAITS } from '../core/parser/traits.js';
import { getOrCreate } from '../core/values/get-or-create.js';
import { lazyNode } from './operators/lazy.js';
import { rebuilt } from './rebuilt.js';

const resolved = new WeakMap<Definition, Definition>();

/** The same parser with what each `P.lazy` among its operators stands for. Only one that leads back to itself stays. */
export function withoutLazies(node: Node, open: readonly Definition[] = []): Node {
  if (!containsLazy(node) || open.includes(node.definition)) return node;
  const outer = withoutOuterLazy(node);
  const { definition, traits } = outer;
  if (definition.kind === 'lazy' || !containsLazy(outer)) return outer;
  const resolve = (): Definition => ({
    ...rebuilt(definition, (part, isNext) =>
      isNext ? part : withoutLazies(part, [...open, node.definition]),
    ),
    named: definition.named,
    shadow: definition.shadow,
  });
  // Kept, so that a join still sees when both of its sides are one parser.
  return createNode(open.length === 0 ? getOrCreate(resolved, definition, resolve) : resolve(), traits);
}

/**
 * Builds a parser whose kind depends on what its operands are, as that of `a.and(b)` does. With a `P.lazy`
 * among them, that waits for its first use.
 */
export function deferred<const Operands extends readonly Node[]>(
  operands: Operands,
  build: (...operands: Operands) => Node,
): Node {
  if (!operands.some(containsLazy)) return build(...operands);
  const lazy = lazyNode(() => build(...typed<Operands>(operands.map((one) => withoutLazies(one)))));
  // A map asks for the key of its field at once.
  const keys = keyTraitsAmong(operands);
  return keys === undefined ? lazy : withTraits(lazy, { ...NO_TRAITS, ...keys });
}

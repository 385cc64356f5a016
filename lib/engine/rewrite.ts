import type { Run } from '../core/call/context.js';
import type { Definition } from '../core/parser/definition.js';
import { createNode, type Node } from '../core/parser/node.js';
import { getOrCreate } from '../core/values/get-or-create.js';

export type Rewrite = (node: Node) => Node;

/**
 * Changes a parser at any depth, and keeps its traits, names, brands and shadows. `step` makes one definition, and
 * calls the rewrite for its parts. Each is made once, so a recursive parser comes back to itself.
 */
export function rewriting(step: (definition: Definition, rewrite: Rewrite) => Definition): Rewrite {
  // Documents know a recursive parser and its named copy by their one `run`. Two scalars may share theirs.
  const done = new WeakMap<Run | Definition, Definition>();
  const copies = new WeakMap<Definition, Definition>();
  const madeOf = (definition: Definition): Definition => {
    let made = step(definition, rewrite);
    if (made.kind === 'lazy' && definition.kind === 'lazy')
      made = { ...made, generation: definition.generation + 1 };
    // A parser may contain its own rewritten form, as in `tree = P.map({ next: P.lazy(() => tree) }).exact()`.
    if (made.kind !== undefined) done.set(made.run, made);
    return made;
  };
  const copyOf = (definition: Definition): Definition => {
    const { kind, run, named, isBranded, shadow } = definition;
    const made = getOrCreate(done, kind === undefined ? definition : run, () => madeOf(definition));
    if (made.named === named && made.isBranded === isBranded && !made.shadow && !shadow) return made;
    return { ...made, named, isBranded, shadow: shadow && { ...shadow, next: rewrite(shadow.next) } };
  };
  const rewrite: Rewrite = (node) => {
    const definition = getOrCreate(copies, node.definition, () => copyOf(node.definition));
    return definition === node.definition ? node : createNode(definition, node.traits);
  };
  return rewrite;
}

import { getOrCreate } from '../values/get-or-create.js';
import type { Definition } from './definition.js';
import { Mark } from './marks.js';
import type { Node } from './node.js';
import { isRequired } from './presence.js';
import { fieldsAmong, partsOf, traitSourcesOf } from './readers.js';

/** How a parser is reached from another: through operators alone, through parts that must be there, or through any. */
type Route = 'operand' | 'needed' | 'optional';

/** What the marks of a parser mean for one that reaches it by this route. */
function markedFor(route: Route, marks: number): number {
  if (route === 'operand') return marks;
  const held = (marks & Mark.sensitive ? Mark.holdsSensitive : Mark.none) | (marks & Mark.shadowed);
  return route === 'needed' && marks & Mark.enforced ? held | Mark.needsEnforced : held;
}

function routesFrom(definition: Definition, route: Route): [Node, Route][] {
  const sources = traitSourcesOf(definition);
  if (sources.length > 0) return sources.map((source) => [source, route]);
  const fields = fieldsAmong([definition]).length;
  return partsOf(definition).flatMap((part, position): [Node, Route][] => {
    if (!part.mayHaveMarks) return [];
    const isNeeded = route !== 'optional' && (position >= fields || isRequired(part));
    return [[part, isNeeded ? 'needed' : 'optional']];
  });
}

// A parser that builds itself anew at each level has no end, and its further levels repeat the first. Its
// generations give it away, so any number of parsers that only refer to each other are walked in full.
export const MAX_GENERATION = 3;
// Each level may have many branches, or be twice the size of the one before.
const MAX_SELF_BUILT = { levels: 8, parsers: 300 };

function walk(root: Definition): number {
  const seen = { operand: new Set([root]), needed: new Set<Definition>(), optional: new Set<Definition>() };
  const queue = routesFrom(root, 'operand').map(([node, route]) => ({ node, route, levels: 0 }));
  let marks: number = Mark.none;
  let selfBuilt = 0;
  for (const { node, route, levels: above } of queue) {
    const { definition } = node;
    marks |= markedFor(route, node.traits.marks);
    if (!node.mayHaveMarks || seen[route].has(definition)) continue;
    seen[route].add(definition);
    const levels = above + Number(definition.kind === 'lazy' && definition.generation > MAX_GENERATION);
    if (levels > MAX_SELF_BUILT.levels || (levels > 0 && ++selfBuilt > MAX_SELF_BUILT.parsers)) continue;
    for (const [part, next] of routesFrom(definition, route)) queue.push({ node: part, route: next, levels });
  }
  return marks;
}

const inherited = new WeakMap<Definition, number>();

/** A parser's own marks, with those that follow from all that is inside it. It may run the function of a `P.lazy`. */
export function marksOf({ definition, traits, mayHaveMarks }: Node): number {
  return mayHaveMarks ? traits.marks | getOrCreate(inherited, definition, () => walk(definition)) : Mark.none;
}

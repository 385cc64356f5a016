import type { Run } from '../core/context.js';
import { createNode, type Node } from '../core/node.js';
import { carried, changed, type Traits } from '../core/traits.js';
import { isMap } from '../core/values.js';
import { withDefaultThrough } from './defaults.js';
import { mapNode } from './map.js';
import { pipeNode } from './pipe.js';
import { sideBySide } from './side-by-side.js';

const holdsMaps = ({ definition }: Node): boolean => (definition.fields ?? definition.around) !== undefined;

/** Gives the default of one map the defaults of the other's fields too. */
function addingFieldsOf({ run }: Node): Run {
  return (value, context) => {
    if (!isMap(value)) return value;
    const added = run(value, context);
    return isMap(added) ? { ...value, ...added } : added;
  };
}

/** `inside` is the traits that the joined map has from its fields. */
function joinedTraits(left: Node, right: Node, inside: Traits): Traits {
  const message = right.traits.message ?? left.traits.message;
  const own = carried(
    withDefaultThrough(left.traits, addingFieldsOf(right)),
    withDefaultThrough(right.traits, addingFieldsOf(left)),
  );
  return changed(carried(inside, own), () => ({ message }));
}

/** The parser of a field that two joined maps both declare. */
function sharedField(left: Node, right: Node): Node {
  const [first, second] = [left.definition, right.definition];
  if (first === second) return createNode(first, carried(left.traits, right.traits));
  if (second.narrow !== undefined || (holdsMaps(left) && holdsMaps(right))) return andNode(left, right);
  if (first.narrow !== undefined) return andNode(right, left);
  if (
    first.structure === second.structure &&
    first.separator === second.separator &&
    first.withItem &&
    first.item &&
    second.item
  ) {
    return createNode(
      first.withItem(sharedField(first.item, second.item)).definition,
      carried(left.traits, right.traits),
    );
  }
  return sideBySide(left, right);
}

function joinedMaps(left: Node, right: Node): Node {
  const [first, second] = [left.definition, right.definition];
  if (first.around !== undefined) return first.around((inner) => andNode(inner, right));
  if (second.around !== undefined) return second.around((inner) => andNode(left, inner));
  const nodes = new Map(first.fields?.map(({ key, node }) => [key, node]));
  for (const { key, node } of second.fields ?? []) {
    const earlier = nodes.get(key);
    nodes.set(key, earlier === undefined ? node : sharedField(earlier, node));
  }
  const fields = Array.from(nodes, ([key, node]) => ({ key, node }));
  return mapNode(fields, first.strict === true || second.strict === true);
}

export function andNode(left: Node, right: Node): Node {
  if (!holdsMaps(right) || !holdsMaps(left)) return pipeNode(left, right);
  const { definition, traits } = joinedMaps(left, right);
  return createNode(definition, joinedTraits(left, right, traits));
}

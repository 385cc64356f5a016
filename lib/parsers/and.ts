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
  if (holdsMaps(left) && holdsMaps(right)) return joined(left, right, sharedField);
  if (second.narrow !== undefined) return pipeNode(left, right);
  if (first.narrow !== undefined) return pipeNode(right, left);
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

/** How to join two parsers that turn out not to be maps, inside an `or` or a `P.lazy`. */
type Join = (left: Node, right: Node) => Node;

function joinedMaps(left: Node, right: Node, join: Join): Node {
  const [first, second] = [left.definition, right.definition];
  if (first.around !== undefined) return first.around((inner) => join(inner, right));
  if (second.around !== undefined) return second.around((inner) => join(left, inner));
  const nodes = new Map(first.fields?.map(({ key, node }) => [key, node]));
  for (const { key, node } of second.fields ?? []) {
    const earlier = nodes.get(key);
    nodes.set(key, earlier === undefined ? node : sharedField(earlier, node));
  }
  const fields = Array.from(nodes, ([key, node]) => ({ key, node }));
  return mapNode(fields, first.strict === true || second.strict === true);
}

function joined(left: Node, right: Node, join: Join): Node {
  const { definition, traits } = joinedMaps(left, right, join);
  return createNode(definition, joinedTraits(left, right, traits));
}

export function andNode(left: Node, right: Node): Node {
  return holdsMaps(right) && holdsMaps(left) ? joined(left, right, andNode) : pipeNode(left, right);
}

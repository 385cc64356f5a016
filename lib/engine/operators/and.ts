import type { Run } from '../../core/context.js';
import { fieldOf } from '../../core/fields.js';
import { createNode, type Node } from '../../core/node.js';
import { holdsMaps, isOperator } from '../../core/readers.js';
import { carried, changed, NO_TRAITS, type Traits } from '../../core/traits.js';
import { isMap } from '../../core/values.js';
import { asForm } from '../containers/form-map.js';
import { mapNode } from '../containers/map.js';
import { withDefaultThrough } from './defaults.js';
import { joinedRests } from './joined-rests.js';
import { pipeNode } from './pipe.js';
import { sideBySide } from './side-by-side.js';

/** In `a.default({}).and(b)`, the default must also get the defaults of the fields of `b`. */
function addingFieldsOf({ run }: Node): Run {
  return (value, context) => {
    if (!isMap(value)) return value;
    const added = run(value, context);
    return isMap(added) ? { ...value, ...added } : added;
  };
}

/** The traits of two joined maps. `inside` is those that the result has from its fields. */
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
  if (first.kind === 'array' && second.kind === 'array' && first.separator === second.separator) {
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
  if (isOperator(first) && first.distribute) return first.distribute((inner) => join(inner, right));
  if (isOperator(second) && second.distribute) return second.distribute((inner) => join(left, inner));
  const maps = [first, second].filter((definition) => definition.kind === 'map');
  const nodes = new Map<string, Node>();
  for (const { name, node } of maps.flatMap(({ fields }) => fields)) {
    const earlier = nodes.get(name);
    nodes.set(name, earlier === undefined ? node : sharedField(earlier, node));
  }
  const [one, other] = new Set(maps.flatMap((map) => map.rest ?? []));
  const rest = one && other ? joinedRests(one, other, sharedField(one.item, other.item)) : one;
  const fields = Array.from(nodes, ([name, node]) => fieldOf(name, node));
  const map = mapNode(
    fields,
    maps.some(({ strict }) => strict),
    NO_TRAITS,
    rest,
  );
  return maps.some(({ isForm }) => isForm) ? asForm(map) : map;
}

function joined(left: Node, right: Node, join: Join): Node {
  const { definition, traits } = joinedMaps(left, right, join);
  return createNode(definition, joinedTraits(left, right, traits));
}

export function andNode(left: Node, right: Node): Node {
  return holdsMaps(right) && holdsMaps(left) ? joined(left, right, andNode) : pipeNode(left, right);
}

import type { Definition, Entries } from '../core/parser/definition.js';
import { fieldOf } from '../core/parser/fields.js';
import type { Node } from '../core/parser/node.js';
import { listNode } from './containers/list.js';
import { mapNode } from './containers/map.js';
import { recordNode } from './containers/record.js';
import { tupleNode } from './containers/tuple.js';
import { joinNode } from './operators/join.js';
import { lazyNode } from './operators/lazy.js';
import { nullableNode, optionalNode } from './operators/nullable.js';
import { orNode } from './operators/or.js';
import { checkedNode, convertedNode } from './operators/pipe.js';
import { refineNode } from './operators/refine.js';
import { taggedNode } from './operators/tagged.js';
import { transformNode } from './operators/transform.js';

/** `isNext` tells a part that reads what another has made, and not what the client sent. `position` is its place in a tuple. */
type Change = (part: Node, isNext?: boolean, position?: number) => Node;

function nodeWith(definition: Definition, change: Change): Pick<Node, 'definition'> {
  const entries = <E extends Entries>(given: E): E => ({ ...given, item: change(given.item) });
  switch (definition.kind) {
    case undefined:
    case 'enum':
      return { definition };
    case 'json':
      return definition.around(change(definition.inner, true));
    case 'map': {
      const fields = definition.fields.map(({ name, node, source }) => fieldOf(name, change(node), source));
      return mapNode(fields, { ...definition, rests: definition.rests.map(entries) });
    }
    case 'record':
      return recordNode(entries(definition));
    case 'array':
      return listNode(change(definition.item), definition.separator);
    case 'tuple':
      return tupleNode(definition.items.map((item, position) => change(item, false, position)));
    case 'or':
      return orNode(definition.branches.map((branch) => change(branch)));
    case 'tagged': {
      const branches = Array.from(definition.branches, ([tag, branch]) => [tag, change(branch)] as const);
      return taggedNode(definition.tag, new Map(branches), change(definition.common));
    }
    case 'join':
      return joinNode(change(definition.left), change(definition.right), definition.isField);
    case 'pipe':
      return convertedNode(change(definition.inner), change(definition.next, true), definition.readsDefault);
    case 'checked':
      return checkedNode(change(definition.inner), definition.check);
    case 'nullable':
      return nullableNode(change(definition.inner));
    case 'optional':
      return optionalNode(change(definition.inner));
    case 'refine':
      return refineNode(change(definition.inner), definition.refinement);
    case 'transform':
      return transformNode(change(definition.inner), definition.conversion);
    case 'lazy':
      return lazyNode(() => change(definition.target()));
  }
}

/** A definition of the same kind, with what `change` makes of each part. Checks and the parsers of keys stay, and a name does not. */
export function rebuilt(definition: Definition, change: Change): Definition {
  const plain = nodeWith(definition, change).definition;
  const made = plain.rewrap ? plain : (definition.rewrap?.(plain) ?? plain);
  return definition.isBranded ? { ...made, isBranded: true } : made;
}

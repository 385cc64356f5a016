import { FAILED, type Context, type Run } from '../core/context.js';
import { both, eachBranch } from '../core/json-schema/combine.js';
import { carried, createNode, traitsOf, type Node, type Traits } from '../core/node.js';
import { isMap } from '../core/values.js';
import { arrayNode } from './array.js';
import { withDefaultThrough } from './defaults.js';
import { mapNode } from './map.js';
import { pipeNode } from './pipe.js';

const holdsMaps = ({ definition }: Node): boolean => (definition.fields ?? definition.around) !== undefined;

/** Gives the default of one map the defaults of the other's fields too. */
function addingFieldsOf({ run }: Node): Run {
  return (value, context) => {
    if (!isMap(value)) return value;
    const added = run(value, context);
    return isMap(added) ? { ...value, ...added } : added;
  };
}

function joinedTraits(left: Node, right: Node): Traits {
  const { marks, presence, description } = carried(
    withDefaultThrough(left.traits, addingFieldsOf(right)),
    withDefaultThrough(right.traits, addingFieldsOf(left)),
  );
  return traitsOf(marks, presence, description, right.traits.message ?? left.traits.message);
}

/** Both parsers read the same value; the result is that of the last one that converts it. */
function sideBySide(left: Node, right: Node): Node {
  const run = (value: unknown, context: Context, name?: string): unknown => {
    const first = left.run(value, context, name);
    if (first === FAILED) return first;
    const second = right.run(value, context, name);
    return second === value ? first : second;
  };
  return createNode(
    {
      run,
      expects: right.definition.expects,
      schema: (writer) => {
        if (writer.side === 'output') return { anyOf: [writer.operand(left), writer.operand(right)] };
        return eachBranch(writer.operand(left), (one) =>
          eachBranch(writer.operand(right), (other) => both(one, other)),
        );
      },
      delegates: () => [left, right],
    },
    carried(left.traits, right.traits),
  );
}

/** The parser of a field that two joined maps both declare. */
function sharedField(left: Node, right: Node): Node {
  const [first, second] = [left.definition, right.definition];
  if (first === second) return createNode(first, carried(left.traits, right.traits));
  if (second.narrow !== undefined || (holdsMaps(left) && holdsMaps(right))) return andNode(left, right);
  if (first.narrow !== undefined) return andNode(right, left);
  if (first.structure === 'array' && second.structure === 'array' && first.item && second.item) {
    return arrayNode(sharedField(first.item, second.item), carried(left.traits, right.traits));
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
  const joined = joinedTraits(left, right);
  return createNode(
    definition,
    traitsOf(joined.marks | traits.marks, joined.presence, joined.description, joined.message),
  );
}

import type { DefinitionOf } from '../../core/parser/definition.js';
import { fieldOf } from '../../core/parser/fields.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { notesOf } from '../../core/parser/notes.js';
import { ifAbsentOf } from '../../core/parser/presence.js';
import { containsLazy, holdsMaps, isCheck, operandsOf } from '../../core/parser/readers.js';
import { NO_TRAITS, overlaid } from '../../core/parser/traits.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { listNode } from '../containers/list.js';
import { mapNode } from '../containers/map.js';
import { deferred } from '../deferred.js';
import { withShadowsOf } from '../shadow.js';
import { joinNode } from './join.js';
import { orNode } from './or.js';
import { checkedNode, pipeNode } from './pipe.js';
import { taggedNode } from './tagged.js';

type Combine = (left: Node, right: Node) => Node;

/** Gives the same node for the same pair, so that two recursive parsers combine to one that comes back to itself. */
function remembered(combine: Combine): Combine {
  const known = new WeakMap<Node, WeakMap<Node, Node>>();
  return (left, right) =>
    getOrCreate(
      getOrCreate(known, left, () => new WeakMap()),
      right,
      () => combine(left, right),
    );
}

/** Gives the one parser that stands for two the traits that their join would have. */
function withTraitsOfBoth({ definition }: Node, left: Node, right: Node): Node {
  if (left.traits === NO_TRAITS && right.traits === NO_TRAITS && definition.kind === 'map')
    return createNode(definition);
  const join = joinNode(left, right, true);
  const message = right.traits.message ?? left.traits.message;
  return createNode(definition, { ...notesOf(join), ifAbsent: ifAbsentOf(join), message });
}

/** One map that reads as the two would side by side, only faster, and that has the methods of a map. */
function fused(first: DefinitionOf<'map'>, second: DefinitionOf<'map'>): Node {
  const fields = new Map(first.fields.map((field) => [field.name, field]));
  for (const field of second.fields) {
    const earlier = fields.get(field.name);
    fields.set(field.name, earlier ? fieldOf(field.name, joinedNode(earlier.node, field.node)) : field);
  }
  const added = second.rests
    .filter((rest) => !first.rests.includes(rest))
    .map((rest) => ({ ...rest, sharedWith: joinedOnce }));
  return mapNode([...fields.values()], {
    strict: first.strict || second.strict,
    isForm: first.isForm || second.isForm,
    rests: [...first.rests, ...added],
    dropped: [...first.dropped, ...second.dropped],
    siblings: [],
  });
}

/** A tagged union stays one, so that documents keep its discriminator. */
function eachVariant({ tag, branches, common }: DefinitionOf<'tagged'>, join: (branch: Node) => Node): Node {
  return taggedNode(tag, new Map(Array.from(branches, ([key, node]) => [key, join(node)])), join(common));
}

/** The one parser that reads as these two would side by side, if there is one. */
function asOne(left: Node, right: Node): Node | undefined {
  const [first, second] = [left.definition, right.definition];
  if (first === second) return right;
  if (first.rewrap ?? second.rewrap) return undefined;
  if (first.kind === 'map' && second.kind === 'map') return fused(first, second);
  const areArrays = first.kind === 'array' && second.kind === 'array';
  if (areArrays && first.separator === second.separator)
    return listNode(joinedNode(first.item, second.item), first.separator);
  if (first.kind === 'tagged' && holdsMaps(right)) return eachVariant(first, (one) => joinedNode(one, right));
  if (second.kind === 'tagged' && holdsMaps(left)) return eachVariant(second, (one) => joinedNode(left, one));
  return undefined;
}

function joined(left: Node, right: Node, isField: boolean): Node {
  const one = asOne(left, right);
  return one ? withTraitsOfBoth(one, left, right) : joinNode(left, right, isField);
}

function joinedFields(left: Node, right: Node): Node {
  return withShadowsOf(joined(left, right, true), [left, right], joinedNode);
}

const joinedLater = /* @__PURE__ */ remembered((left, right) => deferred([left, right], joinedFields));

/** Both read the same value, as two joined maps do, or their parsers of a field that both declare. */
export function joinedNode(left: Node, right: Node): Node {
  if (left.definition === right.definition && left.traits.ifAbsent === right.traits.ifAbsent)
    return createNode(right.definition, overlaid(left.traits, right.traits));
  return containsLazy(left) || containsLazy(right) ? joinedLater(left, right) : joinedFields(left, right);
}

const joinedOnce = /* @__PURE__ */ remembered(joinedNode);

/** The branches of a union of maps and other parsers, with the maps as one branch. Any other parser has none. */
function mixedBranches({ definition }: Node): Node[] | undefined {
  const branches = definition.kind === 'or' && !definition.rewrap ? operandsOf(definition) : [];
  const [first, ...others] = branches.filter(holdsMaps);
  if (first === undefined || branches.every(holdsMaps)) return undefined;
  const maps = others.length === 0 ? first : orNode([first, ...others]);
  return branches.flatMap((branch) => (branch === first ? maps : holdsMaps(branch) ? [] : branch));
}

function combined(left: Node, right: Node): Node {
  if (!holdsMaps(right) || !holdsMaps(left)) return pipeNode(left, right);
  const branches =
    mixedBranches(left)?.map((one) => combined(one, right)) ??
    mixedBranches(right)?.map((one) => combined(left, one));
  const made = branches ? withTraitsOfBoth(orNode(branches), left, right) : joined(left, right, false);
  return withShadowsOf(made, [left, right], andNode);
}

const combinedLater = /* @__PURE__ */ remembered((left, right) => deferred([left, right], combined));

/** Maps are joined. Any other parser gets what the one before it gives. */
export function andNode(left: Node, right: Node): Node {
  if (isCheck(right)) return checkedNode(left, right);
  return containsLazy(left) || containsLazy(right) ? combinedLater(left, right) : combined(left, right);
}

import type { DefinitionOf } from '../../core/parser/definition.js';
import { fieldOf } from '../../core/parser/fields.js';
import { createNode, type Node } from '../../core/parser/node.js';
import { holdsMaps, mayHave, operandsOf } from '../../core/parser/readers.js';
import { carried, changed, settled, type Traits } from '../../core/parser/traits.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { listNode } from '../containers/list.js';
import { mapNode } from '../containers/map.js';
import { rebuilt } from '../rebuilt.js';
import { acquainted } from './acquainted.js';
import { joinNode } from './join.js';
import { ifBothAbsent } from './joined-defaults.js';
import { lazyNode } from './lazy.js';
import { orNode } from './or.js';
import { pipeNode } from './pipe.js';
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

const isLazy = (node: Node): boolean => mayHave(node, () => false);

/** The same parser with what each `P.lazy` among its operators stands for. */
function resolved(node: Node): Node {
  const { definition, traits } = node;
  if (!isLazy(node)) return node;
  if (definition.kind !== 'lazy')
    return createNode(
      rebuilt(definition, (part, isNext) => (isNext ? part : resolved(part))),
      traits,
    );
  const target = definition.target();
  const own = carried(target.traits, { ...traits, later: undefined });
  return createNode(
    target.definition,
    changed(own, () => ({ message: traits.message ?? target.traits.message })),
  );
}

/** Gives what was made of two parsers the traits of both. */
function withTraitsOfBoth({ definition, traits: inside }: Node, left: Node, right: Node): Node {
  // These run both parsers as they are, with their own messages.
  const keepsSides = definition.kind === 'join' || definition.kind === 'lazy';
  const message = keepsSides ? undefined : (right.traits.message ?? left.traits.message);
  const traitsAs = (view: (traits: Traits) => Traits): Traits => ({
    ...carried(view(inside), carried(view(left.traits), view(right.traits))),
    ifAbsent: ifBothAbsent(left, right, acquainted, view),
    message,
    later: undefined,
  });
  const later =
    (inside.later ?? left.traits.later ?? right.traits.later) && ((): Traits => traitsAs(settled));
  return createNode(definition, { ...traitsAs((traits) => traits), later });
}

/** How two parsers combine depends on what they are, so with a `P.lazy` that waits for its first use. */
function lazily(combine: Combine): Combine {
  return remembered((left, right) =>
    withTraitsOfBoth(
      lazyNode(() => combine(resolved(left), resolved(right))),
      left,
      right,
    ),
  );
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
    neighbours: [],
  });
}

/** A tagged union stays one, so that documents keep its discriminator. */
function eachVariant({ tag, branches, common }: DefinitionOf<'tagged'>, join: (branch: Node) => Node): Node {
  return taggedNode(tag, new Map(Array.from(branches, ([key, node]) => [key, join(node)])), join(common));
}

function joined(left: Node, right: Node, isField: boolean): Node {
  const [first, second] = [left.definition, right.definition];
  if (first === second) return right;
  if (first.kind === 'map' && second.kind === 'map') return fused(first, second);
  const areArrays = first.kind === 'array' && second.kind === 'array';
  if (areArrays && first.separator === second.separator && !first.asExact && !second.asExact)
    return listNode(joinedNode(first.item, second.item), first.separator);
  if (first.kind === 'tagged' && holdsMaps(right)) return eachVariant(first, (one) => joinedNode(one, right));
  if (second.kind === 'tagged' && holdsMaps(left)) return eachVariant(second, (one) => joinedNode(left, one));
  return joinNode(left, right, { isField, acquainted });
}

/** Both read the same value, as two joined maps do, or their parsers of a field that both declare. */
export function joinedNode(left: Node, right: Node): Node {
  const waits =
    left.definition !== right.definition &&
    holdsMaps(left) &&
    holdsMaps(right) &&
    (isLazy(left) || isLazy(right));
  return waits ? joinedLater(left, right) : withTraitsOfBoth(joined(left, right, true), left, right);
}

const joinedOnce = /* @__PURE__ */ remembered(joinedNode);
const joinedLater = /* @__PURE__ */ lazily(joinedNode);
const andLater = /* @__PURE__ */ lazily(andNode);

/** The branches of a union of maps and other parsers, with the maps as one branch. Any other parser has none. */
function mixedBranches({ definition }: Node): Node[] | undefined {
  const branches = definition.kind === 'or' ? operandsOf(definition) : [];
  const [first, ...others] = branches.filter(holdsMaps);
  if (first === undefined || branches.every(holdsMaps)) return undefined;
  const maps = others.length === 0 ? first : orNode([first, ...others]);
  return branches.flatMap((branch) => (branch === first ? maps : holdsMaps(branch) ? [] : branch));
}

/** Maps are joined. Any other parser gets what the one before it gives. */
export function andNode(left: Node, right: Node): Node {
  if (!holdsMaps(right) || !holdsMaps(left)) return pipeNode(left, right);
  if (isLazy(left) || isLazy(right)) return andLater(left, right);
  const branches =
    mixedBranches(left)?.map((one) => andNode(one, right)) ??
    mixedBranches(right)?.map((one) => andNode(left, one));
  return withTraitsOfBoth(branches ? orNode(branches) : joined(left, right, false), left, right);
}

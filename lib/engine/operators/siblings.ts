import { FAILED, type Run } from '../../core/call/context.js';
import type { Definition, Field, MapLayout } from '../../core/parser/definition.js';
import { fieldOf } from '../../core/parser/fields.js';
import { createNode, withoutOuterLazy, withTraits, type Node } from '../../core/parser/node.js';
import { keyTraitsAmong } from '../../core/parser/notes.js';
import { hasDefault, ifAbsentOf } from '../../core/parser/presence.js';
import {
  fieldsAmong,
  isCheck,
  isContainer,
  itemsAmong,
  mapsOf,
  readersOf,
  readsContainer,
  sureFieldsOf,
} from '../../core/parser/readers.js';
import { OPTIONAL, withIfAbsent } from '../../core/parser/traits.js';
import { getOrCreate, groupBy } from '../../core/values/get-or-create.js';
import { holdsForm } from '../../form/as-form.js';
import { mapNode } from '../containers/map.js';
import { withoutLazies } from '../deferred.js';
import { rebuilt } from '../rebuilt.js';
import { joinNode } from './join.js';
import { checkedNode } from './pipe.js';

// Each side of a join reads as it would alone, but for what it has from its sibling: the declared keys,
// a default, a `sentAs`, and the conversion that a bare check needs.

/** The parsers of the other side that may read the same value, and those of them that always do. */
interface Siblings {
  readonly all: readonly Node[];
  readonly sure: readonly Node[];
}

const areSame = (some: readonly Node[], others: readonly Node[]): boolean =>
  some.every((one) => others.some((other) => other.definition === one.definition)) &&
  others.every((other) => some.some((one) => one.definition === other.definition));

// The readers first, since taking the `P.lazy` out of a large parser builds all of it again.
const isBareCheck = (node: Node): boolean =>
  readersOf(node).every((reader) => 'narrow' in reader) && isCheck(withoutLazies(node));

/** Lets a bare check, as in `{ n: P.id }` with `{ n: P.gte(1) }`, test the converted value if that has its type. */
function afterConverter(check: Node, converter: Node): Node {
  const checked = checkedNode(converter, check);
  const run: Run = (value, context, name) => {
    const result = checked.run(value, context, name);
    const { failure } = context;
    if (result !== FAILED || failure.fitted) return result;
    return check.run(value, context, name) === FAILED ? context.failWith(failure) : value;
  };
  return createNode(
    { ...checked.definition, run },
    withIfAbsent(check.traits, ifAbsentOf(check) ?? OPTIONAL),
  );
}

/** The siblings of an item of an array, tuple or record, or of a value of a `rest`. */
function siblingItems({ all, sure }: Siblings, position?: number): Siblings {
  const collections = sure
    .map((node) => withoutOuterLazy(node).definition)
    .filter(({ kind }) => kind !== 'map' && (kind !== 'tuple' || position !== undefined));
  return { all: itemsAmong(all.flatMap(readersOf), position), sure: itemsAmong(collections, position) };
}

/** Gives a parser its sibling's default, so that `{ n: P.id }` joined with `{ n: P.id.default(1) }` reads `{}` as `{ n: 1 }`. */
function withSiblingDefault(node: Node, declared: Node, { sure }: Siblings): Node {
  const owner = hasDefault(declared) ? undefined : sure.findLast(hasDefault);
  return owner
    ? withTraits(node, { ...node.traits, ifAbsent: ifAbsentOf(joinNode(owner, declared, true)) })
    : node;
}

/** Rebuilds one side of a join, at every depth. */
class SideBuilder {
  /** What has been made of each definition, so that a recursive parser comes back to itself. */
  private readonly built = new Map<Definition, { siblings: Siblings; made: Definition }[]>();

  constructor(private readonly side: 'left' | 'right') {}

  node(node: Node, siblings: Siblings): Node {
    const { definition, traits } = node;
    if (siblings.all.every((other) => other.definition === definition)) return node;
    const converter = isBareCheck(node) ? siblings.sure.find((other) => !isBareCheck(other)) : undefined;
    if (converter !== undefined) return afterConverter(withoutLazies(node), converter);
    if (!readsContainer(node)) return node;
    const earlier = getOrCreate(this.built, definition, () => []);
    let known = earlier.find(
      (one) => areSame(one.siblings.all, siblings.all) && areSame(one.siblings.sure, siblings.sure),
    );
    if (known === undefined)
      earlier.push((known = { siblings, made: this.definition(definition, siblings) }));
    return createNode(known.made, traits);
  }

  private definition(definition: Definition, siblings: Siblings): Definition {
    if (definition.kind === 'map') {
      const made = this.map(definition, siblings);
      return definition.rewrap?.(made) ?? made;
    }
    return rebuilt(definition, (part, isNext, position) =>
      isNext ? part : this.node(part, isContainer(definition) ? siblingItems(siblings, position) : siblings),
    );
  }

  private map(map: MapLayout, siblings: Siblings): Definition {
    const maps = [...new Set(siblings.all.flatMap(mapsOf))];
    const all = groupBy(fieldsAmong(maps), ({ name }) => name);
    const sure = groupBy(
      siblings.sure.flatMap((other) => sureFieldsOf(other)),
      ({ name }) => name,
    );
    const nodesOf = (fields: readonly Field[] = []): Node[] => [...new Set(fields.map(({ node }) => node))];
    const fields = map.fields.map((field) =>
      this.field(field, { all: nodesOf(all.get(field.name)), sure: nodesOf(sure.get(field.name)) }),
    );
    return mapNode(fields, {
      ...map,
      isForm: map.isForm || siblings.sure.some(holdsForm),
      rests: map.rests.map((rest) => ({ ...rest, item: this.node(rest.item, siblingItems(siblings)) })),
      siblings: [...map.siblings, ...maps],
    }).definition;
  }

  private field(field: Field, siblings: Siblings): Field {
    if (siblings.all.length === 0) return field;
    const node = withSiblingDefault(this.node(field.node, siblings), field.node, siblings);
    // Where both sides rename a field, the key of the right one counts.
    const inOrder = this.side === 'left' ? [field.node, ...siblings.sure] : [...siblings.sure, field.node];
    return fieldOf(field.name, withTraits(node, { ...node.traits, ...keyTraitsAmong(inOrder) }));
  }
}

/** One side of a join as it runs beside the other. */
export function withSibling(node: Node, sibling: Node, side: 'left' | 'right'): Node {
  const siblings = { all: [sibling], sure: [sibling] };
  return withSiblingDefault(new SideBuilder(side).node(node, siblings), node, siblings);
}

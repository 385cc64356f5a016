import { locationText, MAX_ISSUES } from '../../core/issues/issue.js';
import type { Node } from '../../core/parser/node.js';
import { printable } from '../../core/text/text.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isArray, isMap, ownValue } from '../../core/values/values.js';
import { Place } from '../../form/place.js';
import { MAX_NAME_LENGTH } from '../../policy/safe-to-show.js';
import type { Replaceable } from '../request/source.js';

// A recursive shape has no end of paths, and nothing new to tell past these limits.
const MAX_DEPTH = 32;
const MAX_KEPT_FIELDS = 1000;

/** A field of a shape, with indexes and the client's keys as `*`. It is kept, since naming it costs more than reading it. */
class Field {
  readonly name: string;
  private readonly children = new Map<string | undefined, Field>();

  constructor(
    readonly place: Place,
    readonly tree: { readonly part: Replaceable; size: number },
    readonly path: readonly string[] = [],
  ) {
    this.name = printable(locationText({ in: tree.part, path }), MAX_NAME_LENGTH);
    tree.size++;
  }

  child(step: string): Field {
    const { place, tree, path } = this;
    const key = place.declares(step) ? step : undefined;
    return getOrCreate(this.children, key, () => new Field(place.child(step), tree, [...path, key ?? '*']));
  }
}

const typeOf = (value: unknown): string =>
  typeof value === 'object' ? Object.prototype.toString.call(value) : typeof value;

function compare(field: Field, sent: unknown, permitted: unknown, found: Set<string>): void {
  if (sent === undefined || found.size >= MAX_ISSUES || field.path.length > MAX_DEPTH) return;
  if (isArray(sent) && isArray(permitted)) {
    for (const [index, item] of permitted.entries())
      if (item !== sent[index]) compare(field.child(''), sent[index], item, found);
  } else if (isMap(sent) && isMap(permitted)) {
    for (const key in sent) {
      if (sent[key] === permitted[key]) continue;
      const after = ownValue(permitted, key);
      // A declared key is gone if it was blank, or has another name in the result.
      if (after !== undefined || field.place.declares(key))
        compare(field.child(key), sent[key], after, found);
    }
  } else if (typeOf(sent) !== typeOf(permitted)) found.add(field.name);
}

const roots = new WeakMap<Node, Field>();

/** Adds to `found` the name of each field that was sent as one type and is permitted as another. */
export function findConverted(
  part: Replaceable,
  node: Node,
  [sent, permitted]: readonly [unknown, unknown],
  found: Set<string>,
): void {
  let root = roots.get(node);
  if (root?.tree.part !== part) roots.set(node, (root = new Field(new Place([node]), { part, size: 0 })));
  compare(root, sent, permitted, found);
  if (root.tree.size > MAX_KEPT_FIELDS) roots.delete(node);
}

import { getOrCreate } from '../../core/get-or-create.js';
import { locationText, MAX_ISSUES } from '../../core/issues/issue.js';
import type { Node } from '../../core/node.js';
import { printable } from '../../core/text.js';
import { isArray, isMap, isPlainObject, ownValue } from '../../core/values.js';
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

function typeOf(value: unknown): string {
  if (typeof value !== 'object') return typeof value;
  return isPlainObject(value) ? 'object' : Object.prototype.toString.call(value);
}

function compare(field: Field, sent: unknown, permitted: unknown, found: Set<string>): void {
  if (found.size >= MAX_ISSUES || field.path.length > MAX_DEPTH) return;
  const compareAt = (step: string, before: unknown, after: unknown): void => {
    if (before !== after && before !== undefined) compare(field.child(step), before, after, found);
  };
  if (typeOf(sent) !== typeOf(permitted)) found.add(field.name);
  else if (isArray(sent) && isArray(permitted))
    permitted.forEach((item, index) => compareAt('', sent[index], item));
  else if (isMap(sent) && isMap(permitted))
    for (const key of Object.keys(sent)) {
      const after = ownValue(permitted, key);
      // A declared key is gone if it was blank, or has another name in the result.
      if (after !== undefined || field.place.declares(key)) compareAt(key, sent[key], after);
    }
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
  if (sent !== undefined) compare(root, sent, permitted, found);
  if (root.tree.size > MAX_KEPT_FIELDS) roots.delete(node);
}

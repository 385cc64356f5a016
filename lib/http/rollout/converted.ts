import { typed } from '../../core/call/boundary.js';
import { locationText, MAX_ISSUES } from '../../core/issues/issue.js';
import type { Node } from '../../core/parser/node.js';
import { printable } from '../../core/text/text.js';
import { getOrCreate } from '../../core/values/get-or-create.js';
import { isSame } from '../../core/values/same.js';
import { isArray, isMap, ownValue, type Fields } from '../../core/values/values.js';
import { Place } from '../../form/place.js';
import { MAX_NAME_LENGTH } from '../../policy/safe-to-show.js';
import { namesIn } from '../request/edits.js';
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
    const known = this.children.get(step);
    if (known !== undefined) return known;
    const { place, tree, path } = this;
    const key = place.declares(step) ? step : undefined;
    return getOrCreate(this.children, key, () => new Field(place.child(step), tree, [...path, key ?? '*']));
  }
}

function add(found: string[], { name }: Field): void {
  if (found.length < MAX_ISSUES && !found.includes(name)) found.push(name);
}

function compareKeys(field: Field, sent: Fields, permitted: Fields, found: string[]): void {
  const { place } = field;
  let hasLostKey = false;
  for (const key in sent) {
    const before = sent[key];
    if (before === permitted[key]) continue;
    const after = ownValue(permitted, key);
    // A declared key is gone if it was blank, or has another name in the result.
    if (after !== undefined || place.declares(key)) compare(field.child(key), before, after, found);
    else hasLostKey ||= place.isRecord || (field.path.length === 0 && /[.[]/.test(key));
  }
  if (!hasLostKey) return;
  // Unless it is stripped, a lost key has become another: a record's in its own spelling, or the flat `f[owner]` as `f`.
  const names = new Set(Object.keys(sent).map((key) => namesIn(key)[0]));
  for (const key in permitted)
    if (!Object.hasOwn(sent, key) && (place.declares(key) ? names.has(key) : place.isRecord))
      add(found, field.child(key));
}

/** The usual item of a long list, for which `compare` would cost as much as the parser. */
function isSameRow(sent: unknown, permitted: unknown): boolean {
  if (sent?.constructor !== Object || permitted?.constructor !== Object) return false;
  const [row, values] = [typed<Fields>(sent), typed<Fields>(permitted)];
  for (const key in row) if (row[key] !== values[key]) return false;
  return true;
}

function compare(field: Field, sent: unknown, permitted: unknown, found: string[]): void {
  if (sent === undefined || field.path.length > MAX_DEPTH) return;
  if (typeof sent !== 'object') add(found, field);
  else if (isArray(sent) && isArray(permitted)) {
    if (sent.length !== permitted.length) add(found, field);
    else {
      const item = field.child('');
      for (let index = 0; index < sent.length; index++)
        if (sent[index] !== permitted[index] && !isSameRow(sent[index], permitted[index]))
          compare(item, sent[index], permitted[index], found);
    }
  } else if (isMap(sent) && isMap(permitted)) compareKeys(field, sent, permitted, found);
  else if (!isSame(sent, permitted)) add(found, field);
}

const roots = new WeakMap<Node, Field>();

/** Adds to `found` the name of each field that is permitted as another value than was sent. */
export function findConverted(
  part: Replaceable,
  node: Node,
  [sent, permitted]: readonly [unknown, unknown],
  found: string[],
): void {
  let root = roots.get(node);
  if (root?.tree.part !== part) roots.set(node, (root = new Field(new Place([node]), { part, size: 0 })));
  if (sent !== permitted) compare(root, sent, permitted, found);
  if (root.tree.size > MAX_KEPT_FIELDS) roots.delete(node);
}

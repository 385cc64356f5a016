import { typed } from '../core/call/boundary.js';
import type { Node } from '../core/parser/node.js';
import { isObject, type Fields } from '../core/values/values.js';
import { ParserObject } from '../parsers/parser-object.js';
import { toNode } from '../parsers/structures/shorthand.js';

/** What one plain object or `[item]` of a shape held. */
interface Snapshot {
  readonly object: Fields;
  readonly keys: readonly string[];
  readonly values: readonly unknown[];
}

/** A plain shape that is built once keeps its node, and so can become hot. */
interface Remembered {
  readonly shape: object;
  readonly node: Node;
  readonly snapshots: readonly Snapshot[];
}

const remembered = new WeakMap<object, Remembered | 'seen'>();
// Spares a run of calls with one shape the look-up in the WeakMap.
let latest: Remembered | undefined;

// Most shapes are written inline and never seen again, and a WeakMap entry slows every collection.
// So only one in so many is marked, and remembered if it comes back: one that is reused gets its turn.
// Marking each one makes a call with an inline shape 20% slower for six fields, and 50% for two.
const MARK_ONE_IN = 61;
let unmarked = 0;

function snapshotsOf(like: unknown): Snapshot[] {
  if (!isObject(like) || ParserObject.nodeIn(like) !== undefined) return [];
  const values = Object.values(like);
  return [{ object: typed(like), keys: Object.keys(like), values }, ...values.flatMap(snapshotsOf)];
}

// With for-in, V8 reads keys and values by position and allocates nothing.
function isUnchanged({ object, keys, values }: Snapshot): boolean {
  // For-in is slow on an array, and `[item]` has one entry.
  if (Array.isArray(object)) return object.length === 1 && object[0] === values[0];
  let index = 0;
  for (const key in object) {
    if (index === keys.length || key !== keys[index] || object[key] !== values[index]) return false;
    index++;
  }
  return index === keys.length;
}

function remember(shape: object, owner: string): Node {
  latest = { shape, node: toNode(shape, owner), snapshots: snapshotsOf(shape) };
  remembered.set(shape, latest);
  return latest.node;
}

function plainShapeNode(shape: object, owner: string): Node {
  const known = latest?.shape === shape ? latest : remembered.get(shape);
  if (known === undefined) {
    unmarked = (unmarked + 1) % MARK_ONE_IN;
    if (unmarked === 0) remembered.set(shape, 'seen');
    return toNode(shape, owner);
  }
  if (typeof known === 'string' || !known.snapshots.every(isUnchanged)) return remember(shape, owner);
  latest = known;
  return known.node;
}

/** The node of a `shape` argument, which `owner` names. */
export function shapeNode(shape: unknown, owner: string): Node {
  return (
    ParserObject.nodeIn(shape) ?? (isObject(shape) ? plainShapeNode(shape, owner) : toNode(shape, owner))
  );
}

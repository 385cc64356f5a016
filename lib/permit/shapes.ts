import type { Node } from '../core/node.js';
import { isObject } from '../core/values.js';
import { ParserObject } from '../parsers/parser.js';
import { toNode } from '../parsers/shape.js';

/** A plain shape that is built once keeps its node, and so can become hot. */
const remembered = new WeakMap<object, Node>();

// Most shapes are written inline and never seen again, and a WeakMap entry costs more than their
// whole call. So only one in so many is remembered: one that is reused gets its turn soon enough.
const REMEMBER_ONE_IN = 31;
let unremembered = 0;

/** Whether `node` is still what this plain object or `[item]` stands for. */
function isCurrent(shape: unknown, { definition: { fields, item } }: Node): boolean {
  if (!isObject(shape)) return false;
  if (fields === undefined)
    return Array.isArray(shape) && shape.length === 1 && item !== undefined && standsFor(shape[0], item);
  const keys = Object.keys(shape);
  return (
    keys.length === fields.length &&
    fields.every(
      ({ key, node, source }, index) =>
        key === keys[index] && Reflect.get(shape, key) === source && standsFor(source, node),
    )
  );
}

function standsFor(like: unknown, node: Node): boolean {
  const own = ParserObject.nodeIn(like);
  return own === undefined ? isCurrent(like, node) : own === node;
}

/** The node of the `shape` argument of `owner`. */
export function shapeNode(shape: unknown, owner: string): Node {
  const own = ParserObject.nodeIn(shape);
  if (own !== undefined) return own;
  const known = isObject(shape) ? remembered.get(shape) : undefined;
  if (known !== undefined && isCurrent(shape, known)) return known;
  const node = toNode(shape, owner);
  unremembered = (unremembered + 1) % REMEMBER_ONE_IN;
  if (isObject(shape) && unremembered === 0) remembered.set(shape, node);
  return node;
}

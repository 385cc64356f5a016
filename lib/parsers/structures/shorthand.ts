import type { Field } from '../../core/parser/definition.js';
import { fieldOf } from '../../core/parser/fields.js';
import type { Node } from '../../core/parser/node.js';
import { describeArgument, isFromSecondCopy } from '../../core/text/mistakes.js';
import { isArray, isObject, isPlainObject, type Fields } from '../../core/values/values.js';
import { arrayNode } from '../../engine/containers/array.js';
import { mapNode } from '../../engine/containers/map.js';
import { ParserObject } from '../parser-object.js';

// Deeper than any written shape, so this is one that contains itself.
const MAX_DEPTH = 200;

function hintFor(value: unknown): string {
  if (isObject(value) && isFromSecondCopy(value)) return '';
  if ((isObject(value) || typeof value === 'function') && '~standard' in value)
    return ' (wrap a schema in P.from)';
  if (typeof value === 'function') return ' (call it, as in P.array(P.id) or P.id.required())';
  return isArray(value) ? ' ([item] takes one parser; for a choice use P.or)' : '';
}

function nested(like: unknown, owner: string, path: readonly string[]): Node {
  const node = ParserObject.nodeIn(like);
  if (node !== undefined) return node;
  // Valibot's schemas are plain objects. At the top, where each call pays for the test, their fields give them away.
  const isSchema = path.length > 0 && isObject(like) && '~standard' in like;
  if (path.length > MAX_DEPTH)
    throw new TypeError(`The field "${path[0] ?? ''}" contains itself; use P.lazy`);
  if (isArray(like) && like.length === 1) return arrayNode(nested(like[0], owner, [...path, '0']));
  if (isPlainObject(like) && !isSchema) return mapNode(fieldsOf(like, path));
  const what = path.length === 0 ? owner : `The field "${path.join('/')}"`;
  throw new TypeError(
    `${what} must be a parser, a plain object or [item], but is ${describeArgument(like)}${hintFor(like)}`,
  );
}

const TOP: readonly string[] = [];

export function fieldsOf(shape: Fields, path: readonly string[] = TOP): Field[] {
  const fields: Field[] = [];
  // With for-in, V8 reads the values by position, however many different shapes come by.
  for (const key in shape) {
    if (!Object.prototype.hasOwnProperty.call(shape, key)) continue;
    if (key === '__proto__') throw new TypeError('A field cannot be named "__proto__"');
    const source = shape[key];
    fields.push(fieldOf(key, ParserObject.nodeIn(source) ?? nested(source, key, [...path, key]), source));
  }
  return fields;
}

/** The node of a parser, of a plain object as a map, or of `[item]` as an array. `owner` names the argument. */
export function toNode(like: unknown, owner: string): Node {
  return nested(like, owner, TOP);
}

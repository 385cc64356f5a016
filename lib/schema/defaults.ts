import { isRight } from 'fp-ts/lib/Either.js';
import { parseWith } from '../core/call/boundary.js';
import { Context, FAILED, PLAIN_MODE } from '../core/call/context.js';
import { withClientKeys } from '../core/parser/client-keys.js';
import { type Node, withoutOuterLazy } from '../core/parser/node.js';
import { hasDefault } from '../core/parser/presence.js';
import { traitSourcesOf } from '../core/parser/readers.js';
import type { JsonSchema } from '../core/types/json-schema.js';
import { isSame } from '../core/values/same.js';
import { wireOf } from '../encode/encode.js';
import { isOneWay, WRITING } from '../encode/writing.js';
import { anyOf, asJson } from './combine.js';

/** The parser that `default` was called on. */
function ownerOfDefault(given: Node): Node {
  const node = withoutOuterLazy(given);
  if (node.traits.ifAbsent !== undefined || node.definition.kind === 'lazy') return node;
  const source = traitSourcesOf(node.definition).findLast(hasDefault);
  return source === undefined ? node : ownerOfDefault(source);
}

/** What a client would send to get a default, or `undefined` if it comes after a conversion with no way back. */
export function defaultAsSent(node: Node, value: unknown): unknown {
  const owner = ownerOfDefault(node);
  const context = new Context(PLAIN_MODE, false);
  let wire: unknown = FAILED;
  try {
    wire = wireOf(owner, value, 'json', context);
  } catch {
    // A default need not be a value that the parser's callbacks can take, as in `default(null)`.
  }
  if (wire === FAILED)
    return value !== null && isOneWay(owner) ? undefined : withClientKeys([node], asJson(value));
  if (!WRITING.of(context).isOneWay) return wire;
  const read = parseWith(owner, wire);
  return isRight(read) && isSame(read.right, value) ? wire : undefined;
}

/** A default is not validated, so the output schema needs a branch for one that the parser could not have given. */
export function allowingDefault(node: Node, schema: JsonSchema): JsonSchema {
  const jsonFor = (input: unknown): unknown => {
    const result = parseWith(node, input);
    return isRight(result) ? asJson(result.right) : undefined;
  };
  // What follows a transform fits already, and its function is not run for the sake of a document.
  const fallback = Object.keys(schema).length === 0 ? undefined : jsonFor(undefined);
  if (fallback === undefined || JSON.stringify(jsonFor(fallback)) === JSON.stringify(fallback)) return schema;
  return anyOf([schema, fallback === null ? { type: 'null' } : { const: fallback }]);
}

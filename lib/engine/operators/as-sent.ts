import type { Context } from '../../core/context.js';
import { marked, revised, type KeyOrigin, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/marks.js';
import type { Node } from '../../core/node.js';
import { readersOf } from '../../core/readers.js';
import { settled } from '../../core/traits.js';
import { isMap, ownValue } from '../../core/values.js';
import { indexAt, itemsIn, originOf } from '../containers/items.js';
import { listed } from '../containers/list.js';

/** One step from a value to a part of it, as the client sent it. */
interface Step {
  readonly key: string | number;
  readonly origin: KeyOrigin;
  readonly nodes: readonly Node[];
  readonly raw: unknown;
}

/** Finds the steps into `raw`, which these parsers have read, for keys of their result. */
function stepsInto(nodes: readonly Node[], raw: unknown, context: Context): (key: string | number) => Step {
  const readers = nodes.flatMap(readersOf);
  const array = readers.find((reader) => reader.kind === 'array');
  const separator = array?.separator;
  const items = array && (separator === undefined ? itemsIn(raw, context) : listed(raw, separator, context));
  const fields = readers.flatMap((reader) => (reader.kind === 'map' ? reader.fields : []));
  return (key) => {
    if (array !== undefined && typeof key === 'number') {
      const index = items === undefined ? key : indexAt(items, key);
      return { key: index, origin: originOf(index, key), nodes: [array.item], raw: items?.values[key] };
    }
    const named = fields.filter(({ name }) => name === key);
    const sentOf = (one: string | number): unknown => (isMap(raw) ? ownValue(raw, String(one)) : undefined);
    const sent = (named.find((field) => sentOf(field.key) !== undefined) ?? named[0])?.key ?? key;
    const values = readers.flatMap((reader) => (reader.kind === 'record' ? reader.item : []));
    return {
      key: sent,
      origin: 'shape',
      nodes: [...named.map(({ node }) => node), ...values],
      raw: sentOf(sent),
    };
  };
}

function relocated(
  failure: ParseFailure,
  nodes: readonly Node[],
  raw: unknown,
  context: Context,
): ParseFailure {
  if (failure.inner === undefined) return revised(failure, { received: raw ?? failure.received });
  const stepTo = stepsInto(nodes, raw, context);
  const each = (one: ParseFailure): ParseFailure => {
    const step = stepTo(one.key);
    return revised(one, {
      key: step.key,
      origin: step.origin,
      inner: one.inner && relocated(one.inner, step.nodes, step.raw, context),
      earlier: one.earlier && each(one.earlier),
    });
  };
  return each(failure);
}

/**
 * A rule on what `node` has made of `raw` reports paths in that result. This gives them the client's keys
 * and indexes, and hides their values if there is a secret in `node`.
 */
export function asSent(failure: ParseFailure, node: Node, raw: unknown, context: Context): ParseFailure {
  if (failure.inner === undefined) return failure;
  const holdsSecret = settled(node.traits).marks & Mark.holdsSensitive;
  return marked(relocated(failure, [node], raw, context), holdsSecret ? Mark.sensitive : Mark.none);
}

import type { Context } from '../../core/call/context.js';
import { marked, revised, type KeyOrigin, type ParseFailure } from '../../core/issues/parse-failure.js';
import { Mark } from '../../core/parser/marks.js';
import type { Node } from '../../core/parser/node.js';
import { fieldsAmong, isSequence, itemsAmong, stagesOf } from '../../core/parser/readers.js';
import { holdsSecret } from '../../core/secrets/secrecy.js';
import { isMap, ownValue } from '../../core/values/values.js';
import { indexAt, itemsIn, originOf } from '../containers/items.js';
import { listed } from '../containers/list.js';

/** One step from a value to a part of it, as the client sent it. */
interface Step {
  readonly key: string | number;
  readonly origin: KeyOrigin | undefined;
  readonly nodes: readonly Node[];
  readonly raw: unknown;
}

/** Finds the steps into `raw`, which these parsers have read, for keys of their result. */
function stepsInto(nodes: readonly Node[], raw: unknown, context: Context): (key: string | number) => Step {
  const stages = stagesOf(nodes);
  const array = stages.find(isSequence);
  const separator = array?.kind === 'array' ? array.separator : undefined;
  const items = array && (separator === undefined ? itemsIn(raw, context) : listed(raw, separator, context));
  const fields = fieldsAmong(stages);
  return (key) => {
    if (array !== undefined && typeof key === 'number') {
      const index = items === undefined ? key : indexAt(items, key);
      return {
        key: index,
        origin: originOf(index, key),
        nodes: itemsAmong([array], key),
        raw: items?.values[key],
      };
    }
    const named = fields.filter(({ name }) => name === key);
    const sentOf = (one: string | number): unknown => (isMap(raw) ? ownValue(raw, String(one)) : undefined);
    const sent = (named.find((field) => sentOf(field.key) !== undefined) ?? named[0])?.key ?? key;
    return {
      key: sent,
      origin: named.length > 0 ? 'shape' : undefined,
      nodes: [...named.map(({ node }) => node), ...itemsAmong(stages)],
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
  let stepTo: ((key: string | number) => Step) | undefined;
  const each = (one: ParseFailure): ParseFailure => {
    const earlier = one.earlier && each(one.earlier);
    if (one.inner === undefined) return revised(one, { received: raw ?? one.received, earlier });
    const step = (stepTo ??= stepsInto(nodes, raw, context))(one.key);
    return revised(one, {
      key: step.key,
      origin: step.origin ?? one.origin,
      inner: relocated(one.inner, step.nodes, step.raw, context),
      earlier,
    });
  };
  return each(failure);
}

/**
 * A rule on what `node` has made of `raw` reports paths in that result. This gives them the client's keys
 * and indexes, and hides their values if there is a secret in `node`.
 */
export function asSent(failure: ParseFailure, node: Node, raw: unknown, context: Context): ParseFailure {
  if (failure.inner === undefined && failure.earlier === undefined) return failure;
  return hiddenFor(node, relocated(failure, [node], raw, context));
}

/** Two steps may have a secret in different places, so the whole failure of one is hidden if the other has any. */
export function hiddenFor(other: Node, failure: ParseFailure): ParseFailure {
  return marked(failure, holdsSecret(other) ? Mark.sensitive : Mark.none);
}
